"""A member of the portfolio is a search, with the relation of its formula to the input.

What one learns never reaches another. Only its answer is used: a refutation, whose proof comes from
its own log, or literals that the ordinary search extends to a checked model.
"""

import abc
import collections
import enum
import operator
from typing import Any, ClassVar

import attrs
import numpy as np

from lazysat.model.arrays import Ints, distinct
from lazysat.model.formula import Formula, all_literals
from lazysat.portfolio.situation import Situation
from lazysat.search.search import Allowance, Search

Effort = tuple[int, ...]  # conflicts, propagations, decisions and work
SETTING_UP = 60  # work, for each literal of a formula that is analysed and loaded


class Relation(enum.Enum):
    """It says what a member may do, so that nobody has to ask which member it is."""

    EQUIVALENT = enum.auto()
    WEAKER = enum.auto()  # its model may not extend
    EQUISATISFIABLE = enum.auto()  # it refutes only once its premises are checked
    STRONGER = enum.auto()  # its refutation means nothing

    @property
    def is_implied(self) -> bool:
        """Then it takes assumptions and later clauses, and users may see what it learns."""
        return self in (Relation.EQUIVALENT, Relation.WEAKER)


def first_reason(*cases: tuple[object, str]) -> str | None:
    return next((reason for holds, reason in cases if holds), None)


def variables_in(formula: Formula) -> Ints:
    return distinct(np.abs(all_literals(formula)))


def add_later(total: dict[str, Any], later: dict[str, Any]) -> None:
    """Add to a counter the counts of a search that took the place of those before it."""
    peak = max(total["store_bytes"], later.get("store_bytes", 0))
    total.update(later)
    total["store_bytes"] = peak


class Member(abc.ABC):
    relation: ClassVar[Relation]
    search: Search | None = None

    def __init__(self, situation: Situation) -> None:
        self.situation, self.version = situation, situation.inputs.version
        self.is_over = False  # it has nothing more to try
        self._past: dict[str, Any] = collections.Counter()  # of earlier searches, and its Python

    @staticmethod
    def why_not(situation: Situation, is_named: bool) -> str | None:
        """Why it cannot serve this formula, or would not pay unless the user names it."""
        return None

    def serves(self, situation: Situation) -> bool:
        """Whether it can go on, or has to be made anew."""
        is_same = self.version == situation.inputs.version
        has_same_group = self.situation.group is situation.group
        return is_same and has_same_group and self.situation.with_group is situation.with_group

    @abc.abstractmethod
    def begin(self, assumptions: list[int]) -> None:
        """Start a call."""

    def run(self, allowance: Allowance) -> bool | None:
        """As a `Search` does. It may be on any thread, and changes nothing but the member."""
        assert self.search is not None
        return self.search.run(allowance)

    def model(self) -> list[int]:
        """The literals that it has found."""
        assert self.search is not None
        values, shown = self.search.checked_model([]), variables_in(self.search.inputs.whole())
        return np.where(values[shown], shown, -shown).tolist()

    @property
    def method(self) -> str:
        """As `answered_by` has it."""
        assert self.search is not None
        return self.search.method

    def charge(self, work: int) -> None:
        """For what it does outside an engine. Shares are honest only if that counts too."""
        self._past["work"] += work

    def check_steps(self) -> None:
        """With the option `check`: all that its search has derived since the last time."""
        if self.search is not None and self.search.options.check:
            self.search.check_steps(self.situation.inputs)

    def replace(self, search: Search | None) -> None:
        self.check_steps()
        self._past, self.search = self.counts(), search

    @property
    def effort(self) -> Effort:
        past = [self._past[name] for name in ("conflicts", "propagations", "decisions", "work")]
        if self.search is None:
            return tuple(past)
        own = *self.search.engine.budget_after(0, 0, 0), self.search.work
        return tuple(map(operator.add, past, own))

    def counts(self) -> dict[str, Any]:
        """Its statistics, and its work."""
        total, search = collections.Counter(self._past), self.search
        if search is not None:
            add_later(total, attrs.asdict(search.engine.statistics()) | {"work": search.work})
        return total
