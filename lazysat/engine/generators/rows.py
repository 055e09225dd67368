"""Keep the scan's bit rows up to date with the trail. `ranges/rows.py` has their layout."""

from lazysat.engine.ranges import stays_put
from lazysat.engine.ranges.mapping import Rows
from lazysat.engine.store.state import State
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.algorithms import scramble, sort


@kernel
def has_row(s: State, literal: int) -> bool:
    """A small call may have made its variable since the rows were laid out."""
    return literal < len(s.generators.rows.addresses) and not stays_put(s.mapping, literal)


@kernel
def _flip(rows: Rows, literal: int) -> int:
    """Gives the work."""
    octets, start = rows.octets.span(), rows.starts[literal >> 1]
    places, sign = rows.places.part(start, rows.starts[(literal >> 1) + 1] - start), literal & 1
    for place in places:
        own = place ^ 8 * sign * rows.half
        for copy in range(rows.copies):
            octets[copy * rows.copy_bytes + (own - copy >> 3)] ^= 1 << (own - copy & 7)
    return len(places) * rows.copies >> 2


@kernel
def follow_trail(s: State) -> None:
    """Each bucket learns at which positions literals have become false."""
    rows, trail = s.generators.rows, s.trail
    while len(rows.followed) > trail.row_head:
        s.work += 1 + _flip(rows, rows.followed.pop())
    low, high = len(rows.positions), 0
    for true in trail.literals.part(trail.row_head, len(trail.literals) - trail.row_head):
        false = true ^ 1 if true < len(rows.addresses) else 0
        rows.followed.push(false)
        rows.falsified[rows.kinds[false]] += 1
        low, high = min(low, rows.positions[false >> 1]), max(high, rows.positions[false >> 1])
        s.work += 1 + _flip(rows, false)
    trail.row_head = len(trail.literals)
    for bucket in s.generators.buckets:
        bucket.low, bucket.high = min(bucket.low, low), max(bucket.high, high)


@kernel
def put_seldom_false_first(s: State, clause: Span[Int32]) -> None:
    """Those rule the most instantiations out. Literals of one kind are scattered."""
    rows, keys = s.generators.rows, s.generators.keys
    keys.clear()
    for literal in clause:
        rank = rows.falsified[rows.kinds[literal]] if has_row(s, literal) else 0
        keys.push((rank * (64 + (scramble(literal) & 15)) >> 6) % (1 << 31) << 32 | literal)
    sort(keys.span())
    for place in range(len(clause)):
        clause[place] = keys[place] & 0xFFFFFFFF
    s.work += 2 * len(clause)
