"""A range, packed in one word: the maps under which a clause stays implied.

The instantiations of a clause form a row, and a range is the clause's view of that row:

- `down` instantiations lie below it. Under a scale, down + 1 is the paper's gcd.
- `up` lie above it at most; UNBOUNDED if only the horizon limits them.
- `reach` is the highest frame that its repeating antecedents touch, or 0 if it has none.
- SYMMETRIC is the paper's bit. PLAIN says that no e-clause was used, for the statistics alone.
"""

from lazysat.engine.store.state import Search
from lazysat.native import kernel

BITS = 20
UNBOUNDED = (1 << BITS) - 1
SYMMETRIC = 1 << 60
PLAIN = 1 << 61
FLAGS = SYMMETRIC | PLAIN
STRAY = PLAIN


@kernel
def pack(below: int, above: int, frame: int, flags: int) -> int:
    return below | above << BITS | frame << 2 * BITS | flags & FLAGS


@kernel
def down(bounds: int) -> int:
    return bounds & UNBOUNDED


@kernel
def up(bounds: int) -> int:
    return bounds >> BITS & UNBOUNDED


@kernel
def reach(bounds: int) -> int:
    return bounds >> 2 * BITS & UNBOUNDED


@kernel
def up_within(bounds: int, horizon: int) -> int:
    return min(up(bounds), horizon - reach(bounds)) if reach(bounds) else up(bounds)


@kernel
def last_index(s: Search, bounds: int) -> int:
    return down(bounds) + up_within(bounds, s.mapping.horizon)


@kernel
def inner_indices(s: Search, bounds: int) -> tuple[int, int]:
    """The first index of the row that the search may use, and the one after the last."""
    return s.mapping.margin, last_index(s, bounds) + 1 - s.mapping.margin


@kernel
def moves(bounds: int) -> bool:
    return down(bounds) + up(bounds) > 0


@kernel
def shifted(bounds: int, distance: int) -> int:
    """The range of the instantiation that lies `distance` above."""
    above = UNBOUNDED if up(bounds) == UNBOUNDED else up(bounds) - distance
    frame = reach(bounds) + distance if reach(bounds) else 0
    return pack(down(bounds) + distance, above, frame, bounds)


@kernel
def _multiples(bounds: int, divisor: int) -> int:
    """How many multiples of c / divisor a scale range allows, for a divisor of its own."""
    return (down(bounds) + 1 + up(bounds)) * divisor // (down(bounds) + 1)


@kernel
def meet(s: Search, first: int, second: int) -> int:
    if s.mapping.scale:
        divisor, rest = down(first) + 1, down(second) + 1
        while rest:
            divisor, rest = rest, divisor % rest
        count = min(_multiples(first, divisor), _multiples(second, divisor))
        return pack(divisor - 1, count - divisor, 0, first & second)
    below, above = min(down(first), down(second)), min(up(first), up(second))
    return pack(below, above, max(reach(first), reach(second)), first & second)


@kernel
def covers(s: Search, wide: int, bounds: int) -> bool:
    """Whether a clause with the range `bounds` keeps it after using one with the range `wide`."""
    if bounds & ~wide & SYMMETRIC:
        return False
    if s.mapping.scale:
        return (meet(s, wide, bounds) ^ bounds) & ~FLAGS == 0
    if down(wide) < down(bounds) or up(wide) < up(bounds):
        return False
    return reach(wide) <= reach(bounds) or s.mapping.horizon - reach(wide) >= up(bounds)


@kernel
def instantiate(s: Search, literal: int, index: int) -> int:
    """The literal in instantiation `index`, given the literal in instantiation 0."""
    return literal + index * s.mapping.steps[literal >> 1] if index else literal


@kernel
def lowest(s: Search, literal: int, index: int) -> int:
    """The inverse of `instantiate`."""
    distance = index * s.mapping.steps[literal >> 1]
    return literal - (distance // (index + 1) if s.mapping.scale else distance)
