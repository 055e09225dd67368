"""Run a command's work in a thread, so that a signal or the time limit can end any phase of it."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from typing import TypeVar

from lazysat.errors import StoppedError
from lazysat.system import signals
from lazysat.system.threads import in_thread
from lazysat.tasks.monitor import Monitor

T = TypeVar("T")
_TICK = 0.05
_TIMEOUT = 0.4  # seconds that the work gets to end by itself


def _describe(monitor: Monitor) -> str:
    conflicts = monitor.statistics["conflicts"]
    parts = [monitor.status, f"{conflicts:,} conflicts" if conflicts else ""]
    return ", ".join(filter(None, [*parts, f"{monitor.elapsed():.0f} s"]))


@contextlib.contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))


def supervise(work: Callable[[], T], monitor: Monitor, quiet: bool, timeout: float = _TIMEOUT) -> T:
    """The work's result, or a `StoppedError` if it was asked to stop and did not return in time."""
    future = in_thread(work)
    with contextlib.ExitStack() as stack:
        show, begun = None, time.perf_counter()
        while not future.done() and not monitor.stopping():
            futures.wait([future], _TICK)
            if sys.stderr.isatty() and not quiet and time.perf_counter() - begun > 1:
                show = show or stack.enter_context(_spinner())
                show(_describe(monitor))
        futures.wait([future], timeout)
    # A terminal sends Ctrl-C to our child processes too, and their end is then no error of its own.
    if not future.done() or (future.exception() and signals.received):
        raise StoppedError
    return future.result()
