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
from lazysat.tasks.watch import Watch

T = TypeVar("T")
_TICK = 0.05
_PATIENCE = 0.4  # seconds that the work gets to end by itself


def _describe(watch: Watch) -> str:
    conflicts = watch.statistics["conflicts"]
    parts = [watch.status, f"{conflicts:,} conflicts" if conflicts else ""]
    return ", ".join(filter(None, [*parts, f"{watch.elapsed():.0f} s"]))


@contextlib.contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))


def supervise(work: Callable[[], T], watch: Watch, quiet: bool, patience: float = _PATIENCE) -> T:
    """The work's result, or a `StoppedError` if it was asked to stop and did not return in time."""
    future = in_thread(work)
    with contextlib.ExitStack() as stack:
        show, begun = None, time.perf_counter()
        while not future.done() and not watch.stopping():
            futures.wait([future], _TICK)
            if sys.stderr.isatty() and not quiet and time.perf_counter() - begun > 1:
                show = show or stack.enter_context(_spinner())
                show(_describe(watch))
        futures.wait([future], patience)
    # A terminal sends Ctrl-C to our child processes too, and their end is then no error of its own.
    if not future.done() or (future.exception() and signals.received):
        raise StoppedError
    return future.result()
