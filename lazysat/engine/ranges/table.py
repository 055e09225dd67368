"""The range under a table of maps: a set of rows. An index is a row.

A generator is stored as it was learned. The word also has the row by which the clause stems from
the one that the log has.
"""

import numpy as np

from lazysat.engine.ranges.mapping import SYMMETRIC, MappingState
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import lowest_bit, without_lowest_bit
from lazysat.model.map_table import MOST_ROWS, MapTable

OWN_ROW, SET_SHIFT = 63, 5  # row r has the bit r + 5
SET = SYMMETRIC - 1 & ~OWN_ROW


@kernel
def rows_in(range_: int) -> int:
    """A bit for each."""
    return (range_ & SET) >> SET_SHIFT | 1


@kernel
def seen_from(m: MappingState, range_: int, clause: Span[Int32], row: int) -> int:
    """Row j holds if it is defined on the instantiation, and leads on to one in the range."""
    rows, seen = rows_in(range_), 0
    while rows:
        seen |= m.quotients[row * MOST_ROWS + lowest_bit(rows)]
        rows = without_lowest_bit(rows)
    for literal in clause:
        seen &= m.defined[m.table[row * m.width + literal]]
    return seen << SET_SHIFT & SET | range_ & ~SET | row


def lay_out(m: MappingState, table: MapTable) -> None:
    bits = 1 << np.arange(table.rows)
    quotients = np.zeros((table.rows, MOST_ROWS + 1), np.int64)
    np.bitwise_or.at(quotients, (np.arange(table.rows)[:, None], table.products), bits)
    m.rows, m.width = table.images.shape
    m.table.assign(table.images.ravel())
    m.products.assign(table.products.ravel())
    m.defined.assign(bits @ (table.images > 0))
    m.quotients.assign(quotients[:, :-1].ravel())
