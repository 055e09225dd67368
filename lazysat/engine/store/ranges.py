"""A range, packed in one word: the maps under which a clause stays implied.

The instantiations of a clause form a row, and a range is the clause's view of that row:

- `down` instantiations lie below it. Under a scale, down + 1 is the paper's gcd.
- `up` lie above it at most; UNBOUNDED if only the horizon limits them.
- `reach` is the highest frame that its repeating antecedents touch, or 0 if it has none.
- SYMMETRIC is the paper's bit. PLAIN says that no e-clause was used, for the statistics alone.

Under a table of maps the word is TABLED instead: a set of rows, and the row by which the clause
stems from the one that the log has. A generator is stored as it was learned, and an index is a row.

All arithmetic of steps and ranges is here. A new kind of mapping changes this file.
"""

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.store.state import Search
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import lowest_bit, without_lowest_bit
from lazysat.model.formula import Ints
from lazysat.model.map_table import MOST_ROWS

BITS = 20
UNBOUNDED = (1 << BITS) - 1
SYMMETRIC = 1 << 60
PLAIN = 1 << 61
FLAGS = SYMMETRIC | PLAIN
TABLED = 1 << 62
_OWN_ROW, _SET_SHIFT = 63, 5  # row r has the bit r + 5
_SET = SYMMETRIC - 1 & ~_OWN_ROW


@kernel
def pack(below: int, above: int, frame: int, flags: int) -> int:
    return below | above << BITS | frame << 2 * BITS | flags & FLAGS


@kernel
def rows_in(range_: int) -> int:
    """A bit for each index that a tabled range has; else all bits."""
    return (range_ & _SET) >> _SET_SHIFT | 1 if range_ & TABLED else -1


@kernel
def has_index(range_: int, index: int) -> bool:
    """For one up to the last."""
    return rows_in(range_) >> (index & 63) & 1 != 0


@kernel
def down(range_: int) -> int:
    return 0 if range_ & TABLED else range_ & UNBOUNDED


@kernel
def logged_index(range_: int) -> int:
    """Which instantiation of the log's record the clause is."""
    return range_ & (_OWN_ROW if range_ & TABLED else UNBOUNDED)


@kernel
def up(range_: int) -> int:
    if range_ & TABLED:
        last = 0
        while rows_in(range_) >> last > 1:
            last += 1
        return last
    return range_ >> BITS & UNBOUNDED


@kernel
def reach(range_: int) -> int:
    return 0 if range_ & TABLED else range_ >> 2 * BITS & UNBOUNDED


@kernel
def up_within(range_: int, horizon: int) -> int:
    return min(up(range_), horizon - reach(range_)) if reach(range_) else up(range_)


@kernel
def last_index(s: Search, range_: int) -> int:
    return down(range_) + up_within(range_, s.mapping.horizon)


@kernel
def instantiations(s: Search, range_: int) -> int:
    count, rows = 0, rows_in(range_)
    while rows > 0:
        count, rows = count + 1, without_lowest_bit(rows)
    return count or last_index(s, range_) + 1


@kernel
def inner_indices(s: Search, range_: int) -> tuple[int, int]:
    """The first index of the row that the search may use, and the one after the last."""
    return s.mapping.margin, last_index(s, range_) + 1 - s.mapping.margin


@kernel
def moves(range_: int) -> bool:
    return range_ & (_SET if range_ & TABLED else (1 << 2 * BITS) - 1) != 0


@kernel
def shifted(range_: int, distance: int) -> int:
    """The range of the instantiation that lies `distance` above."""
    assert -down(range_) <= distance <= up(range_)
    above = UNBOUNDED if up(range_) == UNBOUNDED else up(range_) - distance
    frame = reach(range_) + distance if reach(range_) else 0
    return pack(down(range_) + distance, above, frame, range_)


@kernel
def _seen_from_row(s: Search, range_: int, clause: Span[Int32], row: int) -> int:
    """Row j holds if it is defined on the instantiation, and leads on to one in the range."""
    m, rows, seen = s.mapping, rows_in(range_), 0
    while rows:
        seen |= m.quotients[row * MOST_ROWS + lowest_bit(rows)]
        rows = without_lowest_bit(rows)
    for literal in clause:
        seen &= m.defined[m.table[row * m.width + literal]]
    return seen << _SET_SHIFT & _SET | range_ & ~_SET | row


@kernel
def seen_from(s: Search, range_: int, clause: Span[Int32], index: int) -> int:
    """The range of this instantiation. `clause` is instantiation 0."""
    if range_ & TABLED:
        return _seen_from_row(s, range_, clause, index) if index else range_
    return shifted(range_, index - down(range_))


@kernel
def _multiples(range_: int, divisor: int) -> int:
    """How many multiples of c / divisor a scale range allows, for a divisor of its own."""
    return (down(range_) + 1 + up(range_)) * divisor // (down(range_) + 1)


@kernel
def meet(s: Search, first: int, second: int) -> int:
    if (first | second) & TABLED:
        return first & second & ~_OWN_ROW
    if s.mapping.scale:
        divisor, rest = down(first) + 1, down(second) + 1
        while rest:
            divisor, rest = rest, divisor % rest
        count = min(_multiples(first, divisor), _multiples(second, divisor))
        return pack(divisor - 1, count - divisor, 0, first & second)
    below, above = min(down(first), down(second)), min(up(first), up(second))
    return pack(below, above, max(reach(first), reach(second)), first & second)


@kernel
def covers(s: Search, wide: int, range_: int) -> bool:
    """Whether a clause with the range `range_` keeps it after using one with the range `wide`."""
    if range_ & ~wide & SYMMETRIC:
        return False
    if (wide | range_) & TABLED:
        return range_ & ~wide & _SET == 0
    if s.mapping.scale:
        return (meet(s, wide, range_) ^ range_) & ~FLAGS == 0
    if down(wide) < down(range_) or up(wide) < up(range_):
        return False
    return reach(wide) <= reach(range_) or s.mapping.horizon - reach(wide) >= up(range_)


@kernel
def instantiate(s: Search, literal: int, index: int) -> int:
    """The literal in instantiation `index`, given the literal in instantiation 0."""
    if index and s.mapping.width:
        return s.mapping.table[index * s.mapping.width + literal]
    return literal + index * s.mapping.steps[literal >> 1] if index else literal


@kernel
def lowest(s: Search, literal: int, index: int) -> int:
    """The inverse of `instantiate`."""
    distance = index * s.mapping.steps[literal >> 1]
    return literal - (distance // (index + 1) if s.mapping.scale else distance)


@kernel
def image_range(s: Search, range_: int, direction: int) -> int:
    """It is fixed at today's horizon, as the symmetry is known to hold no further."""
    if range_ & TABLED and direction:
        return range_ & ~PLAIN & ~_OWN_ROW
    below, above = down(range_), up_within(range_, s.mapping.horizon)
    if direction < 0:
        below, above = above, below
    elif direction == 0:
        below = above = 0
    return pack(below, above, 0, range_ & ~PLAIN)


@kernel
def is_evenly_spaced(s: Search) -> bool:
    """Whether instantiation i + 1 of a literal is instantiation i of its successor."""
    return not s.mapping.scale and not s.mapping.width


@kernel
def along(s: Search, literal: int, distance: int) -> int:
    """Under a glide: the literal so far up its chain, which may end before that."""
    return literal + distance * s.mapping.steps[literal >> 1]


@kernel
def steps_between(s: Search, literal: int, other: int) -> int:
    """The inverse of `along`."""
    return (other - literal) // s.mapping.steps[literal >> 1]


@kernel
def stays_put(s: Search, literal: int) -> bool:
    return not s.mapping.steps[literal >> 1]


@kernel
def neighbour(s: Search, literal: int, distance: int) -> int:
    """As `along`, but 0 where no other literal of the chain is there."""
    other = along(s, literal, distance)
    if other == literal or not 1 < other < 2 * len(s.mapping.steps):
        return 0
    return other if s.mapping.steps[other >> 1] == s.mapping.steps[literal >> 1] else 0


@kernel
def are_in_step(s: Search, literal: int, other: int) -> bool:
    """Whether whole steps lead from one variable to the other."""
    return ((other >> 1) - (literal >> 1)) % (s.mapping.steps[literal >> 1] >> 1) == 0


def instantiate_all(literals: Ints, indices: ArrayLike, steps: Ints) -> Ints:
    """`instantiate` for arrays."""
    return literals + np.asarray(indices) * steps[literals >> 1]


def pack_ranges(below: ArrayLike, above: ArrayLike, frame: ArrayLike, symmetric: ArrayLike) -> Ints:
    """`pack` for the arrays of input clauses."""
    packed = np.asarray(symmetric, np.int64) * SYMMETRIC | PLAIN
    for place, field in enumerate((below, above, frame)):
        packed = packed | np.asarray(field, np.int64) << place * BITS
    return packed


def pack_rows(rows: Ints, symmetric: ArrayLike) -> Ints:
    """The same under a table, from a bit for each row."""
    return pack_ranges(0, 0, 0, symmetric) | TABLED | rows.astype(np.int64) << _SET_SHIFT
