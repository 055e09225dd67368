"""What the commands that call the solver many times share."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from lazysat.cli.supervise import Control, Interrupted, supervise
from lazysat.options import Options

if TYPE_CHECKING:
    from lazysat.tasks.series import Series

T = TypeVar("T")


class Serial:
    """After `run`: whether the work `finished`, and the `best` and the counts that it reached."""

    def __init__(self, options: Options, quiet: bool) -> None:
        self.options, self.control, self.finished = (
            options,
            Control(options.time_limit, quiet),
            False,
        )

    def run(self, work: Callable[["Series"], T]) -> T | None:
        def attempt() -> T:
            from lazysat.tasks.series import Series, Stopped

            self.control.start_clock()
            self.control.series = Series(self.options, self.control.stopping, "reading")
            try:
                return work(self.control.series)
            except Stopped:
                raise Interrupted from None

        try:
            result = supervise(attempt, self.control)
        except Interrupted:
            return None
        self.finished = True
        return result

    @property
    def best(self) -> Any:
        return self.control.series and self.control.series.best

    def tally(self) -> dict[str, Any]:
        series = self.control.series
        seconds = series.seconds if series and self.finished else self.control.elapsed()
        return {"statistics": self.control.counts(), "seconds": seconds}
