"""The counters that the ordinary search gets for cardinality constraints. No user sees them."""

import numpy as np

from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.counter import counter, helper_count
from lazysat.model.formula import Formula, join
from lazysat.model.weights import AtMost, forbids, is_weighted

# A counter has n·k helpers. Past these bounds they would be most of the cost, and the constraint
# is kept whole. So is one with weights.
_MOST_HELPERS = 500_000  # of all counters together
_FEW_HELPERS, _HELPERS_A_LITERAL = 10_000, 10  # one counter must keep to either
_A_COUNTER, _A_HELPER = 8000, 120  # work, to make and load it


class Counters:
    def __init__(self, *, however_long: bool) -> None:
        self._most = _MOST_HELPERS if however_long else _FEW_HELPERS
        self.made: list[AtMost] = []
        self.helpers = np.empty(0, np.int64)  # the engine's variables, for each in turn

    @property
    def work(self) -> int:
        return _A_COUNTER * len(self.made) + _A_HELPER * len(self.helpers)

    def add(
        self, constraints: list[AtMost], numbering: Numbering
    ) -> tuple[ClauseSet, list[AtMost]]:
        """The clauses of their counters, and the constraints that get none."""
        parts, left, first = [Formula.of([])], [], numbering.size + 1
        for constraint in filter(forbids, constraints):
            start = max(parts[-1].variables + 1, first)
            most = max(self._most, _HELPERS_A_LITERAL * len(constraint[0]))
            room = _MOST_HELPERS - len(self.helpers) - (start - first)
            if is_weighted(constraint) or helper_count(constraint) > min(most, room):
                left.append(constraint)
                continue
            inner = numbering.inner(constraint[0])
            signed = np.where(inner & 1, -(inner >> 1), inner >> 1)
            parts.append(counter((signed.tolist(), constraint[1]), start))
            self.made.append(constraint)
        clauses = join(parts)
        numbering.add_own(max(clauses.variables + 1 - first, 0))
        self.helpers = np.append(self.helpers, np.arange(first, numbering.size + 1))
        return ClauseSet(Numbering(None).inner(clauses.literals), clauses.offsets), left
