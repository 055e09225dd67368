"""How far a task has come, and whether it is to stop. Another thread may read this at any time."""

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.errors import stop_if
from lazysat.options import DEFAULTS, Options
from lazysat.statistics import Statistics
from lazysat.system import signals
from lazysat.system.deadline import Deadline


class Monitor:
    def __init__(self, options: Options = DEFAULTS, status: str = "starting") -> None:
        self._limits, self.status = (options.time_limit, options.cpu_limit), status
        self.statistics: dict[str, Any] = attrs.asdict(Statistics())
        self.check_seconds = 0.0
        self._deadline: Deadline | None = None

    def start_clock(self) -> None:
        """Call once the solver is loaded: compiling does not count towards the time limit."""
        self._deadline = Deadline(*self._limits)

    def elapsed(self) -> float:
        return self._deadline.elapsed() if self._deadline else 0.0

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """For work on a proof."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.check_seconds += time.perf_counter() - start

    def stopping(self) -> bool:
        return bool(signals.received or (self._deadline and self._deadline.has_passed()))

    def announce(self, status: str) -> None:
        """Say what is going on, and end here if that is asked for."""
        self.status = status
        stop_if(self.stopping)
