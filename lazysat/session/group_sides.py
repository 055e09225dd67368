"""Two more uses of a group, each a plain search on a formula with fewer models.

Both are for the input as it stands, and without assumptions. Any addition ends them.
"""

import collections
from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs
import numpy as np

from lazysat.engine.driver.engine import NO_LIMIT, Budget
from lazysat.errors import LazysatError, StoppedError
from lazysat.mappings import breaking, merging, structure, symmetry
from lazysat.mappings.groups.automorphisms import has_igraph
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Formula, Ints, all_literals, distinct, only_clauses
from lazysat.model.lex_leader import Breaking
from lazysat.session.side import Side

if TYPE_CHECKING:
    from lazysat.session.session import Session

_LOOKS, _MOST_LITERALS = 3, 1_000_000  # of igraph, and of the formula that it looks at
_FIRST_BUDGET, _GROWTH = 200, 4  # conflicts for one merged formula
_LOADING, _STARTING = 5, 50_000  # work: for each literal of a new search, and for the search


class GroupSide(Side):
    def __init__(self, main: "Session", holder: "Session") -> None:
        """`holder` has the group: it is the main search, or the one with whole constraints."""
        super().__init__(main)
        self.holder, self.version = holder, main.inputs.version
        self.first, self.given = holder.loader.first, main.inputs.whole()
        if holder is not main and main.sides.counted:
            self.recovered = main.sides.counted.recovered

    def _whole(self) -> tuple[Formula, Numbering]:
        """A model is to give the holder's variables, all of which it has numbered."""
        formula = attrs.evolve(self.holder.inputs.whole(), mapping=None, symmetries=())
        self.holder.loader.make_room(all_literals(formula))
        self.show(formula)
        return formula, self.holder.numbering

    def _tables(self, tables: list[Ints]) -> list[Ints]:
        """Variables may have come since."""
        size = 2 * self.holder.numbering.size + 2
        return [np.append(table, np.arange(len(table), size, dtype=np.int32)) for table in tables]


class BreakingSide(GroupSide):
    """If the search proves hard, it starts again once, with what igraph adds to the breaking."""

    name, share = "breaking", 1.0
    _looks_after = NO_LIMIT  # conflicts

    @property
    def is_refuted(self) -> bool:
        return self.session is not None and self.session.engine.is_refuted

    def is_ready(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool:
        if self.is_refuted or assumptions:
            return self.is_refuted
        if self.session is None:
            self._start(0, should_stop)
        elif self.session.engine.effort[0] >= self._looks_after:
            try:
                self._start(_LOOKS, should_stop)
            except StoppedError:
                raise
            except (LazysatError, OSError):  # nobody asked for igraph
                self._looks_after = NO_LIMIT
        self.is_over = self.session is None
        return not self.is_over

    def _start(self, looks: int, should_stop: Callable[[], bool]) -> None:
        formula, options = self._whole()[0], self.main.options
        broken = self.main.guard.at_rest(self._break, formula, looks, should_stop)
        may_look = not looks and options.symmetry in ("auto", "detect") and has_igraph()
        may_look &= broken.fixed > 0 and len(formula.literals) <= _MOST_LITERALS
        self._looks_after = (options.detect_after * may_look) // 2 or NO_LIMIT
        if broken.pairs:
            options = attrs.evolve(options, mode="native", search="activity", tracking="bit")
            options = attrs.evolve(options, mapping="none", symmetry="none", break_symmetry=False)
            self.close()
            self.session = session = self.main.beside(options)
            session.inputs.add(formula)
            found = structure.analyse(only_clauses(formula), options)
            session.loader.start_with(formula, found, broken)

    def _break(self, formula: Formula, looks: int, should_stop: Callable[[], bool]) -> Breaking:
        assert self.first is not None
        numbering, symmetries = self.holder.numbering, self.first.symmetries
        clauses = structure.clause_set(formula, numbering)
        tables, parts = self._tables(symmetries.given), symmetries.parts
        is_same = len(formula.atmost) == len(self.first.formula.atmost)
        if not (is_same and self.first.is_closed(len(formula))):
            tables, parts = breaking.of_the_whole(clauses, tables, parts, should_stop), None
        variables = self.main.inputs.variables
        return breaking.break_group(
            clauses, tables, numbering, variables, should_stop, parts, looks
        )


class SymmetricModelSide(GroupSide):
    """New merges take turns with those that ran out of conflicts, which then get more."""

    name = "symmetric model"

    def __init__(self, main: "Session", holder: "Session", tables: list[Ints]) -> None:
        super().__init__(main, holder)
        self._given, self._formula = tables, Formula.of([])
        self._is_large = symmetry.whole_group_if_small(tables) is None
        self.share = 0.2 if self._is_large else 0.1
        self._new: collections.deque[Ints] | None = None
        self._again = collections.deque[tuple[Ints, int]]()
        self._lead = 0.0  # of the new ones' work
        self._trying: tuple[Ints, int] | None = None

    def is_ready(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool:
        if self._new is None and not assumptions:
            self._formula, numbering = self._whole()
            used = distinct(numbering.inner(self.shown) >> 1)
            tables = self._tables(self._given)
            self._new = collections.deque(merging.merges(tables, self._is_large, numbering, used))
            self.is_over = not self._new
        return not assumptions and not self.is_over

    def _take_next(self) -> tuple[Ints, int]:
        is_new = self._lead <= 0 or not self._again
        trying = (self._new.popleft(), _FIRST_BUDGET) if self._new and is_new else None
        trying = trying or self._again.popleft()
        formula = merging.merged(self._formula, trying[0], self.holder.numbering)
        self.close()
        self.session = self.main.plain()
        self.session.inputs.add(formula)
        self.work -= len(self._formula.literals) // 2 + _LOADING * len(formula.literals) + _STARTING
        return trying

    def step(
        self, assumptions: list[int], should_stop: Callable[[], bool], left: Budget
    ) -> bool | None:
        work = self.work
        self._trying = merge, budget = self._trying or self._take_next()
        answer = super().step(assumptions, should_stop, left)
        assert self.session is not None
        if answer is False or (answer is None and self.session.engine.effort[0] >= budget):
            self._again += [(merge, _GROWTH * budget)] * (answer is None)
            self._trying, self.is_over = None, not self._new and not self._again
        self._lead += (work - self.work) * (1 if budget == _FIRST_BUDGET else -1)
        return answer or None

    def model(self) -> list[int]:
        assert self.session is not None and self._trying is not None
        values, numbering = self.session.checked_model([]), self.holder.numbering
        names = numbering.outer(self._trying[0][numbering.inner(self.shown)])
        is_true = np.append(values, np.zeros(np.abs(names).max(initial=0), bool))[np.abs(names)]
        return np.where(is_true == (names > 0), self.shown, -self.shown).tolist()
