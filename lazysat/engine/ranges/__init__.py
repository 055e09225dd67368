"""Ranges: the maps under which a clause stays implied. A range is one word.

A clause's instantiations have *indices*, from 0, and a range may have holes among them. Each kind
of range has a file here, and this file is the only one that asks which kind a mapping has.
"""

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.ranges import box, glide, scale, table, torus
from lazysat.engine.ranges.mapping import (
    BOX,
    FLAGS,
    GLIDE,
    PLAIN,
    SCALE,
    SYMMETRIC,
    TABLE,
    TORUS,
    MappingState,
)
from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.jit.machine import bit_count, bit_length, lowest_bit
from lazysat.model.arrays import Ints
from lazysat.model.limits import SIDE_BITS
from lazysat.model.map_table import Shape

WORD = 64


def describe(m: MappingState, shape: Shape) -> None:
    """All but its steps, which grow with the variables."""
    m.kind = SCALE if shape.scales else GLIDE
    if shape.table is not None:
        m.kind = TABLE
        table.lay_out(m, shape.table)
    elif (grid := shape.grid) is not None:
        m.kind, m.grid_rows, m.grid_columns = TORUS if grid.wrap else BOX, grid.rows, grid.columns
        m.pitch = grid.columns * (1 + grid.wrap)
        if grid.wrap:
            torus.lay_out(m, grid, shape.first_variable)


def packed(m: MappingState, below: ArrayLike, above: ArrayLike, symmetric: ArrayLike) -> Ints:
    """The ranges of input clauses, as `mappings` reads them."""
    low, high, flags = (np.asarray(part, np.int64) for part in (below, above, symmetric))
    shift = {TABLE: table.SET_SHIFT, BOX: 2 * SIDE_BITS, TORUS: torus.BITS}.get(m.kind, glide.BITS)
    return flags * SYMMETRIC | PLAIN | low | high << shift


@kernel
def instantiate(m: MappingState, literal: int, index: int) -> int:
    """The literal in instantiation `index`, given the literal in instantiation 0."""
    if not index or m.kind < TABLE:
        return glide.along(m, literal, index) if index else literal
    if m.kind == TORUS:
        return torus.instantiate(m, literal, index)
    return m.table[index * m.width + literal]


@kernel
def lowest(m: MappingState, literal: int, own: int) -> int:
    """The literal in instantiation 0, given that of a clause and its `own_index`."""
    distance = own * m.steps[literal >> 1]
    return literal - (distance // (own + 1) if m.kind == SCALE else distance)


@kernel
def own_index(m: MappingState, range_: int) -> int:
    """Which instantiation the clause is, once it is stored as a generator."""
    if m.kind < BOX:
        return glide.down(range_)
    return box.own_index(m, range_) if m.kind == BOX else 0


@kernel
def logged_index(m: MappingState, range_: int) -> int:
    """Which instantiation of the log's record the clause is."""
    if m.kind < TABLE:
        return own_index(m, range_)
    return range_ & (table.OWN_ROW if m.kind == TABLE else torus.OWN_INDEX)


@kernel
def cited_index(m: MappingState, index: int, own: int, target: int, direction: int) -> int:
    """What an antecedent's index becomes, when the clause moves from its own index to the target.

    The direction is 1, but for the source of an image.
    """
    if m.kind == TABLE:
        return m.products[index * m.rows + target]
    if m.kind in (BOX, TORUS) and direction and (m.kind == TORUS or direction != 1):
        columns, rows = target % m.pitch - own % m.pitch, target // m.pitch - own // m.pitch
        columns, rows = box.turned(direction, columns, rows)
        if m.kind == TORUS:
            return torus.shifted(m, index, columns, rows)
        return index + rows * m.pitch + columns
    if m.kind == SCALE and direction:
        return (index + 1) * (target + 1) // (own + 1) - 1
    return index + direction * (target - own)


@kernel
def moves(m: MappingState, range_: int) -> bool:
    """Whether it holds more than the clause."""
    if m.kind < BOX:
        return range_ & (1 << 2 * glide.BITS) - 1 != 0
    others = ~FLAGS if m.kind == BOX else table.SET if m.kind == TABLE else torus.WHOLE
    return range_ & others != 0


@kernel
def is_repeating(m: MappingState, range_: int) -> bool:
    """Whether it depends on the horizon."""
    return m.kind == GLIDE and glide.reach(range_) != 0


@kernel
def stays_put(m: MappingState, literal: int) -> bool:
    """Whether all its instantiations are itself. It then has no row."""
    return m.kind != TABLE and not m.steps[literal >> 1]


@kernel
def has_positions(m: MappingState) -> bool:
    """Whether instantiation i lies i positions above the lowest."""
    return m.kind in (GLIDE, BOX)


@kernel
def _sides(m: MappingState, range_: int) -> tuple[int, int]:
    """On a grid or a torus: its width and its height."""
    if m.kind == BOX:
        return box.sides(range_)
    return (m.grid_columns, m.grid_rows) if range_ & torus.WHOLE else (1, 1)


@kernel
def end_at(m: MappingState, range_: int, horizon: int) -> int:
    """The index after the last, at this horizon."""
    if m.kind == TABLE:
        return bit_length(table.rows_in(range_))
    if m.pitch:
        width, height = _sides(m, range_)
        return (height - 1) * m.pitch + width
    return max(glide.down(range_) + glide.up_within(range_, horizon) + 1, 0)


@kernel
def end_index(m: MappingState, range_: int) -> int:
    return end_at(m, range_, m.horizon)


@kernel
def bits_below(count: int) -> int:
    return ~(-1 << max(count, 0)) if count < WORD else -1


@kernel
def _without_holes(m: MappingState, range_: int, first: int) -> int:
    if m.kind == TABLE:
        return table.rows_in(range_) >> min(first, WORD - 1)
    if not m.pitch:
        return -1
    bits = 0
    for start in range(-(first % m.pitch), WORD, m.pitch):
        bits |= bits_below(start + _sides(m, range_)[0]) & ~bits_below(start)
    return bits


@kernel
def mask(m: MappingState, range_: int, first: int) -> int:
    """A bit for each of the 64 indices from `first` on that the search may use."""
    window = bits_below(end_index(m, range_) - m.margin - first) & ~bits_below(m.margin - first)
    return _without_holes(m, range_, first) & window


@kernel
def contains(m: MappingState, range_: int, index: int) -> bool:
    return index >= 0 and mask(m, range_, index) & 1 != 0


@kernel
def next_index(m: MappingState, range_: int, first: int) -> int:
    """The first from this one on that it contains, or -1."""
    for start in range(first, end_index(m, range_), WORD):
        if mask(m, range_, start):
            return start + lowest_bit(mask(m, range_, start))
    return -1


@kernel
def count_below(m: MappingState, range_: int, index: int) -> int:
    """How many of its indices are lower. Users count them so, without the holes."""
    if m.kind == TABLE:
        return bit_count(table.rows_in(range_) & bits_below(index))
    if m.pitch:
        width = _sides(m, range_)[0]
        return index // m.pitch * width + min(index % m.pitch, width)
    return index


@kernel
def row_length(m: MappingState, range_: int) -> int:
    """Its instantiations in one row of a grid, or else all of them."""
    return _sides(m, range_)[0] if m.pitch else count(m, range_)


@kernel
def stated_index(m: MappingState, index: int) -> int:
    """As a proof has it."""
    return count_below(m, torus.WHOLE, index) if m.kind == TORUS else index


@kernel
def has_stated_ranges(m: MappingState) -> bool:
    """Whether a proof must state the premises' ranges, since no one range is the largest."""
    return m.kind == BOX


@kernel
def count(m: MappingState, range_: int) -> int:
    return count_below(m, range_, end_index(m, range_))


@kernel
def as_checked(m: MappingState, range_: int) -> int:
    """As the checker has it: a count of instantiations, a bit for each map, or a box's sides."""
    if m.pitch:
        width, height = _sides(m, range_)
        return width | height - 1 << 32
    return table.rows_in(range_) if m.kind == TABLE else end_index(m, range_)


@kernel
def seen_from(m: MappingState, range_: int, clause: Span[Int32], index: int) -> int:
    """The range of this instantiation. `clause` is instantiation 0."""
    if m.kind == TABLE:
        return table.seen_from(m, range_, clause, index) if index else range_
    if m.kind < BOX:
        return glide.shifted(range_, index - glide.down(range_))
    return box.seen_from(m, range_, index) if m.kind == BOX else range_ | index


@kernel
def meet(m: MappingState, first: int, second: int) -> int:
    if m.kind == TABLE:
        return first & second & ~table.OWN_ROW
    if m.pitch:
        return box.meet(first, second) if m.kind == BOX else first & second & ~torus.OWN_INDEX
    return scale.meet(first, second) if m.kind == SCALE else glide.meet(first, second)


@kernel
def covers(m: MappingState, wide: int, range_: int) -> bool:
    """Whether a clause with the range `range_` keeps it after using one with the range `wide`."""
    if range_ & ~wide & SYMMETRIC:
        return False
    if m.kind == TABLE:
        return range_ & ~wide & table.SET == 0
    if m.pitch:
        return box.covers(wide, range_) if m.kind == BOX else range_ & ~wide & torus.WHOLE == 0
    if m.kind == SCALE:
        return (scale.meet(wide, range_) ^ range_) & ~FLAGS == 0
    return glide.covers(m, wide, range_)


@kernel
def image_range(m: MappingState, range_: int, direction: int) -> int:
    """The symmetry commutes with the mapping (1), reverses it (-1), turns a grid, or none (0)."""
    if not direction:
        return range_ & SYMMETRIC
    if m.kind == TABLE:
        return range_ & ~PLAIN & ~table.OWN_ROW
    if m.kind == TORUS:
        return range_ & ~PLAIN & ~torus.OWN_INDEX
    if m.kind == BOX:
        return box.image_range(range_ & ~PLAIN, direction)
    return glide.image_range(m, range_ & ~PLAIN, direction)


@entry
def _instantiate_all(
    m: MappingState, range_: int, clause: Span[Int32], rank: int, out: Span[Int32]
) -> None:
    index = rank
    for place in range(len(out)):
        while count_below(m, range_, index + 1) <= rank + place // len(clause):
            index += 1
        out[place] = instantiate(m, clause[place % len(clause)], index)


def instantiations(m: MappingState, range_: int, clause: list[int], ranks: range) -> Ints:
    """A row for each. A rank counts those that lie below, and `clause` is instantiation 0."""
    rows = np.empty((len(ranks), len(clause)), np.int32)
    _instantiate_all(m, range_, span(clause, np.int32), ranks.start, span(rows, np.int32))
    return rows
