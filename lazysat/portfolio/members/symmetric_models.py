"""Look for a model that one symmetry leaves fixed, in the far smaller formula that merges by it."""

import collections

import numpy as np

from lazysat.analysis.analysis import UNREAD
from lazysat.groups.merging import merged, merges
from lazysat.model.arrays import Ints, distinct
from lazysat.model.assignment import model_values
from lazysat.options import DEFAULTS
from lazysat.portfolio.member import Member, Relation, first_reason, variables_in
from lazysat.portfolio.situation import Situation
from lazysat.search.inputs import Inputs
from lazysat.search.local import LocalSearch
from lazysat.search.search import Allowance, Search

_FIRST_BUDGET, _GROWTH = 200, 4  # conflicts for one merged formula
_LOCAL_WORK, _LONGEST_STEP = 3000, 3_000_000  # of local search, for each of those; in one step
# Work: to draw the merges, to start a search, and for each literal that is merged or loaded.
_DRAWING, _STARTING, _MERGING, _LOADING = 10_000_000, 150_000, 1, 10


class SymmetricModels(Member):
    """New merges alternate with those that ran out of conflicts, which then get more."""

    relation = Relation.STRONGER
    method = "symmetric model"

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._new: collections.deque[Ints] | None = None
        self._again = collections.deque[tuple[Ints, int]]()
        self._lead = 0  # of the new ones' work
        self._trying: tuple[Ints, int] | None = None  # a merge, and its conflicts
        self._local: LocalSearch | None = None  # which tries a merged formula that counts first

    @staticmethod
    def why_not(situation: Situation, is_named: bool) -> str | None:
        inputs, is_of_clauses = situation.inputs, situation.with_group is situation.forms.clauses
        return first_reason(
            (not situation.group, "no symmetry is known"),
            (is_of_clauses and inputs.has_constraints, "the group does not keep the constraints"),
            (inputs.phases, "it cannot follow phases"),
        )

    def begin(self, assumptions: list[int]) -> None:
        if self.search is not None:
            self.search.begin([])

    def _draw(self) -> None:
        self._formula, self._numbering, group = self.situation.restated()
        self._shown = variables_in(self._formula)
        used = distinct(self._numbering.inner(self._shown) >> 1)
        self._new = collections.deque(merges(group, self._numbering, used))
        self.charge(_DRAWING if group.is_large else _STARTING)

    def _take_next(self) -> tuple[Ints, int]:
        if self._new and (self._lead <= 0 or not self._again):
            trying = self._new.popleft(), _FIRST_BUDGET
        else:
            trying = self._again.popleft()
        formula = merged(self._formula, trying[0], self._numbering)
        self.replace(Search(Inputs(formula), UNREAD, DEFAULTS))
        self.begin([])
        literals = _MERGING * len(self._formula.literals) + _LOADING * len(formula.literals)
        seed = self.situation.options.seed + trying[1]
        self._local = LocalSearch(formula, seed) if formula.atmost else None
        self.charge(_STARTING + literals + (self._local.work if self._local else 0))
        return trying

    def run(self, allowance: Allowance) -> bool | None:
        answer, work = None, self.effort[-1]
        if self._new is None:
            self._draw()
        else:
            self._trying = merge, budget = self._trying or self._take_next()
            assert self.search is not None
            if self._local is not None:
                answer = self._walk(self._local, _LOCAL_WORK * budget, allowance.work)
            else:
                answer = self.search.run(allowance.within(budget - self.search.engine.effort[0]))
            if answer is False or (answer is None and self.search.engine.effort[0] >= budget):
                self._again += [(merge, _GROWTH * budget)] * (answer is None)
                self._trying = None
            self._lead += (self.effort[-1] - work) * (1 if budget == _FIRST_BUDGET else -1)
        self.is_over = not (self._trying or self._new or self._again)
        return answer

    def _walk(self, local: LocalSearch, most: int, work: int) -> bool | None:
        before = local.work
        has_model = local.run(min(most - before, work, _LONGEST_STEP))
        self.charge(local.work - before)
        self._local = local if has_model or local.work < most else None
        return has_model or None

    def model(self) -> list[int]:
        assert self.search is not None and self._trying is not None
        local, numbering, shown = self._local, self._numbering, self._shown
        variables = self._formula.variables
        values = model_values(local.model(), variables) if local else self.search.checked_model([])
        names = numbering.outer(self._trying[0][numbering.inner(shown)])
        is_true = np.append(values, np.zeros(np.abs(names).max(initial=0), bool))[np.abs(names)]
        return np.where(is_true == (names > 0), shown, -shown).tolist()
