"""Simplify a frame once, before it is repeated.

Only clauses within one frame take part, and every variable that another clause names is frozen.
So each new clause holds in the last frame too, and each frame's values extend on their own.
"""

import contextlib
import itertools

import numpy as np

from lazysat.analysis.analysis import UNREAD
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import WRONG_MODEL, FaultError
from lazysat.model.formula import Formula
from lazysat.options import DEFAULTS
from lazysat.portfolio.answer import Answer
from lazysat.problems.transition import TransitionSystem
from lazysat.proof.wanted import Logging
from lazysat.search.inputs import Inputs
from lazysat.search.search import Search
from lazysat.search.simplify_once import simplify
from lazysat.solver import Solver
from lazysat.tasks.certify import check_refutation
from lazysat.tasks.monitor import Monitor


class SmallFrame:
    """`system` is the smaller one. Its variables keep their order."""

    def __init__(self, whole: TransitionSystem, rounds: int) -> None:
        self._whole, width = whole, whole.width
        self._inner = [c for c in whole.repeating if max(map(abs, c), default=0) <= width]
        across = [c for c in whole.repeating if max(map(abs, c), default=0) > width]
        shared = itertools.chain([whole.goal], *whole.initial, *across)
        frozen = {(abs(literal) - 1) % width + 1 for literal in shared}
        self._simple = self._inner
        if rounds and len(frozen) < width:
            formula = Formula.of(self._inner, variables=width)
            self._simple = list(simplify(formula, sorted(frozen), rounds))
        self._kept = sorted(frozen.union(map(abs, itertools.chain(*self._simple))))
        names = {
            sign * (variable + frame * width): sign * (number + frame * len(self._kept))
            for number, variable in enumerate(self._kept, 1)
            for frame, sign in itertools.product((0, 1), (1, -1))
        }
        initial, repeating = (
            [[names[literal] for literal in clause] for clause in clauses]
            for clauses in (whole.initial, self._simple + across)
        )
        self.system = TransitionSystem(len(self._kept), initial, repeating, names[whole.goal])

    def whole_model(self, model: list[int]) -> list[int]:
        """A model of the frames as they were, from one of the smaller system."""
        signs, values = np.sign(np.reshape(model, (-1, len(self._kept)))), []
        with Solver(Formula.of(self._inner, variables=self._whole.width), mapping="none") as solver:
            for frame, row in enumerate(signs):
                if not solver.solve(row * self._kept):
                    raise FaultError(WRONG_MODEL)
                own = np.array(solver.get_model())
                values += (own + np.sign(own) * frame * self._whole.width).tolist()
        return values

    def check(self, monitor: Monitor) -> None:
        """Refute, with a checked proof, that the old clauses hold and one of the new ones fails."""
        known = set(map(frozenset, self._inner))
        new = [clause for clause in self._simple if frozenset(clause) not in known]
        flags = range(self._whole.width + 1, self._whole.width + 1 + len(new))
        failing = [[-flag, -x] for flag, clause in zip(flags, new, strict=True) for x in clause]
        formula = Formula.of([*self._inner, *failing, flags])
        search = Search(Inputs(formula), UNREAD, DEFAULTS, Logging(always=True))
        with contextlib.closing(search):
            with monitor.checking():
                search.load()
                search.engine.budget = search.engine.budget_after(None)
                attempt = search.attempter(monitor.stopping)
                # One flag at a time, each falls by propagation.
                calls = [*([flag] for flag in flags), []]
                if any(attempt(search.inner(assumed), NO_LIMIT) for assumed in calls):
                    raise FaultError("the simplified frame is not implied")
            check_refutation(Answer(search, search.method), formula, monitor, True)
