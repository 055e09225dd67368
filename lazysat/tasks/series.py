"""Solver calls that share one set of limits and one tally."""

import collections
import time
from collections.abc import Callable, Iterable
from typing import Any

import attrs

from lazysat.model.formula import Formula
from lazysat.options import Options
from lazysat.solver import Solver
from lazysat.statistics import Statistics


class Stopped(Exception):  # noqa: N818 - it is no error
    """A limit or an interrupt came before the answer."""


@attrs.define
class Series:
    """Another thread may read this at any time, and set `stopping`."""

    options: Options
    stopping: Callable[[], bool] = lambda: False
    status: str = ""  # how far the work has come, in words
    best: Any = None  # the best result so far
    lower_bound: int = 1  # of a number that is looked for
    upper_bound: int | None = None
    statistics: dict[str, Any] = attrs.Factory(lambda: attrs.asdict(Statistics()))
    seconds: float = 0.0
    _earlier: dict[str, Any] = attrs.Factory(dict)
    _start: float = attrs.Factory(time.perf_counter)

    def solver(self, formula: Formula | None = None, **changes: Any) -> Solver:
        """A new solver. The last one's counts stay in the tally."""
        self._earlier = {k: v for k, v in self.statistics.items() if not k.startswith("active")}
        solver = Solver(
            formula, **self.options.keywords(time_limit=None, conflict_limit=None, **changes)
        )
        solver.set_callback(self._look)
        return solver

    def _look(self, statistics: dict[str, Any]) -> bool:
        earlier = collections.defaultdict(int, self._earlier)
        self.statistics = {name: earlier[name] + count for name, count in statistics.items()}
        limit = self.options.time_limit
        return self.stopping() or (limit is not None and time.perf_counter() - self._start >= limit)

    def solve(self, solver: Solver, assumptions: Iterable[int] = ()) -> bool:
        limit = self.options.conflict_limit
        left = -1 if limit is None else limit - self.statistics["conflicts"]
        if self._look(solver.accum_stats()) or (limit is not None and left <= 0):
            raise Stopped
        solver.conf_budget(left)
        answer = solver.solve_limited(assumptions)
        self.seconds += solver.time()
        self._look(solver.accum_stats())
        if answer is None:
            raise Stopped
        return answer
