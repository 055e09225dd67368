"""A side search: another engine, on another formula, that takes turns with the main search.

What it learns never reaches the main search. Only its answer does: a refutation, whose proof comes
from its own log, or literals that the main search then extends to a checked model.
"""

import abc
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from lazysat.engine.driver.engine import Budget
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula, Ints, all_literals, distinct

if TYPE_CHECKING:
    from lazysat.session.session import Session

_STEP = 100  # conflicts


class Side(abc.ABC):
    share = 0.0  # its work, over the main search's
    session: "Session | None" = None

    def __init__(self, main: "Session") -> None:
        self.main = main
        self.recovered: list[Recovered] = []  # the constraints that its proof may rest on
        self.work = 0.0  # that it may still do
        self.is_over = False
        self._began: int | None = None  # its conflicts when it took up the current call
        self._shown: Ints = np.empty(0, np.int64)

    @abc.abstractmethod
    def is_ready(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool:
        """Whether it takes this turn. If so, it has made its session."""

    def start_call(self) -> None:
        self._began = None

    def show(self, formula: Formula) -> None:
        """A model is to be given by this formula's variables."""
        self._shown = distinct(np.concatenate([self._shown, np.abs(all_literals(formula))]))

    def step(
        self, assumptions: list[int], should_stop: Callable[[], bool], left: Budget
    ) -> bool | None:
        """Search on for a few conflicts, and within what is `left` of the user's budget."""
        session = self.session
        assert session is not None
        conflicts, work = session.engine.effort
        began, self._began = self._began, conflicts
        session.engine.budget = budget = session.engine.budget_after(min(_STEP, left[0]), *left[1:])
        answer = session.solve(assumptions, should_stop, budget, began)
        self.work -= max(session.engine.effort[1] - work, _STEP)  # a new engine counts from 0
        return answer

    def model(self) -> list[int]:
        assert self.session is not None
        values = self.session.checked_model([])
        return np.where(values[self._shown], self._shown, -self._shown).tolist()
