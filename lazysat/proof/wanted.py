"""Which proof is wanted, and where. This needs no compiled code."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import attrs

from lazysat.errors import InputError
from lazysat.formats.output import check_output, is_stream
from lazysat.formats.source import text_chunks
from lazysat.options import Options

Progress = Callable[[str], object]
FORMATS = ("drat", "lrat", "slrat")
_CNF_NAME = re.compile(r".*\.(cnf\+?|cnfp|knf|dimacs)(\.(gz|bz2|xz))?", re.IGNORECASE)
_CNF_TEXT = re.compile(rb"(^|[\r\n])[ \t]*p[ \t]+(w?cnf\+?|knf)[ \t]", re.IGNORECASE)


def check_proof_path(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a path that cannot be written, or that holds a formula: `solve a.cnf b.cnf`."""
    check_output(path, inputs)
    if Path(path).is_file() and not is_stream(path) and Path(path).stat().st_size:
        head = b""
        with contextlib.suppress(InputError):
            head = next(text_chunks(Path(path)), b"")
        if _CNF_NAME.fullmatch(Path(path).name) or _CNF_TEXT.search(head):
            raise InputError("this looks like a CNF file, and will not be overwritten", path)


@attrs.frozen
class Wanted:
    format: str
    binary: bool  # for DRAT only
    most_steps: int
    most_growth: int | None = None  # over the log's steps, if that allows more; else a generous one


@attrs.frozen
class Proof:
    """It is written as it is read, and can be read once."""

    chunks: Iterator[bytes]
    with_hints: Iterator[bytes] | None = None  # of DRAT: the same steps as LRAT


def check_format(format: str, options: Options) -> None:
    if options.break_symmetry and format != "slrat":
        raise InputError(f"with break_symmetry a proof can be slrat only, not {format}")
