"""Ranges: the maps under which a clause stays implied. A range is one word.

A clause's instantiations have *indices*, from 0, and a range may have holes among them. Each kind
of range has a file here, and this file is the only one that asks which kind a mapping has.
"""

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.ranges import glide, scale, table
from lazysat.engine.ranges.mapping import FLAGS, GLIDE, PLAIN, SCALE, SYMMETRIC, TABLE, MappingState
from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.jit.machine import bit_count, bit_length, lowest_bit
from lazysat.model.arrays import Ints
from lazysat.model.map_table import MapTable

WORD = 64


def describe(m: MappingState, scales: bool, maps: MapTable | None) -> None:
    """All but its steps, which grow with the variables."""
    m.kind = TABLE if maps is not None else SCALE if scales else GLIDE
    if maps is not None:
        table.lay_out(m, maps)


def packed(m: MappingState, below: ArrayLike, above: ArrayLike, symmetric: ArrayLike) -> Ints:
    """The ranges of input clauses, as `mappings` reads them."""
    low, high, flags = (np.asarray(part, np.int64) for part in (below, above, symmetric))
    return (
        flags * SYMMETRIC
        | PLAIN
        | low
        | high << (table.SET_SHIFT if m.kind == TABLE else glide.BITS)
    )


@kernel
def instantiate(m: MappingState, literal: int, index: int) -> int:
    """The literal in instantiation `index`, given the literal in instantiation 0."""
    if index and m.kind == TABLE:
        return m.table[index * m.width + literal]
    return glide.along(m, literal, index) if index else literal


@kernel
def lowest(m: MappingState, literal: int, own: int) -> int:
    """The literal in instantiation 0, given that of a clause and its `own_index`."""
    distance = own * m.steps[literal >> 1]
    return literal - (distance // (own + 1) if m.kind == SCALE else distance)


@kernel
def own_index(m: MappingState, range_: int) -> int:
    """Which instantiation the clause is, once it is stored as a generator."""
    return 0 if m.kind == TABLE else glide.down(range_)


@kernel
def logged_index(m: MappingState, range_: int) -> int:
    """Which instantiation of the log's record the clause is."""
    return range_ & table.OWN_ROW if m.kind == TABLE else glide.down(range_)


@kernel
def cited_index(m: MappingState, index: int, own: int, target: int, direction: int) -> int:
    """What an antecedent's index becomes, when the clause moves from its own index to the target.

    The direction is 1, but for the source of an image.
    """
    if m.kind == TABLE:
        return m.products[index * m.rows + target]
    if m.kind == SCALE and direction:
        return (index + 1) * (target + 1) // (own + 1) - 1
    return index + direction * (target - own)


@kernel
def moves(m: MappingState, range_: int) -> bool:
    """Whether it holds more than the clause."""
    return range_ & (table.SET if m.kind == TABLE else (1 << 2 * glide.BITS) - 1) != 0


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
    return m.kind == GLIDE


@kernel
def end_at(m: MappingState, range_: int, horizon: int) -> int:
    """The index after the last, at this horizon."""
    if m.kind == TABLE:
        return bit_length(table.rows_in(range_))
    return max(glide.down(range_) + glide.up_within(range_, horizon) + 1, 0)


@kernel
def end_index(m: MappingState, range_: int) -> int:
    return end_at(m, range_, m.horizon)


@kernel
def bits_below(count: int) -> int:
    return ~(-1 << max(count, 0)) if count < WORD else -1


@kernel
def _whole_mask(m: MappingState, range_: int, first: int) -> int:
    if m.kind == TABLE:
        return table.rows_in(range_) >> min(first, WORD - 1)
    return bits_below(end_index(m, range_) - first)


@kernel
def mask(m: MappingState, range_: int, first: int) -> int:
    """A bit for each of the 64 indices from `first` on that the search may use."""
    window = bits_below(end_index(m, range_) - m.margin - first) & ~bits_below(m.margin - first)
    return _whole_mask(m, range_, first) & window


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
    return index


@kernel
def count(m: MappingState, range_: int) -> int:
    return count_below(m, range_, end_index(m, range_))


@kernel
def as_checked(m: MappingState, range_: int) -> int:
    """As the checker has it: a count of instantiations or, under maps, a bit for each."""
    return table.rows_in(range_) if m.kind == TABLE else end_index(m, range_)


@kernel
def seen_from(m: MappingState, range_: int, clause: Span[Int32], index: int) -> int:
    """The range of this instantiation. `clause` is instantiation 0."""
    if m.kind == TABLE:
        return table.seen_from(m, range_, clause, index) if index else range_
    return glide.shifted(range_, index - glide.down(range_))


@kernel
def meet(m: MappingState, first: int, second: int) -> int:
    if m.kind == TABLE:
        return first & second & ~table.OWN_ROW
    return scale.meet(first, second) if m.kind == SCALE else glide.meet(first, second)


@kernel
def covers(m: MappingState, wide: int, range_: int) -> bool:
    """Whether a clause with the range `range_` keeps it after using one with the range `wide`."""
    if range_ & ~wide & SYMMETRIC:
        return False
    if m.kind == TABLE:
        return range_ & ~wide & table.SET == 0
    if m.kind == SCALE:
        return (scale.meet(wide, range_) ^ range_) & ~FLAGS == 0
    return glide.covers(m, wide, range_)


@kernel
def image_range(m: MappingState, range_: int, direction: int) -> int:
    """The symmetry commutes with the mapping (1), reverses it (-1), or does neither (0)."""
    if not direction:
        return range_ & SYMMETRIC
    if m.kind == TABLE:
        return range_ & ~PLAIN & ~table.OWN_ROW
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
