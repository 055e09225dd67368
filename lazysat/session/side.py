"""A side search: another engine, on another formula, that takes turns with the main search.

What it learns never reaches the main search. Only its answer does: a refutation, whose proof comes
from its own log, or literals that the main search then extends to a checked model.
"""

import abc
import collections
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from lazysat.engine.driver.engine import Budget
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula, Ints, all_literals, distinct

if TYPE_CHECKING:
    from lazysat.session.session import Session

_STEP = 100  # conflicts


class Side(abc.ABC):
    name = ""  # as `answered_by` has it; else its session tells
    share = 0.0  # its work, over that of the search with the images
    session: "Session | None" = None

    def __init__(self, main: "Session") -> None:
        self.main = main
        self.recovered: list[Recovered] = []  # the constraints that its proof may rest on
        self.work = 0.0  # that it may still do
        self.is_over = False
        self.shown: Ints = np.empty(0, np.int64)  # the variables that a model is given by
        self._began: int | None = None  # its conflicts when it took up the current call
        self._past: dict[str, Any] = collections.Counter()  # the counts of its earlier sessions

    @abc.abstractmethod
    def is_ready(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool:
        """Whether it takes this turn. If so, it has made its session."""

    @property
    def is_refuted(self) -> bool:
        """Whether it has an answer that holds whatever is added or assumed."""
        return False

    def counts(self) -> dict[str, Any]:
        total = collections.Counter(self._past)
        if self.session is not None:
            total.update(attrs.asdict(self.session.engine.statistics()))
        return total

    def close(self) -> None:
        if (session := self.session) is not None:
            self._past, self.session, self._began = self.counts(), None, None
            session.close()

    def start_call(self) -> None:
        self._began = None

    def show(self, formula: Formula) -> None:
        self.shown = np.union1d(self.shown, distinct(np.abs(all_literals(formula))))

    def step(
        self, assumptions: list[int], should_stop: Callable[[], bool], left: Budget
    ) -> bool | None:
        """Search on for a few conflicts, and within what is `left` of the user's budget."""
        session, main = self.session, self.main
        assert session is not None
        (conflicts, work), before = session.engine.effort, session.engine.budget_after(0, 0, 0)
        step = max(_STEP, conflicts // 32)
        began, self._began = self._began, conflicts
        session.engine.budget = budget = session.engine.budget_after(min(step, left[0]), *left[1:])
        answer = session.solve(assumptions, should_stop, budget, began)
        self.work -= max(session.engine.effort[1] - work, _STEP)  # a new engine counts from 0
        spent = map(operator.sub, session.engine.budget_after(0, 0, 0), before)
        lowered: Any = tuple(map(operator.sub, main.budget, spent))
        main.budget = main.engine.budget = lowered
        return answer

    def model(self) -> list[int]:
        assert self.session is not None
        values = self.session.checked_model([])
        return np.where(values[self.shown], self.shown, -self.shown).tolist()
