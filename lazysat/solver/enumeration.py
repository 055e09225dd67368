"""List models at an even pace: a solver slows as its blocking clauses grow, so none gets many."""

import array
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

from lazysat.errors import WRONG_MODEL, FaultError, ShouldStop, StoppedError, stop_if
from lazysat.model.counter import encoded
from lazysat.model.formula import Formula, from_blocks, join
from lazysat.model.weights import terms_of
from lazysat.options import Options
from lazysat.proof.check_premises import check_premises
from lazysat.proof.wanted import NO_LOGGING
from lazysat.solver.core import Core

_ENDED_EARLY = "a limit or an interrupt ended the enumeration early"
Pair = tuple[list[int], list[int]]  # a whole model, and the literals that are shown
MOST_BLOCKED = 2000  # in one solver, and a tenth of the formula's clauses more


class Blocking(Core):
    def blocked_models(self, assumed: list[int], shown: list[int] | None) -> Iterator[Pair]:
        while answer := self.solve(assumed):
            model = self._last.literals()
            part = model[: self._highest] if shown is None else [model[v - 1] for v in shown]
            self.block(part)
            yield model, part
        if answer is None:
            raise StoppedError(_ENDED_EARLY)

    def report(self) -> bool:
        """Small calls never call back, so do it now. True asks to stop."""
        return bool(self._callback and self._callback(self.accum_stats()))

    def block(self, literals: list[int]) -> None:
        self._calls.added.fromlist([*[-literal for literal in literals], 0])
        self._clause_count += 1
        self._last = self._last._replace(clauses=self._clause_count)  # its model is still shown


@attrs.define
class Enumeration:
    """It works on solvers of its own. `on_solver` gets each before it starts, to watch it."""

    formula: Formula
    shown: list[int]
    options: Options
    on_solver: Callable[[Core], object]

    def models(self) -> Iterator[Pair]:
        """Once a cube has many known models, it is split by the variable that halves them."""
        most, width = MOST_BLOCKED + len(self.formula) // 10, len(self.shown)
        clauses = encoded(self.formula)  # small calls take no constraints
        waiting = [(np.empty((0, 1), np.int32), np.empty((0, width), np.int32))]
        options = attrs.evolve(
            self.options, non_symmetric=None, searches="main", symmetric_models=None
        )
        while waiting:
            (cube, known), found = waiting.pop(), array.array("i")
            with Blocking(options, NO_LOGGING) as solver:
                self.on_solver(solver)
                solver.append_formula(join([clauses, from_blocks([cube, -known], 0)]))
                for count, (model, part) in enumerate(solver.blocked_models([], self.shown), 1):
                    found.fromlist(part)
                    for own in self.formula.atmost:
                        terms = terms_of(own)
                        if sum(weight for x, weight in terms if model[abs(x) - 1] == x) > own[1]:
                            raise FaultError(WRONG_MODEL)
                    yield model[: self.formula.variables], part
                    if len(known) + count >= most:
                        known = np.concatenate([known, np.reshape(found, (count, width))])
                        place = np.abs(np.sign(known).sum(0)).argmin()
                        for literal in (self.shown[place], -self.shown[place]):
                            half = known[known[:, place] == literal]
                            waiting.append((np.append(cube, [[literal]], 0), half))
                        break
                if solver.report() and waiting:
                    raise StoppedError(_ENDED_EARLY)
            options = attrs.evolve(options, mapping="none", symmetry="none")

    def classes(self, should_stop: ShouldStop) -> tuple[Iterator[Pair], dict[str, Any]]:
        """One model of each class, and the group."""
        from lazysat.analysis.classes import Classifier  # compiled only where it is used

        classifier = Classifier(self.formula, self.shown, self.options, should_stop)
        for formula, broken in classifier.steps:
            check_premises(join([formula, broken.clauses()]), formula, [], broken)
        plain = attrs.evolve(self.options, mapping="none", symmetry="none")
        few = Enumeration(classifier.formula, self.shown, plain, self.on_solver)

        def firsts() -> Iterator[Pair]:
            for model, part in few.models():
                if classifier.is_new(part):
                    yield model[: self.formula.variables], part
                stop_if(should_stop)

        return firsts(), classifier.group
