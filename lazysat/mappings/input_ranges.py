"""Read each input clause's range off the formula."""

import attrs
import numpy as np

from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.mappings.clause_set import MISSING, ClauseSet, Table, clause_at, find_query
from lazysat.model.formula import Bools, Ints

LONGEST_ROW = (1 << 19) - 1  # a longer row is cut, so that every range fits its word


@attrs.frozen(eq=False)
class Ranges:
    """By clause: the instantiations below and above it, and whether all of them are symmetric.

    Under a table of maps none lies below, and `up` has a bit for each row.
    """

    down: Ints
    up: Ints
    symmetric: Bools

    def share(self) -> float:
        """The share of the clauses that repeat."""
        return float(np.mean(self.down + self.up > 0)) if len(self.down) else 0.0


@kernel
def _find_instance(table: Table, steps: Span[Int32], number: int, index: int) -> int:
    """The clause that lies `index` steps above this one, or MISSING."""
    table.query.clear()
    table.query_bound = table.bounds[number]
    moved = False
    for literal in clause_at(table, number):
        table.query.push(literal + index * steps[literal >> 1])
        moved |= steps[literal >> 1] != 0
    # Both mappings keep the order of literals, as variables that stay put come last.
    return find_query(table) if moved else MISSING


@entry
def _read_rows(
    table: Table, steps: Span[Int32], scale: bool, closed: Span[Int32], out: Span[Int32]
) -> None:
    """Walk the row of each first clause, and write (down, up, symmetric) for its members.

    A glide's row starts at a clause that no other glides onto. Under a scale each clause starts
    one, and a member keeps the row in which it is the highest multiple: that of its gcd.
    """
    count = len(closed)
    is_first = out.part(3 * count, count)
    for number in range(0 if scale else count):
        above = _find_instance(table, steps, number, 1)
        if above != MISSING:
            is_first[above] = 0
    for first in range(count):
        start = first if is_first[first] else MISSING
        while start != MISSING:
            length, symmetric, member = 0, 1, start
            while member != MISSING and length < LONGEST_ROW:
                length, symmetric = length + 1, symmetric & closed[member]
                member = _find_instance(table, steps, start, length)
            for index in range(length):
                number = _find_instance(table, steps, start, index) if index else start
                if index >= out[number]:
                    out[number], out[count + number] = index, length - 1 - index
                    out[2 * count + number] = symmetric
            start = MISSING if scale else member


def read_ranges(clauses: ClauseSet, steps: Ints, scale: bool, closed: Bools) -> Ranges:
    """`closed` marks the subset that the symmetries in use map onto itself."""
    count = len(clauses)
    if not steps.any():
        return Ranges(np.zeros(count, np.int32), np.zeros(count, np.int32), closed)
    first_equal = clauses.find(clauses.literals, clauses.offsets, clauses.bounds)
    out = np.zeros((4, count), np.int32)
    out[3] = first_equal == np.arange(count)
    table, inside = clauses.table, span(closed, np.int32)
    _read_rows(table, span(steps, np.int32), scale, inside, span(out, np.int32))
    return Ranges(out[0][first_equal], out[1][first_equal], out[2][first_equal] != 0)
