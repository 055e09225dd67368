"""Run a command's work in a thread, so that a signal or the time limit can end any phase of it."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import attrs

from lazysat.cli import signals
from lazysat.statistics import Statistics

T = TypeVar("T")
_TICK = 0.05
_PATIENCE = 0.4  # seconds that the work gets to end by itself


class Interrupted(Exception):  # noqa: N818 - it is no error
    """The work did not come to its end."""


@attrs.define
class Control:
    """What the work and the waiting main thread tell each other."""

    time_limit: float | None = None
    quiet: bool = False
    patience: float = _PATIENCE
    status: str = "starting"
    statistics: dict[str, Any] = attrs.Factory(lambda: attrs.asdict(Statistics()))
    series: Any = None  # if set, it has the status and the statistics
    _start: float | None = None

    def start_clock(self) -> None:
        """Call once the solver is loaded: compiling does not count towards the time limit."""
        self._start = time.perf_counter()

    def elapsed(self) -> float:
        return 0.0 if self._start is None else time.perf_counter() - self._start

    def stopping(self) -> bool:
        late = (
            self._start is not None
            and self.time_limit is not None
            and self.elapsed() >= self.time_limit
        )
        return late or bool(signals.received)

    def announce(self, status: str) -> None:
        """Say what is going on, and end here if that is asked for."""
        self.status = status
        if self.stopping():
            raise Interrupted

    def counts(self) -> dict[str, Any]:
        counts: dict[str, Any] = (self.series or self).statistics
        return counts

    def describe(self) -> str:
        conflicts = self.counts()["conflicts"]
        parts = [(self.series or self).status, f"{conflicts:,} conflicts" if conflicts else ""]
        return ", ".join(filter(None, [*parts, f"{self.elapsed():.0f} s"]))


@contextlib.contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))


def supervise(work: Callable[[], T], control: Control) -> T:
    """The work's result. Raises Interrupted if it was asked to stop and did not return in time."""
    results: list[T] = []
    errors: list[BaseException] = []

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    with contextlib.ExitStack() as stack:
        show, begun = None, time.perf_counter()
        while thread.is_alive() and not control.stopping():
            thread.join(_TICK)
            if sys.stderr.isatty() and not control.quiet and time.perf_counter() - begun > 1:
                show = show or stack.enter_context(_spinner())
                show(control.describe())
        thread.join(control.patience)
    if results:
        return results[0]
    # A terminal sends Ctrl-C to our child processes too, and their end is then no error of its own.
    raise errors[0] if errors and not signals.received else Interrupted
