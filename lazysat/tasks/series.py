"""Run a task: solver calls that share one set of limits and one tally.

A task is a generator of reports, so that one which is stopped has told how far it came. It is
imported only when it runs, since that may compile the solver.
"""

import collections
import contextlib
import importlib
import pkgutil
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from lazysat.errors import FaultError, StoppedError
from lazysat.formats.output import set_aside
from lazysat.formats.picture import plot_answer
from lazysat.model.formula import Formula
from lazysat.options import NO_LIMITS
from lazysat.proof.wanted import Logging
from lazysat.search.setup import Setup
from lazysat.statistics import with_share
from lazysat.tasks import results
from lazysat.tasks.applicable import after_fault
from lazysat.tasks.monitor import Monitor
from lazysat.tasks.request import Request
from lazysat.tasks.results import R, Report

if TYPE_CHECKING:
    from lazysat.portfolio.answer import Answer
    from lazysat.solver import Solver

T = TypeVar("T")
_TASKS = {
    results.Solution: "solve:solve",
    results.BmcResult: "frames.circuits:check_circuit",
    results.PlanResult: "frames.find_plan:find_plan",
    results.NumberResult: "numbers:find_number",
    results.AntibandwidthResult: "antibandwidth:widest_labelling",
    results.EnumerationResult: "enumerate_models:enumerate_models",
    results.OptimumResult: "optimum:find_optimum",
}


class Series(Monitor):
    def __init__(self, request: Request, runner: Any = None) -> None:
        """A `runner` gets the work and this. It may give the work up, and raise `StoppedError`."""
        super().__init__(request.options, "reading")
        self.request, self.options, self._runner = request, request.options, runner
        self.seconds = 0.0  # within the solvers
        self._earlier: dict[str, Any] = {}

    def run(
        self, nothing: R, *arguments: Any, listen: Callable[[Report[R]], object] = lambda _: None
    ) -> Report[R]:
        """The last report of the task that has this kind of result, with the tally."""
        reports = collections.deque([Report(nothing)], 1)

        def work() -> float:
            task = pkgutil.resolve_name(f"lazysat.tasks.{_TASKS[type(nothing)]}")
            self.start_clock()
            for report in task(self, *arguments):
                listen(report)
                reports.append(report)
            return self.seconds

        try:
            seconds = self._runner(work, self) if self._runner else work()
        except StoppedError:
            seconds = self.elapsed() - self.check_seconds
        last = reports[0]
        tally: dict[str, Any] = {"seconds": seconds, "statistics": self.statistics}
        if isinstance(nothing, results.Checked):
            tally["check_seconds"] = self.check_seconds
        if last.result is not nothing:  # a task checks the outputs' names before it yields
            self._leave_outputs(last)
        return attrs.evolve(last, result=attrs.evolve(last.result, **tally))

    def _leave_outputs(self, report: Report[Any]) -> None:
        """An older proof or picture must not pass for one that this run lacks."""
        proof, plot = self.request.proof, self.request.plot
        if proof and report.result.status != "UNSAT":
            set_aside(proof, "this run has no proof")
        if plot and report.example:
            plot_answer(*report.example, plot)
        elif plot:
            set_aside(plot, "this run has no picture")

    def load(self, module: str) -> None:
        """Before any work: compile this too, off the clock."""
        self._deadline = None
        importlib.import_module(f"lazysat.{module}")
        self.start_clock()

    def or_native(self, steps: Callable[..., Iterator[T]], *arguments: Any) -> Iterator[T]:
        """These steps. After a fault of our own, the same again by native search."""
        try:
            yield from steps(*arguments)
        except FaultError as error:
            self.options = after_fault(error, self.options, self.request.verify)
            yield from steps(*arguments)

    @contextlib.contextmanager
    def timed(self) -> Iterator[None]:
        """For work that counts as solving."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - start

    def solver(self, formula: Formula | None = None, **changes: Any) -> "Solver":
        from lazysat.solver import Solver

        self.start_counting()
        keywords = self.options.keywords(**NO_LIMITS, look_after=0)
        keywords |= {"with_proof": Logging.to_verify(self.request.verify), "proof_format": "slrat"}
        solver = Solver(formula, **keywords | changes)
        solver.set_callback(self.count)
        return solver

    def start_counting(self, already: dict[str, Any] | None = None) -> None:
        """`count` is to get another solver's counts, of which the tally has these `already`."""
        counted = collections.defaultdict(int, already or {})
        sums = (name for name in self.statistics if not name.startswith("active"))
        self._earlier = {name: self.statistics[name] - counted[name] for name in sums}

    def count(self, statistics: dict[str, Any]) -> bool:
        """Take these counts in, and tell whether to stop."""
        now = {name: self._earlier.get(name, 0) + count for name, count in statistics.items()}
        self.statistics = with_share(self.statistics | now)
        return self.stopping()

    def conflicts_left(self) -> int | None:
        limit = self.options.conflict_limit
        return None if limit is None else max(limit - self.statistics["conflicts"], 0)

    def solve(
        self, solver: "Solver", assumptions: Iterable[int] = (), conflicts: int | None = None
    ) -> bool | None:
        """None if it takes more than so many conflicts. A limit raises `StoppedError`."""
        self.announce(self.status)
        limits = [limit for limit in (self.conflicts_left(), conflicts) if limit is not None]
        if 0 in limits:
            raise StoppedError
        solver.conf_budget(min(limits, default=-1))
        with self.timed():
            answer = solver.solve_limited(assumptions)
        is_stopping = self.count(solver.accum_stats())
        if answer is None and (is_stopping or conflicts is None):
            raise StoppedError
        return answer

    def conquer(
        self, formula: Formula, out: str | Path | None, logs: Logging
    ) -> tuple["Answer | None", Setup]:
        """By cubes, on the cluster that was asked for. They are kept in `out`."""
        from lazysat.cubes.conquer import Conquest
        from lazysat.cubes.job import Job

        def count(statistics: dict[str, Any], progress: str) -> bool:
            self.status = f"{step}, {progress}"
            return self.count(statistics)

        self.start_counting()
        request, step = self.request, self.status
        options = attrs.evolve(self.options, conflict_limit=self.conflicts_left())
        job = Job(formula, options, logs.always or request.verify)
        conquest = Conquest(job, count, logs.folder)
        answer = conquest.run(request.workers, request.scheduler, out)
        self.seconds += conquest.seconds
        return answer, conquest.setup
