"""Solver calls that share one set of limits and one tally. Importing this compiles nothing."""

import collections
import importlib
import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from lazysat.errors import FaultError, StoppedError
from lazysat.model.formula import Formula
from lazysat.options import Options
from lazysat.proof.wanted import NO_LOGGING, Logging
from lazysat.tasks.applicable import after_fault
from lazysat.tasks.watch import Watch

if TYPE_CHECKING:
    from lazysat.solver import Solver

T = TypeVar("T")


class Series(Watch):
    def __init__(self, options: Options, verify: bool | None = None, runner: Any = None) -> None:
        """`verify` is the commands' flag. A `runner` gets the work and this."""
        super().__init__(options.time_limit, "reading")
        self.options, self.verify, self._runner = options, verify, runner
        self.logging = Logging.to_verify(verify)
        self.proof_format = "lrat"  # of a certificate that is kept
        self.best: Any = None  # the best result so far
        self.model: list[int] | None = None  # of that, in a family of the user's own
        self.names: dict[int, str] | None = None  # of its variables, in the file
        self.lines: list[str] = []  # to show for it
        self.lower_bound = 1  # of a number that is looked for
        self.upper_bound: int | None = None
        self.seconds = 0.0  # within the solvers
        self.finished = self.verified = False
        self._earlier: dict[str, Any] = {}

    def run(self, work: Callable[[], T], *needs: str) -> T | None:
        """None if it was stopped. The modules that it `needs` are compiled off the clock."""

        def attempt() -> T:
            for module in ["solver", "tasks.certify", *needs]:
                importlib.import_module(f"lazysat.{module}")
            self.start_clock()
            try:
                return work()
            except FaultError as error:
                self.options = after_fault(error, self.options, self.verify)
            return work()

        try:
            result: T = self._runner(attempt, self) if self._runner else attempt()
        except StoppedError:
            return None
        self.finished = True
        return result

    def timed(self, work: Callable[..., T], *arguments: Any) -> T:
        """For work that counts as solving."""
        start = time.perf_counter()
        result = work(*arguments)
        self.seconds += time.perf_counter() - start
        return result

    def without_checks(self) -> "Series":
        """For a task that has no `--verify`. Its solvers are as the library's."""
        self.verify, self.logging = False, NO_LOGGING
        return self

    def tally(self) -> dict[str, Any]:
        seconds = self.seconds if self.finished else self.elapsed()
        return {"statistics": self.statistics, "seconds": seconds}

    def solver(self, formula: Formula | None = None, **changes: Any) -> "Solver":
        from lazysat.solver import Solver

        self.start_counting()
        keywords = self.options.keywords(time_limit=None, conflict_limit=None, look_after=0)
        solver = Solver(
            formula, with_proof=self.logging, proof_format="slrat", **keywords | changes
        )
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

    def conflicts_left(self) -> int | None:
        limit = self.options.conflict_limit
        if limit is not None and limit <= self.statistics["conflicts"]:
            raise StoppedError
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
            raise StoppedError
        return answer
