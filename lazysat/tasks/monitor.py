"""How far a task has come, and whether it is to stop. Another thread may read this at any time."""

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.errors import stop_if
from lazysat.statistics import Statistics
from lazysat.system import signals


class Monitor:
    def __init__(self, time_limit: float | None = None, status: str = "starting") -> None:
        self._time_limit, self.status = time_limit, status
        self.statistics: dict[str, Any] = attrs.asdict(Statistics())
        self.check_seconds = 0.0
        self._start: float | None = None

    def start_clock(self) -> None:
        """Call once the solver is loaded: compiling does not count towards the time limit."""
        self._start = time.perf_counter()

    def elapsed(self) -> float:
        return 0.0 if self._start is None else time.perf_counter() - self._start

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """For work on a proof."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.check_seconds += time.perf_counter() - start

    def stopping(self) -> bool:
        limit = None if self._start is None else self._time_limit
        return bool(signals.received) or (limit is not None and self.elapsed() >= limit)

    def announce(self, status: str) -> None:
        """Say what is going on, and end here if that is asked for."""
        self.status = status
        stop_if(self.stopping)
