"""Write files so that each appears whole or not at all, and never over an input."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from lazysat.errors import InputError

_unfinished: set[Path] = set()


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def check_output(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse now what would fail, or do harm, after the work."""
    target = Path(path)
    if target.is_dir():
        raise InputError("cannot write here: it is a folder", path)
    for source in inputs:
        if source == "-" and target.is_file() and os.path.samestat(os.fstat(0), target.stat()):
            raise InputError("this is the standard input, and will not be overwritten", path)
        if target.exists() and Path(source).exists() and target.samefile(source):
            raise InputError("this is an input, and will not be overwritten", path)
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot write here: Permission denied", path)
    if not _is_stream(target):
        with _partial(path) as partial:
            partial.touch()


@contextlib.contextmanager
def _partial(path: str | Path) -> Iterator[Path]:
    partial = Path(path).resolve().with_name(f".lazysat-{secrets.token_hex(6)}.partial")
    _unfinished.add(partial)
    try:
        yield partial
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", path) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
        _unfinished.discard(partial)


@contextlib.contextmanager
def whole_file(path: str | Path) -> Iterator[BinaryIO]:
    """Write beside the path, and rename on success. A pipe or a device is written directly."""
    direct = _is_stream(Path(path))
    with _partial(path) as partial:
        with open(path if direct else partial, "wb") as file:
            yield file
        if not direct:
            partial.replace(Path(path).resolve())


def write_text(path: str | Path, text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode(errors="replace"))


def remove_unfinished() -> None:
    """For a process that is about to end without unwinding."""
    for partial in list(_unfinished):
        partial.unlink(missing_ok=True)
