"""The folders that lazysat works in: the cache, temporary ones, and those that a job owns."""

import contextlib
import functools
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import platformdirs

from lazysat.errors import InputError

_LOCK = ".lazysat-lock"
_tidying: list[Callable[[], object]] = []


def cache_roots() -> list[Path]:
    """The cache folder, and then the usual one if that is another."""
    named = [os.environ.get("LAZYSAT_CACHE_DIR"), platformdirs.user_cache_dir("lazysat")]
    return [Path(name) for name in dict.fromkeys(named) if name]


@contextlib.contextmanager
def tidying(tidy: Callable[[], object]) -> Iterator[None]:
    """Call it at the end of the block, or from `tidy_up` if the block never gets there."""
    _tidying.append(tidy)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            tidy()
        with contextlib.suppress(ValueError):
            _tidying.remove(tidy)


def tidy_up() -> None:
    """For a process that is about to end without unwinding."""
    for tidy in _tidying[::-1]:
        with contextlib.suppress(OSError):
            tidy()


@contextlib.contextmanager
def temporary_folder() -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix="lazysat-"))
    with tidying(lambda: shutil.rmtree(folder, ignore_errors=True)):
        yield folder


@contextlib.contextmanager
def owning(folder: str | Path) -> Iterator[Path]:
    """Make the folder, and keep every other job out of it. The lock ends with the process."""
    import fcntl  # not on Windows, which is refused in words

    path = Path(folder, _LOCK)
    while True:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise InputError(f"cannot write to this folder: {error.strerror}", folder) from None
        with open(lock, "rb"):
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                cause = "another lazysat is at work here; wait for it, or use another --out"
                raise InputError(cause, folder) from None
            except OSError as error:  # as on some network file systems
                _remove_lock(lock, path)
                cause = f"this folder cannot be locked ({error.strerror}), so two runs could mix; "
                raise InputError(f"{cause}use --out on a disk that has locks", folder) from None
            if _is_at(lock, path):  # else the last owner removed it meanwhile
                with tidying(functools.partial(_remove_lock, lock, path)):
                    yield path.parent
                return


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except OSError:
        return False


def _remove_lock(descriptor: int, path: Path) -> None:
    if _is_at(descriptor, path):
        path.unlink()
