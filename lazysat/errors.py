"""The errors that users see. Each message names its cause."""

import contextlib
import importlib.util
import logging
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

ShouldStop = Callable[[], bool]  # long work asks it now and then
Progress = Callable[[str], object]  # is told what is going on, and raises to stop that
logger = logging.getLogger("lazysat")  # for notes and warnings

BUSY = "the solver is busy solving"
RESUMES = "what was finished is stored, and the same command resumes"
WRONG_MODEL = "the model found does not satisfy the formula"


class LazysatError(Exception):
    """A request that lazysat cannot carry out.

    >>> issubclass(InputError, LazysatError)
    True
    """


class InputError(LazysatError, ValueError):
    """A file, spec, clause or option that is wrong, with its file and line where it has them.

    >>> try:
    ...     Solver([[1, 0]])
    ... except InputError as error:
    ...     print(isinstance(error, ValueError), error.file)
    True None
    """

    def __init__(self, cause: str, file: str | Path | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [str(self.file)] if self.file else []
        place += [f"line {self.line}"] if self.line else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


@contextlib.contextmanager
def located(file: str | Path, line: int | None = None) -> Iterator[None]:
    """An `InputError` from within gets this place, unless it has one."""
    try:
        yield
    except InputError as error:
        raise error if error.file else InputError(error.cause, file, line) from None


class LiteralError(InputError, TypeError):
    """Something that is no literal, where one was expected."""


class CopyError(LazysatError, TypeError):
    """An attempt to copy or pickle what holds native memory."""


class UnsupportedError(InputError, NotImplementedError):
    """A call that some of PySAT's solvers have, and ours has not."""


class LongProofError(LazysatError):
    """A plain proof that passes the limit."""


class FaultError(LazysatError, AssertionError):
    """A fault of lazysat's own, which one of its checks has caught."""

    def __str__(self) -> str:
        return f"lazysat has met a fault of its own: {self.args[0]}"


class StoppedError(LazysatError):
    """A limit or an interrupt ended work that has nothing to show yet."""


class OverdueError(LazysatError):
    """Work beside the search has taken longer than it was allowed."""


def check_platform() -> None:
    if sys.platform not in ("linux", "darwin"):
        hint = "; on Windows, use it under WSL" * sys.platform.startswith("win")
        raise LazysatError(f"lazysat runs on Linux and macOS, not on {sys.platform}{hint}")


def missing_extra(package: str, extra: str) -> LazysatError:
    advice = f"in the lazysat checkout, run: pip install '.[{extra}]'"
    return LazysatError(f"this needs {package}; {advice}")


def is_installed(module: str) -> bool:
    """It is not imported."""
    try:
        return importlib.util.find_spec(module) is not None
    except ImportError:
        return False


def require_extra(module: str, extra: str) -> None:
    if not is_installed(module):
        raise missing_extra(module, extra)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise missing_extra(module.partition(".")[0], extra) from error


def stop_if(should_stop: ShouldStop) -> None:
    if should_stop():
        raise StoppedError


def within(seconds: float, should_stop: ShouldStop) -> ShouldStop:
    """For work that cannot be counted, such as igraph's. Past these seconds, to ask raises."""
    end = time.perf_counter() + seconds

    def ask() -> bool:
        if time.perf_counter() > end:
            raise OverdueError(f"it took over {seconds:.1f} s")
        return should_stop()

    return ask
