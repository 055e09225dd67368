"""The range under a glide: an unbroken run of shifts. A literal's instantiations are its chain.

- `down` instantiations lie below the clause.
- `up` lie above it at most; UNBOUNDED if only the horizon limits them.
- `reach` is the highest frame that its repeating antecedents touch, or 0 if it has none.
"""

from lazysat.engine.ranges.mapping import FLAGS, GLIDE, MappingState
from lazysat.jit import kernel

BITS = 20
UNBOUNDED = (1 << BITS) - 1


@kernel
def pack(below: int, above: int, frame: int, flags: int) -> int:
    return below | above << BITS | frame << 2 * BITS | flags & FLAGS


@kernel
def down(range_: int) -> int:
    return range_ & UNBOUNDED


@kernel
def up(range_: int) -> int:
    return range_ >> BITS & UNBOUNDED


@kernel
def reach(range_: int) -> int:
    return range_ >> 2 * BITS & UNBOUNDED


@kernel
def up_within(range_: int, horizon: int) -> int:
    return min(up(range_), horizon - reach(range_)) if reach(range_) else up(range_)


@kernel
def shifted(range_: int, distance: int) -> int:
    """The range of the instantiation that lies `distance` above."""
    assert -down(range_) <= distance <= up(range_)
    above = UNBOUNDED if up(range_) == UNBOUNDED else up(range_) - distance
    frame = reach(range_) + distance if reach(range_) else 0
    return pack(down(range_) + distance, above, frame, range_)


@kernel
def meet(first: int, second: int) -> int:
    below, above = min(down(first), down(second)), min(up(first), up(second))
    return pack(below, above, max(reach(first), reach(second)), first & second)


@kernel
def covers(m: MappingState, wide: int, range_: int) -> bool:
    if down(wide) < down(range_) or up(wide) < up(range_):
        return False
    return reach(wide) <= reach(range_) or m.horizon - reach(wide) >= up(range_)


@kernel
def image_range(m: MappingState, range_: int, direction: int) -> int:
    """It is fixed at today's horizon, as the symmetry is known to hold no further."""
    below, above = down(range_), up_within(range_, m.horizon)
    return pack(below, above, 0, range_) if direction > 0 else pack(above, below, 0, range_)


# Chains. What works along them asks `has_chain`, and so does nothing under a scale or maps.


@kernel
def has_chain(m: MappingState, literal: int) -> bool:
    return (m.kind == GLIDE or m.pitch > 0) and m.steps[literal >> 1] != 0


@kernel
def has_runs(m: MappingState, literal: int) -> bool:
    """Whether any stretch of its chain is a range. A grid's chain runs through all its rows."""
    return has_chain(m, literal) and not m.pitch


@kernel
def along(m: MappingState, literal: int, distance: int) -> int:
    """The literal so far up its chain, which may end before that."""
    return literal + distance * m.steps[literal >> 1]


@kernel
def steps_between(m: MappingState, literal: int, other: int) -> int:
    """The inverse of `along`."""
    return (other - literal) // m.steps[literal >> 1]


@kernel
def neighbour(m: MappingState, literal: int, distance: int) -> int:
    """As `along`, but 0 where no other literal of the chain is there."""
    other = along(m, literal, distance)
    if not has_chain(m, literal) or other == literal or not 1 < other < 2 * len(m.steps):
        return 0
    return other if m.steps[other >> 1] == m.steps[literal >> 1] else 0


@kernel
def are_in_step(m: MappingState, literal: int, other: int) -> bool:
    """Whether whole steps lead from one variable to the other."""
    return ((other >> 1) - (literal >> 1)) % (m.steps[literal >> 1] >> 1) == 0
