"""The range on a grid: a box of shifts. The word has its four bounds, as seen from the clause.

Instantiation 0 lies in the first row and column of the box. An index is the cells to shift by, so
literals move as under a glide, and the range has a hole at the end of each row.
"""

from lazysat.engine.ranges.mapping import FLAGS, MappingState
from lazysat.jit import kernel
from lazysat.model.limits import SIDE_BITS

LEFT, BELOW, RIGHT = range(3)  # and then above
_MOST = (1 << SIDE_BITS) - 1
_TOPS = sum(1 << SIDE_BITS * side + SIDE_BITS - 1 for side in range(4))  # no bound has this bit


@kernel
def bound(range_: int, side: int) -> int:
    return range_ >> SIDE_BITS * side & _MOST


@kernel
def own_index(m: MappingState, range_: int) -> int:
    return bound(range_, BELOW) * m.pitch + bound(range_, LEFT)


@kernel
def sides(range_: int) -> tuple[int, int]:
    """Its width and its height."""
    both = range_ + (range_ >> 2 * SIDE_BITS & ~(-1 << 2 * SIDE_BITS))
    return bound(both, LEFT) + 1, bound(both, BELOW) + 1


@kernel
def seen_from(m: MappingState, range_: int, index: int) -> int:
    row = index // m.pitch
    moved = (index - row * m.pitch | row << SIDE_BITS) - (range_ & ~(-1 << 2 * SIDE_BITS))
    return range_ + moved - (moved << 2 * SIDE_BITS)


@kernel
def _at_least(first: int, second: int) -> int:
    """For each of the four bounds, its top bit if the first's is no less."""
    return (first & ~FLAGS | _TOPS) - (second & ~FLAGS) & _TOPS


@kernel
def meet(first: int, second: int) -> int:
    tops = _at_least(first, second)
    from_second = tops - (tops >> SIDE_BITS - 1)
    return (first & ~from_second | second & from_second) & ~FLAGS | first & second & FLAGS


@kernel
def covers(wide: int, range_: int) -> bool:
    return _at_least(wide, range_) == _TOPS


@kernel
def turned(direction: int, columns: int, rows: int) -> tuple[int, int]:
    """The shift of a source that gives this shift of its image. `model/grid.py` has the turns."""
    if abs(direction) > 2:
        columns, rows = rows, columns
    columns = -columns if direction % 2 == 0 else columns
    return (columns, rows) if direction > 0 else (-columns, -rows)


@kernel
def image_range(range_: int, direction: int) -> int:
    image = range_ & FLAGS
    for side in range(4):
        outward = 1 if side >= RIGHT else -1
        columns, rows = turned(direction, outward * (1 - side % 2), outward * (side % 2))
        source = (BELOW if rows else LEFT) + (RIGHT if columns + rows > 0 else LEFT)
        image |= bound(range_, source) << SIDE_BITS * side
    return image
