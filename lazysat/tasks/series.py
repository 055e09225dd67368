"""Solver calls that share one set of limits and one tally. Importing this compiles nothing."""

import collections
import importlib
import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from lazysat.model.formula import Formula
from lazysat.options import Options
from lazysat.statistics import Statistics

if TYPE_CHECKING:
    from lazysat.solver import Solver

T = TypeVar("T")


class Stopped(Exception):  # noqa: N818 - it is no error
    """A limit or an interrupt came before the answer."""


@attrs.define
class Series:
    """Another thread may read this at any time."""

    options: Options
    verifying: bool = False  # the last refutation is to be proved and checked
    proof_format: str = "lrat"  # of a certificate that is kept
    status: str = "reading"  # how far the work has come, in words
    best: Any = None  # the best result so far
    model: list[int] | None = None  # of that, in a family of the user's own
    lines: list[str] = attrs.Factory(list)  # to show for it
    lower_bound: int = 1  # of a number that is looked for
    upper_bound: int | None = None
    statistics: dict[str, Any] = attrs.Factory(lambda: attrs.asdict(Statistics()))
    seconds: float = 0.0  # within the solvers
    finished: bool = False
    verified: bool = False
    _earlier: dict[str, Any] = attrs.Factory(dict)
    _start: float = attrs.Factory(time.perf_counter)

    def run(self, work: Callable[[], T]) -> T | None:
        """None if it was stopped."""
        importlib.import_module("lazysat.solver")  # compiling does not count towards the limit
        if self.verifying:
            importlib.import_module("lazysat.proof.write")
            importlib.import_module("lazysat.checker.lrat")
        self.start_clock()
        try:
            result = work()
        except Stopped:
            return None
        self.finished = True
        return result

    def start_clock(self) -> None:
        self._start = time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def timed(self, work: Callable[..., T], *arguments: Any) -> T:
        """For work that counts as solving."""
        start = time.perf_counter()
        result = work(*arguments)
        self.seconds += time.perf_counter() - start
        return result

    def tally(self) -> dict[str, Any]:
        seconds = self.seconds if self.finished else self.elapsed()
        return {"statistics": self.statistics, "seconds": seconds}

    def solver(self, formula: Formula | None = None, **changes: Any) -> "Solver":
        from lazysat.solver import Solver

        self.start_counting()
        keywords = self.options.keywords(time_limit=None, conflict_limit=None, look_after=0)
        solver = Solver(formula, with_proof=self.verifying, **keywords | changes)
        solver.set_callback(self.look)
        return solver

    def start_counting(self, already: dict[str, Any] | None = None) -> None:
        """`look` is to get another solver's counts, of which the tally has these `already`."""
        counted = collections.defaultdict(int, already or {})
        sums = (name for name in self.statistics if not name.startswith("active"))
        self._earlier = {name: self.statistics[name] - counted[name] for name in sums}

    def look(self, statistics: dict[str, Any]) -> bool:
        """Take these counts in, and tell whether to stop."""
        now = {name: self._earlier.get(name, 0) + count for name, count in statistics.items()}
        self.statistics = self.statistics | now
        return self.stopping()

    def stopping(self) -> bool:
        limit = self.options.time_limit
        return limit is not None and self.elapsed() >= limit

    def announce(self, status: str) -> None:
        self.status = status
        if self.stopping():
            raise Stopped

    def conflicts_left(self) -> int | None:
        limit = self.options.conflict_limit
        if limit is not None and limit <= self.statistics["conflicts"]:
            raise Stopped
        return None if limit is None else limit - self.statistics["conflicts"]

    def solve(
        self, solver: "Solver", assumptions: Iterable[int] = (), patience: int | None = None
    ) -> bool | None:
        """None if it takes more conflicts than `patience`."""
        self.announce(self.status)
        limits = [limit for limit in (self.conflicts_left(), patience) if limit is not None]
        solver.conf_budget(min(limits, default=-1))
        answer = solver.solve_limited(assumptions)
        self.seconds += solver.time()
        is_stopping = self.look(solver.accum_stats())
        if answer is None and (is_stopping or patience is None):
            raise Stopped
        return answer
