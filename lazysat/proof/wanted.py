"""Which proof is wanted, and where. This needs no compiled code."""

import contextlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

import attrs

from lazysat.errors import InputError
from lazysat.formats.output import check_output, is_stream
from lazysat.formats.source import as_utf8, byte_chunks, is_named
from lazysat.options import Options

FORMATS = ("drat", "lrat", "slrat")
_CNF_TEXT = re.compile(rb"(^|[\r\n])[ \t]*p[ \t]+(w?cnf\+?|knf)[ \t]", re.IGNORECASE)


def check_proof_path(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a path that cannot be written, or that holds a formula: `solve a.cnf b.cnf`."""
    check_output(path, inputs)
    if Path(path).is_file() and not is_stream(path) and Path(path).stat().st_size:
        head = b""
        with contextlib.suppress(InputError):
            head = next(as_utf8(byte_chunks(Path(path))), b"")
        if is_named(str(path), r"cnf\+?|cnfp|knf|dimacs") or _CNF_TEXT.search(head):
            raise InputError("this looks like a CNF file, and will not be overwritten", path)


@attrs.frozen
class Logging:
    """Which searches keep a log, and where."""

    always: bool = False  # all do, however long it gets
    for_check: bool = False  # those that use repetition do, while it stays within its bounds
    folder: Path | None = None
    checks_premises: bool = True  # of a refutation that rests on breaking or recovered constraints

    @classmethod
    def of(cls, with_proof: object) -> "Logging":
        """For a solver's keyword of that name."""
        if isinstance(with_proof, Logging):
            return with_proof
        if not isinstance(with_proof, int | str | os.PathLike | None):
            raise InputError(f"with_proof must be true, false or a folder, not {with_proof!r}")
        is_folder = with_proof and not isinstance(with_proof, int)
        return cls(bool(with_proof), folder=Path(str(with_proof)) if is_folder else None)

    @classmethod
    def to_verify(cls, verify: bool | None) -> "Logging":
        """For a command, which checks a refutation whole, or is told to check nothing."""
        return cls(bool(verify), verify is None, checks_premises=False)

    def __bool__(self) -> bool:
        return self.always or self.for_check


NO_LOGGING = Logging()


@attrs.frozen
class Wanted:
    format: str
    binary: bool  # for DRAT only
    most_steps: int
    most_growth: int | None = None  # over the log's steps, if that allows more; else a generous one


def check_format(format: str, options: Options) -> None:
    if options.break_symmetry and format != "slrat":
        raise InputError(f"with break_symmetry a proof can be slrat only, not {format}")
