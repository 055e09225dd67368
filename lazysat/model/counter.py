"""The sequential counter: clauses that say "at most k of these literals". SLRAT fixes its form.

For literals x(1..n), the helper s(i, j) follows if at least j of x(1..i + j - 1) are true, for
i in 1..n - k and j in 1..k. The helpers are numbered with j running fastest. A constraint
with weights has a watchdog for its counter.
"""

import attrs
import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula, from_blocks, join, only_clauses
from lazysat.model.limits import check_spec_size
from lazysat.model.watchdog import watchdog, watchdog_helpers
from lazysat.model.weights import AtMost, is_weighted


def helper_count(constraint: AtMost) -> int:
    if is_weighted(constraint):
        return watchdog_helpers(constraint)
    literals, bound = constraint[:2]
    return bound * max(len(literals) - bound, 0)


def counter(constraint: AtMost, first: int) -> Formula:
    """Its helpers are numbered from `first`. For each i in turn, it has two kinds of clause:

    x(i + j) and s(i, j) give s(i, j + 1), for j from 0 to k; and s(i, j) gives s(i + 1, j).
    """
    if is_weighted(constraint):
        return watchdog(constraint, first)
    x, bound = np.array(constraint[0], np.int32), constraint[1]
    if (rows := len(x) - bound) <= 0:
        return from_blocks([], first - 1)
    helpers: Ints = first + np.arange(rows * bound).reshape(rows, bound)
    padded = np.zeros((rows, bound + 2), np.int64)
    padded[:, 1:-1] = helpers
    counted = x[np.arange(rows)[:, None] + np.arange(bound + 1)]
    steps = np.stack([-counted, -padded[:, :-1], padded[:, 1:]], -1)
    carries = np.stack([-helpers, helpers + bound, 0 * helpers], -1)
    clauses = np.concatenate([steps, carries], 1).reshape(-1, 3)
    return from_blocks([clauses[: len(clauses) - bound]], first - 1 + helpers.size)


@attrs.frozen
class Counter:
    """Where one lies in a formula."""

    first: int  # helper
    clauses: range  # numbered from 0


def with_counters(formula: Formula, constraints: list[AtMost]) -> tuple[Formula, list[Counter]]:
    """The formula's clauses, and then a counter for each of these constraints."""
    helpers = sum(map(helper_count, constraints))
    check_spec_size(formula.variables + helpers, 5 * helpers)
    parts, places, clauses = [only_clauses(formula)], [], len(formula)
    for constraint in constraints:
        first = parts[-1].variables + 1
        parts.append(counter(constraint, first))
        places.append(Counter(first, range(clauses, clauses := clauses + len(parts[-1]))))
    return join(parts), places


def encoded(formula: Formula) -> Formula:
    """Plain clauses that have the same models, on the formula's own variables."""
    return with_counters(formula, formula.atmost)[0]


@attrs.frozen(eq=False)
class Recovered:
    """A constraint that some clauses of a formula imply. They are numbered from 0."""

    constraint: AtMost
    derivation: Ints  # those that it needs, each after the ones that derive its helpers
    clauses: Ints  # all that hold one of its helpers

    def line(self) -> str:
        """As SLRAT claims it."""
        literals, bound = self.constraint[:2]
        return " ".join(map(str, ["r", bound, *literals, 0, *(self.derivation + 1).tolist(), 0]))
