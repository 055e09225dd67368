"""The steps towards a number: each is one problem, solved alone or, if it is hard, by cubes."""

import contextlib
import shutil
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError, StoppedError
from lazysat.model.formula import model_list
from lazysat.portfolio.answer import Answer
from lazysat.problems.family import Problem
from lazysat.solver import Solver, portfolio_of
from lazysat.storage.best_colouring import FILE_NAME, load_colouring, save_colouring
from lazysat.storage.certificate import has_certificate, refuse_other_certificate, write_model
from lazysat.storage.provenance import digest_of
from lazysat.tasks.certify import check_refutation, leave_certificate
from lazysat.tasks.request import Cluster
from lazysat.tasks.series import Series

_ALONE = 5  # times `cube_conflicts`, before the cluster is asked


class Steps:
    def __init__(
        self, series: Series, cluster: Cluster | None = None, spec: str = "", graph: Any = None
    ) -> None:
        self._graph = graph and digest_of([graph.nodes, graph.edges])
        self.series, self._cluster, self.spec = series, cluster or Cluster(), spec
        self._out = None if self._cluster.out is None else Path(self._cluster.out)
        self._cluster.check(series.options)

    def stored(self, family: Any, field: str) -> tuple[Any, list[int]] | None:
        """The problem whose `field` an earlier run had reached, and its colouring."""
        if (
            self._out is None
            or (found := load_colouring(self._out, self.spec, self._graph)) is None
        ):
            return None
        with contextlib.suppress(InputError):
            if (problem := attrs.evolve(family, **{field: found[0]})).verify(found[1]):
                return problem, found[1]
        raise InputError("this colouring is wrong; move it away", self._out / FILE_NAME)

    def check_certificates(self, hardest: Problem) -> None:
        """Any that lie in the folder must be for the problem just beyond the stored colouring."""
        if self._out is not None and has_certificate(self._out):
            refuse_other_certificate(self._out, hardest.encode())

    def keep_model(self, model: list[int]) -> None:
        if self._out is not None and self.series.verify:
            write_model(self._out, model)

    def keep(self, problem: Problem, size: int, colouring: list[int]) -> None:
        self.series.best = problem, colouring
        if self._out is not None:
            save_colouring(self._out, self.spec, size, colouring, self._graph)

    def model_of(
        self, problem: Problem, size: int, solver: Solver | None = None, *, claim: str | None = ""
    ) -> list[int] | None:
        """None once it is refuted and checked. Without a `claim`, it leaves no certificate.

        `solver` has its clauses.
        """
        series, cubes = self.series, self._out and self._out / f"cubes-{size}"
        patience = _ALONE * series.options.cube_conflicts if self._cluster.is_wanted else None
        with contextlib.ExitStack() as stack:
            solver = solver or stack.enter_context(series.solver(problem.encode()))
            is_begun = patience and cubes and cubes.exists()
            found = None if is_begun else series.solve(solver, patience=patience)
            answer, model = portfolio_of(solver).answer, solver.get_model() if found else None
            if found is None:
                answer = self._conquer(problem, cubes)
                model = None if answer.model is None else model_list(answer.model)
                series.start_counting(solver.accum_stats())
            if model is None:
                self._certify(answer, problem, claim)
        return model

    def _certify(self, answer: Answer | None, problem: Problem, claim: str | None) -> None:
        series, formula = self.series, problem.encode()
        if series.verify and self._out and claim is not None:
            self.check_certificates(problem)
            done = leave_certificate(answer, formula, series, self._out, series.proof_format, claim)
        else:
            done = check_refutation(answer, formula, series, series.verify)
        series.lines, series.verified = done.lines, done.verified

    @property
    def leaves_certificate(self) -> bool:
        return bool(self.series.verify and self._out)

    def _conquer(self, problem: Problem, cubes: Path | None) -> Answer:
        from lazysat.cubes.conquer import Conquest
        from lazysat.cubes.job import Job

        series, step = self.series, self.series.status

        def look(statistics: dict[str, Any], progress: str) -> bool:
            series.status = f"{step}, {progress}"
            return series.look(statistics)

        options = attrs.evolve(series.options, conflict_limit=series.conflicts_left())
        series.start_counting()
        conquest = Conquest(Job(problem.encode(), options, series.verify), look, self._out)
        answer = conquest.run(self._cluster.workers, self._cluster.scheduler, cubes)
        series.seconds += conquest.seconds
        if answer is None:
            raise StoppedError
        if answer.model is not None and cubes is not None:
            shutil.rmtree(cubes, ignore_errors=True)
        return answer
