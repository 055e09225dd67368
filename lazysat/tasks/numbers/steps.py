"""The steps towards a number: each is one problem, solved alone or, if it is hard, by cubes."""

import contextlib
import shutil
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError, StoppedError
from lazysat.model.assignment import model_list
from lazysat.portfolio.answer import Answer
from lazysat.problems.family import Problem
from lazysat.proof.wanted import Logging
from lazysat.solver import Solver, portfolio_of
from lazysat.storage.best_colouring import FILE_NAME, load_colouring, save_colouring
from lazysat.storage.certificate import has_certificate, refuse_other_certificate, write_model
from lazysat.storage.provenance import digest_of
from lazysat.tasks.certify import Certified, certify
from lazysat.tasks.series import Series

_ALONE = 5  # times `cube_conflicts`, before the cluster is asked


class Steps:
    def __init__(self, series: Series, spec: str = "", graph: Any = None) -> None:
        self._graph = graph and digest_of([graph.nodes, graph.edges])
        self.series, self.spec = series, spec
        self._out = None if series.request.out is None else Path(series.request.out)
        self.leaves_certificate = bool(series.request.verify and self._out)

    def stored(self, family: Any, field: str) -> tuple[Any, list[int]] | None:
        """The problem whose `field` an earlier run had reached, and its colouring."""
        found = load_colouring(self._out, self.spec, self._graph) if self._out else None
        if self._out is None or found is None:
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
        if self._out is not None and self.leaves_certificate:
            write_model(self._out, model)

    def keep(self, size: int, colouring: list[int]) -> None:
        if self._out is not None:
            save_colouring(self._out, self.spec, size, colouring, self._graph)

    def solve(
        self, problem: Problem, size: int, claim: str | None, solver: Solver | None = None
    ) -> list[int] | Certified:
        """A model, or how its refutation was checked. Only a claim leaves a certificate.

        `solver` has its clauses.
        """
        series, cubes = self.series, self._out and self._out / f"cubes-{size}"
        alone = _ALONE * series.options.cube_conflicts if series.request.has_cluster else None
        with contextlib.ExitStack() as stack:
            solver = solver or stack.enter_context(series.solver(problem.encode()))
            is_begun = alone and cubes and cubes.exists()
            found = None if is_begun else series.solve(solver, conflicts=alone)
            if found:
                return solver.get_model() or []
            answer = portfolio_of(solver).answer
            if found is None:
                answer = self._conquer(problem, cubes)
                series.start_counting(solver.accum_stats())
                if answer.model is not None:
                    return model_list(answer.model)
            if self.leaves_certificate and claim:
                self.check_certificates(problem)
            return certify(answer, problem.encode(), series, claim)

    def _conquer(self, problem: Problem, cubes: Path | None) -> Answer:
        logs = attrs.evolve(Logging.to_verify(self.series.request.verify), folder=self._out)
        if (answer := self.series.conquer(problem.encode(), cubes, logs)[0]) is None:
            raise StoppedError
        if answer.model is not None and cubes is not None:
            shutil.rmtree(cubes, ignore_errors=True)
        return answer
