"""A series of solver calls that a signal or the time limit can end in any phase."""

from collections.abc import Callable
from typing import TypeVar

from lazysat.cli.supervise import Control, Interrupted, supervise
from lazysat.options import Options
from lazysat.tasks.series import Series

T = TypeVar("T")


class Serial(Series):
    def __init__(self, options: Options, quiet: bool, *, verifying: bool = False) -> None:
        self._control = Control(options.time_limit, quiet, series=self)
        super().__init__(options, verifying)

    def run(self, work: Callable[[], T]) -> T | None:
        try:
            return supervise(lambda: Series.run(self, work), self._control)
        except Interrupted:
            return None

    def start_clock(self) -> None:
        self._control.start_clock()

    def stopping(self) -> bool:
        return self._control.stopping()

    def elapsed(self) -> float:
        return self._control.elapsed()
