"""Clauses for a constraint with weights: the polynomial watchdog of Bailleux, Boufkhad and Roussel.

Each binary digit of the weights has a unary counter, of the literals with that digit and of the
carries from the digit below. A constant is added first, so that to pass the bound is to reach one
count of the last digit. Unit propagation then finds the conflict as soon as the true literals weigh
too much, which a plain proof needs. design/slrat.md fixes the form.
"""

from collections.abc import Iterator

import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.weights import AtMost, forbids, weights_of

_TRUE = 0  # as a count that the constant alone reaches


def _digits(constraint: AtMost) -> Iterator[tuple[Ints, int, int]]:
    """For each: the literals that have it, whether the constant has, and the count that fails."""
    literals, weights = np.array(constraint[0]), np.array(weights_of(constraint), np.int64)
    last = int(weights.max()).bit_length() - 1
    constant = -(constraint[1] + 1) % (1 << last)
    for digit in range(last + 1 if forbids(constraint) else 0):
        failing = constraint[1] + 1 + constant >> digit
        yield literals[weights >> digit & 1 == 1], constant >> digit & 1, failing


def watchdog_helpers(constraint: AtMost) -> int:
    """At most so many."""
    helpers = counts = 0
    for literals, constant, failing in _digits(constraint):
        counts = min(counts // 2 + constant + len(literals), failing)
        helpers += len(literals) * counts
    return helpers


def watchdog(constraint: AtMost, first: int) -> Formula:
    """`counts[j]` follows if the count is above j. Its helpers are numbered from `first`."""
    blocks, counts, failing = list[Ints](), np.empty(0, np.int64), 1
    for literals, constant, failing in _digits(constraint):
        counts = np.append(np.full(constant, _TRUE), counts[1::2])
        for literal in literals:
            more = first + np.arange(min(len(counts) + 1, failing))
            below = np.append(_TRUE, counts)[: len(more)]
            blocks.append(np.stack([-counts[: len(more)], more[: len(counts)]], 1))
            blocks.append(np.stack([-below, 0 * more - literal, more], 1))
            counts, first = more, first + len(more)
    return from_blocks([*blocks, -counts[failing - 1 : failing, None]], first - 1)
