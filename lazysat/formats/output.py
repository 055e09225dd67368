"""Write files so that each appears whole or not at all, and never over an input."""

import contextlib
import itertools
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from lazysat.errors import InputError, logger
from lazysat.formats.source import checked_path
from lazysat.system.folders import temporary_folder, tidying

_MOST_LINKS = 40


def _descriptor(path: Path) -> int | None:
    """Our open file that the path stands for. Opening it anew would cut it, or replace it."""
    link = path.absolute()
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(link.parent)
        if link.name.isdecimal() and re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}/(.*/)?fd", folder):
            return int(link.name)
        if not link.is_symlink():
            break
        link = Path(folder, link.readlink())
    for number in (1, 2):
        with contextlib.suppress(OSError):
            if path.is_file() and os.path.samestat(os.fstat(number), path.stat()):
                return number
    return None


def is_stream(path: str | Path) -> bool:
    """Whether it is a pipe, a device or an open file, and so must be written as it stands."""
    target = Path(path)
    is_special = target.exists() and not target.is_file() and not target.is_dir()
    return is_special or _descriptor(target) is not None


def check_output(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse now what would fail, or do harm, after the work."""
    target = Path(checked_path(path))
    if target.is_dir():
        raise InputError("cannot write here: it is a folder", path)
    for source in inputs:
        if source == "-" and target.is_file() and os.path.samestat(os.fstat(0), target.stat()):
            raise InputError("this is the standard input, and will not be overwritten", path)
        if target.exists() and Path(source).exists() and target.samefile(source):
            raise InputError("this is an input, and will not be overwritten", path)
    if target.exists() and _descriptor(target) is None and not os.access(target, os.W_OK):
        raise InputError("cannot write here: Permission denied", path)
    if not is_stream(target):
        with _partial(path) as partial:
            partial.touch()


def end_pipe(path: str | Path) -> None:
    """Let a reader that waits at this named pipe see its end."""
    with contextlib.suppress(OSError):
        if Path(path).is_fifo():
            os.close(os.open(path, os.O_WRONLY | os.O_NONBLOCK))


def set_aside(path: str | Path, cause: str) -> None:
    """Rename an older file, so that it neither passes for this run's nor is lost."""
    if Path(path).is_file() and not is_stream(path):
        names = (Path(f"{path}.old{number or ''}") for number in itertools.count())
        older = Path(path).rename(next(name for name in names if not os.path.lexists(name)))
        logger.warning("%s, so the older %s is now %s", cause, path, older)


@contextlib.contextmanager
def _partial(path: str | Path) -> Iterator[Path]:
    partial = Path(path).resolve().with_name(f".lazysat-{secrets.token_hex(6)}.partial")
    try:
        with tidying(partial.unlink):
            yield partial
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", path) from error


@contextlib.contextmanager
def whole_file(
    path: str | Path, check: Callable[[Path], object] = lambda _: None
) -> Iterator[BinaryIO]:
    """Write beside the path, and rename once `check` has passed. A stream is written directly."""
    target = Path(checked_path(path))
    direct, number = is_stream(target), _descriptor(target)
    with _partial(path) as partial:
        if number is not None:
            sys.stdout.flush()
        with open(os.dup(number) if number else path if direct else partial, "wb") as file:
            yield file
        if not direct:
            check(partial)
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target.resolve())


def write_chunks(path: str | Path, chunks: Iterable[bytes]) -> None:
    with whole_file(path) as file:
        file.writelines(chunks)


def write_checked(
    path: str | Path, chunks: Iterable[bytes], check: Callable[[Path], object]
) -> None:
    """Nothing gets the name, or goes down a stream, before `check` has read it from the disk."""
    if not is_stream(path):
        with whole_file(path, check) as file:
            file.writelines(chunks)
        return
    with temporary_folder() as folder:
        write_checked(folder / "whole", chunks, check)
        with open(folder / "whole", "rb") as source, whole_file(path) as file:
            shutil.copyfileobj(source, file)


def write_text(path: str | Path, text: str) -> None:
    write_chunks(path, [text.encode(errors="replace")])
