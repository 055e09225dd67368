"""Find the best model under a formula's objective, and refute one better.

Local search makes the many small steps, each from the model before. Where it stalls, the whole
portfolio is asked for a better model. That formula has the bound as one more constraint, so its
group is one that keeps the objective. With weights there are many more rounds, so one solver takes
the bounds in turn.
"""

import collections
import contextlib
import math
import os
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.checker.lrat import check_chunks
from lazysat.errors import WRONG_MODEL, FaultError, InputError
from lazysat.formats.source import byte_chunks
from lazysat.model.arrays import Bools
from lazysat.model.assignment import is_model, model_list, model_values
from lazysat.model.formula import Formula, with_constraints
from lazysat.model.weights import total_of
from lazysat.options import LOCAL, check_keys
from lazysat.portfolio.plan import asked_for
from lazysat.problems.family import Problem, example_in
from lazysat.problems.own import Own
from lazysat.search.local import LocalSearch
from lazysat.solver import Solver, portfolio_of
from lazysat.storage import certificate
from lazysat.system.folders import owning
from lazysat.tasks.applicable import check_options
from lazysat.tasks.certify import Certified, certify
from lazysat.tasks.enumerate_models import listing
from lazysat.tasks.results import OptimumResult, Report
from lazysat.tasks.series import Series

_IDLE_WORK = 2_000_000  # of local search without a better model, beyond all before the last
_MOST_TERMS = 200_000  # of the bounds that one solver is given, as it checks each model against all
_CONFLICTS_A_TRY, _MOST_MISSES = 100, 8
# Options that the user has not set. A record is what optimum is run for, so local search gets more.
_WITHOUT_WEIGHTS = {"local_share": 0.5}
# Under a bound with weights, the stable mode alone refutes sooner.
_WITH_WEIGHTS = {"local_share": 0.05, "mode_interval": 0, "rephase_interval": 0, "vivify_effort": 0}


OptimumReports = Iterator[Report[OptimumResult]]


def find_optimum(series: Series, source: Any, classes: bool) -> OptimumReports:
    request = series.request
    check_keys([request.proof_format], ("lrat", "slrat"), "proof format")
    check_options(series.options, "optimum", proof=bool(request.verify))
    family = Own.of(source) if callable(source) else problems.as_problem(source)
    if request.plot is not None and family is None:
        raise InputError("--plot needs a family of your own; a file has no picture")
    request.check_plot(*(family.files() if family else ()))
    if classes:
        series.load("analysis.classes")
    formula = problems.load(family or source, relaxed=request.relaxed, may_be_soft=True)[0]
    name = family.name if isinstance(family, Own) else "the problem"
    name = Path(source).name if isinstance(source, str | os.PathLike) else name
    optimisation = Optimisation(formula, family, series, name)
    with owning(request.out) if request.out else contextlib.nullcontext():
        yield from series.or_native(optimisation.run)
    if classes:
        yield from optimisation.with_classes()


def _model_of(solver: Solver) -> Bools:
    answer = portfolio_of(solver).answer
    assert answer is not None and answer.model is not None
    return answer.model


class Optimisation:
    def __init__(self, formula: Formula, family: Problem | None, series: Series, name: str) -> None:
        formula.refuse_unread("objective")
        if formula.objective is None:
            advice = "give maximise=, minimise=, or OPB's min:"
            raise InputError(f"this problem has no objective: {advice}")
        self._objective, self._family, self._series = formula.objective, family, series
        self._formula, self._name = attrs.evolve(formula, objective=None), name
        self._out = None if series.request.out is None else Path(series.request.out)
        self._last = Report(OptimumResult(), source=formula)

    @property
    def _value(self) -> int | None:
        return self._last.result.best

    def run(self) -> OptimumReports:
        """A report for each better model, and one with the proof that there is no more."""
        series, options = self._series, self._series.options
        usual = _WITH_WEIGHTS if self._objective.cost.weights else _WITHOUT_WEIGHTS
        changes = {name: value for name, value in usual.items() if name not in options.changed()}
        done = (yield from self._resume(self._out)) if self._out else None
        while done is None:
            series.status = "solving"
            if LOCAL in asked_for(options):
                with series.timed():
                    yield from self._improve_by_local_search()
            series.status = "solving" if self._value is None else f"best {self._value}"
            with series.solver(self._bounded(), **changes) as solver:
                if self._objective.cost.weights and not series.options.break_symmetry:
                    is_refuted = yield from self._descend(solver)
                elif not (is_refuted := not series.solve(solver)):
                    yield self._keep(self._take(_model_of(solver)))
                if is_refuted:
                    answer = portfolio_of(solver).answer
                    done = certify(answer, self._bounded(), series, self._claim())
        is_optimal = self._value is not None
        result = attrs.evolve(
            self._last.result,
            status="OPTIMUM" if is_optimal else "UNSAT",
            optimal=is_optimal,
            bound=self._value,
            verified=done.verified,
        )
        self._last = attrs.evolve(self._last, result=result, lines=done.lines)
        yield self._last

    def _descend(self, solver: Solver) -> Generator[Report[OptimumResult], None, bool]:
        """Tighten the bound within one solver, which keeps what it has learned.

        True once that is refuted. The last bound implies the others, so the proof needs no other.
        """
        series, cost, is_bounded = self._series, self._objective.cost, self._value is not None
        heaviest_first = [x for x, _ in sorted(cost.terms(), key=lambda term: -term[1])]
        for _ in range(_MOST_TERMS // len(heaviest_first) + 1):
            if not series.solve(solver):
                return True
            yield self._keep(self._take(_model_of(solver)))
            yield from self._spare_the_heaviest(solver, heaviest_first)
            assert self._value is not None
            series.status = f"best {self._value}"
            if not is_bounded or portfolio_of(solver).search.has_group:
                break  # the next solver is to find the group that keeps the bound
            better = self._objective.better_than(self._value)
            solver.append_formula(with_constraints(Formula.of([]), better))
        return False

    def _spare_the_heaviest(self, solver: Solver, literals: list[int]) -> OptimumReports:
        """Try to make each false in turn, and keep those before it as they are.

        With weights in ranks that finds the optimum. It ends once such tries go on failing.
        """
        series, values, fixed = self._series, self._last.values, list[int]()
        assert values is not None
        misses = 0
        for literal in literals:
            if values[abs(literal)] != (literal > 0):
                fixed.append(-literal)
            elif series.solve(solver, [*fixed, -literal], _CONFLICTS_A_TRY):
                assert self._value is not None
                values = _model_of(solver)
                fixed.append(-literal)
                if self._objective.cost.value(values) < self._objective.sign * self._value:
                    yield self._keep(self._take(values))
                    misses = 0
            elif (misses := misses + 1) > _MOST_MISSES:
                return

    def _bounded(self) -> Formula:
        """Its models are the better ones."""
        if self._value is None:
            return self._formula
        return with_constraints(self._formula, self._objective.better_than(self._value))

    def _take(self, values: Bools) -> Report[OptimumResult]:
        value, sign = self._objective.value(values), self._objective.sign
        is_better = self._value is None or sign * value < sign * self._value
        if not (is_better and is_model(self._formula, values)):
            raise FaultError(WRONG_MODEL)
        model, family = model_list(values), self._family
        example = example_in(model, family)
        if self._formula.projection is not None:
            model = [model[variable - 1] for variable in self._formula.projection]
        result = OptimumResult(status="SAT", best=value, model=model)
        self._last = attrs.evolve(self._last, result=result, example=example, values=values)
        return self._last

    def _keep(self, report: Report[OptimumResult]) -> Report[OptimumResult]:
        if self._out is not None and report.values is not None:
            certificate.write_best(self._out, model_list(report.values), self._objective)
        return report

    def _resume(self, out: Path) -> Generator[Report[OptimumResult], None, Certified | None]:
        """It returns the check, if the folder certifies its model. Nothing in it is trusted."""
        certificate.refuse_other_objective(out, self._objective)
        if (model := certificate.read_model(out)) is not None:
            fits = list(map(abs, model)) == list(range(1, self._formula.variables + 1))
            if not (fits and is_model(self._formula, values := model_values(model, len(model)))):
                cause = "this is no model of the problem; give each its own folder"
                raise InputError(cause, out / certificate.MODEL)
            if self._value is None:  # else this run has written it
                yield self._take(values)
        stored = certificate.refuse_other_certificate(out, self._bounded())
        if (proof := certificate.proof_in(out)) is None or stored is None:
            return None
        self._series.announce("checking the stored proof")
        with self._series.checking():
            if not check_chunks(stored, byte_chunks(proof, math.inf), self._series.announce):
                return None
        certificate.write_claim(out, self._claim())  # its weights may be a multiple of the stored
        return Certified(True)

    def _improve_by_local_search(self) -> OptimumReports:
        series, cost, start = self._series, self._objective.cost, self._last.values
        bound = total_of(own := cost.at_most(0))
        if self._value is not None and (bound := self._objective.better_than(self._value)[1]) < 0:
            return
        loose: Any = own[0], bound, *own[2:]
        local = LocalSearch(with_constraints(self._formula, loose), series.options.seed + 1)
        local.begin([], [] if start is None else model_list(start))
        last = local.work
        while local.work < 2 * last + _IDLE_WORK and bound >= 0:
            series.announce(series.status)
            if local.run(min(_IDLE_WORK, series.options.slice_work)):
                local.polish()
                yield self._keep(self._take(model_values(local.model(), self._formula.variables)))
                assert self._value is not None
                lower = self._objective.better_than(self._value)[1]
                local.tighten(bound - lower)
                bound, last = lower, local.work

    def _claim(self) -> str:
        if self._value is None:
            return f"{self._name} has no model."
        kind = "least" if self._objective.sign > 0 else "greatest"
        return (
            f"The {kind} value of {self._name} is {self._value}: {certificate.MODEL} has it, "
            "and the formula here, which is the problem with a last constraint that asks for a "
            "better one, has no model."
        )

    def with_classes(self) -> OptimumReports:
        """The last report again, with the optimal models counted."""
        if self._value is not None:
            optimal = with_constraints(self._formula, self._objective.as_good_as(self._value))
            found = collections.deque(listing(self._series, optimal, self._family, True), 1).pop()
            classes, group = found.result.count, found.result.group
            result = attrs.evolve(self._last.result, classes=classes, group=group)
            yield attrs.evolve(self._last, result=result)
