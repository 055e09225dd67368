"""Find the best model under a formula's objective, and refute one better.

Local search makes the many small steps, each from the model before. Where it stalls, the whole
portfolio is asked for a better model. That formula has the bound as one more constraint, so its
group is one that keeps the objective.
"""

import contextlib
import math
from collections.abc import Callable
from pathlib import Path

import attrs

from lazysat.checker.lrat import check_chunks
from lazysat.errors import WRONG_MODEL, FaultError, InputError
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import (
    Bools,
    Formula,
    is_model,
    model_list,
    model_values,
    with_constraint,
)
from lazysat.options import DEFAULTS, LOCAL
from lazysat.portfolio.plan import asked_for
from lazysat.problems.family import Problem, shown_variables, verified
from lazysat.search.local import LocalSearch
from lazysat.solver import portfolio_of
from lazysat.storage import certificate
from lazysat.system.folders import owning
from lazysat.tasks.certify import check_refutation, leave_certificate
from lazysat.tasks.enumerate_models import Listing
from lazysat.tasks.results import Best
from lazysat.tasks.series import Series

_PATIENCE = 2_000_000  # work of local search without a better model, beyond all before the last
_LOCAL_SHARE = 0.5  # unless the user sets it: a record is what optimum is run for


class Optimisation:
    def __init__(
        self,
        formula: Formula,
        family: Problem | None,
        series: Series,
        best: Best,
        on_better: Callable[[int], object],
    ) -> None:
        """It keeps `best` up to date, so that a stopped run can tell what it has."""
        formula.refuse_unread("objective")
        if formula.objective is None:
            raise InputError(
                "this problem has no objective: give maximise=, minimise=, or OPB's min:"
            )
        self._objective, self._family, self._series = formula.objective, family, series
        self._formula = attrs.evolve(formula, objective=None)
        self._best, self._on_better = best, on_better
        self._values: Bools | None = None
        self._out: Path | None = None

    def run(self, out: Path | None, name: str, *, classes: bool) -> None:
        with owning(out) if out else contextlib.nullcontext():
            is_certified = out is not None and self._resume(out, name)
            self._out = out
            while not is_certified and self._raise_or_refute(name):
                pass
        if classes and self._best.value is not None:
            self._count_classes(self._best.value)

    def _bounded(self) -> Formula:
        """Its models are the better ones."""
        if (value := self._best.value) is None:
            return self._formula
        return with_constraint(self._formula, self._objective.better_than(value))

    def _take(self, values: Bools) -> None:
        if not is_model(self._bounded(), values):
            raise FaultError(WRONG_MODEL)
        model, family, self._values = model_list(values), self._family, values
        answer = family and verified(family, family.decode(model))
        if self._formula.projection is not None:
            model = [model[variable - 1] for variable in self._formula.projection]
        self._best.example = self._objective.value(values), model, answer
        if self._out is not None:
            certificate.write_best(self._out, model_list(values), self._objective)
        self._on_better(self._best.example[0])

    def _resume(self, out: Path, name: str) -> bool:
        """True if the folder certifies its model. Nothing in it is trusted."""
        certificate.refuse_other_objective(out, self._objective)
        if (model := certificate.read_model(out)) is not None:
            fits = list(map(abs, model)) == list(range(1, self._formula.variables + 1))
            if not (fits and is_model(self._formula, values := model_values(model, len(model)))):
                cause = "this is no model of the problem; give each its own folder"
                raise InputError(cause, out / certificate.MODEL)
            if self._best.value is None:  # else this run has written it
                self._take(values)
        certificate.refuse_other_certificate(out, bounded := self._bounded())
        if (proof := certificate.proof_in(out)) is None:
            return False
        self._series.announce("checking the stored proof")
        with self._series.checking():
            verdict = check_chunks(bounded, byte_chunks(proof, math.inf), self._series.announce)
        if verdict:  # the weights may be a multiple of the stored ones
            certificate.write_claim(out, self._claim(name))
        self._best.is_proved = self._best.is_verified = verdict.verified
        return verdict.verified

    def _raise_by_local_search(self) -> None:
        series, cost, start = self._series, self._objective.cost, self._values
        bound = (
            len(cost.literals)
            if self._best.value is None
            else self._objective.better_than(self._best.value)[1]
        )
        if bound < 0:
            return
        local = LocalSearch(
            with_constraint(self._formula, (cost.literals, bound)), series.options.seed + 1
        )
        local.begin([], [] if start is None else model_list(start))
        last = local.work
        while local.work < 2 * last + _PATIENCE and bound >= 0:
            series.announce(series.status)
            if local.run(min(_PATIENCE, series.options.slice_work)):
                local.polish()
                self._take(model_values(local.model(), self._formula.variables))
                assert self._best.value is not None
                lower = self._objective.better_than(self._best.value)[1]
                local.tighten(bound - lower)
                bound, last = lower, local.work

    def _raise_or_refute(self, name: str) -> bool:
        """True if it has found a better model."""
        series, best, options = self._series, self._best, self._series.options
        series.status = "solving"
        if LOCAL in asked_for(options):
            series.timed(self._raise_by_local_search)
        series.status = "solving" if best.value is None else f"best {best.value}"
        share = _LOCAL_SHARE if options.local_share == DEFAULTS.local_share else options.local_share
        with series.solver(bounded := self._bounded(), local_share=share) as solver:
            series.solve(solver)
            answer = portfolio_of(solver).answer
            if answer and answer.model is not None:
                self._take(answer.model)
                return True
            if series.verify and self._out:
                folder = self._out, series.proof_format, self._claim(name)
                done = leave_certificate(answer, bounded, series, *folder)
            else:
                done = check_refutation(answer, bounded, series, series.verify)
            series.lines, best.is_verified, best.is_proved = done.lines, done.verified, True
        return False

    def _claim(self, name: str) -> str:
        if self._best.value is None:
            return f"{name} has no model."
        kind = "least" if self._objective.sign > 0 else "greatest"
        return (
            f"The {kind} value of {name} is {self._best.value}: {certificate.MODEL} has it, "
            "and the formula here, which is the problem with a last constraint that asks for a "
            "better one, has no model."
        )

    def _count_classes(self, value: int) -> None:
        optimal = with_constraint(self._formula, self._objective.as_good_as(value))
        shown = tuple(shown_variables(self._formula, self._family))
        listing = Listing(attrs.evolve(optimal, projection=shown), True, keeps_models=False)
        seconds = self._series.seconds
        listing.count_in(self._series)
        self._series.seconds += seconds
        self._best.classes, self._best.group = listing.count, listing.group
