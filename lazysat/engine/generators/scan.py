"""Scan the parked generators, 64 instantiations a word, and wake those that are unit or false."""

from lazysat.engine.ranges import WORD, bits_below, instantiate, is_scanned_by_words, mask
from lazysat.engine.ranges.glide import along
from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import Bucket, Parked, State
from lazysat.engine.store.trail import current_level
from lazysat.engine.store.watchers import count_bytes
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import lowest_bit, nanoseconds, without_lowest_bit, words_in, wrap

_VARIABLES_PER_INTERVAL = 500
BLOCKERS = 8  # enough to rule most generators out; the test has no branch, so more cost little
PARKED_BYTES = 4 * (words_in(Parked) + BLOCKERS)


@kernel
def park(s: State, generator: int, bucket_number: int) -> None:
    s.generators.buckets.resize(max(len(s.generators.buckets), bucket_number + 1))
    bucket, head = s.generators.buckets[bucket_number], header(s, generator)
    clause, margin = literals(s, generator), s.mapping.margin
    for first in range(0, head.cells, WORD):
        parked = bucket.parked.push_zero()
        parked.generator, parked.first = generator, first
        count_bytes(s, PARKED_BYTES)
        parked.outside = ~bits_below(head.cells - margin - first) | bits_below(margin - first)
        for place in range(BLOCKERS):  # literal 0 is false in every mask
            blocker = instantiate(s.mapping, clause[place], first) if place < len(clause) else 0
            bucket.blockers.push(blocker if blocker < len(s.trail.values) else 0)


@kernel
def scan_gap(s: State) -> int:
    """A scan reads every variable, so a large formula is scanned more rarely."""
    return s.options.scan_interval * (1 + len(s.trail.variables) // _VARIABLES_PER_INTERVAL)


@kernel
def scan_due(s: State) -> bool:
    if s.schedule.full_scan:
        return current_level(s) >= len(s.assumptions) - 1
    if s.count.conflicts < s.schedule.scan or not len(s.generators.buckets):
        return False
    return current_level(s) <= s.options.scan_depth * s.analysis.mean_level


@kernel
def _fill_masks(s: State) -> None:
    """A literal's mask is its successor's, shifted. A literal in no chain fills its own."""
    s.generators.masks.resize(len(s.trail.values))
    masks, values = s.generators.masks.span(), s.trail.values.span()
    for literal in range(len(values) - 1, 1, -1):
        successor, true = along(s.mapping, literal, 1), values[literal] > 0
        if successor == literal:
            masks[literal] = 0 - true
        elif successor < len(values):
            masks[literal] = masks[successor] << 1 | true
        else:
            masks[literal] = true
    masks[1] = -1
    s.work += len(values) >> 1


@kernel
def _asleep_by_words(s: State, clause: Span[Int32], first: int, two: int) -> int:
    """Set the bit of each instantiation that has a true literal, or two that are not false."""
    masks, one = s.generators.masks.span(), 0
    for stored in clause:
        literal = instantiate(s.mapping, stored, first)
        not_false = ~masks[literal ^ 1]
        two |= one & not_false | masks[literal]
        one |= not_false
        if two == -1:
            break
    return two


@kernel
def _asleep_one_by_one(s: State, clause: Span[Int32], first: int, two: int) -> int:
    """The same for a scale, under which a literal's instantiations are not evenly spaced."""
    waiting = ~two
    while waiting:
        bit, weight = lowest_bit(waiting), 0
        waiting = without_lowest_bit(waiting)
        for stored in clause:
            weight += s.trail.values[instantiate(s.mapping, stored, first + bit)] + 1
            if weight > 1:
                two |= wrap(1 << bit)
                break
    return two


@kernel
def _wake(s: State, parked: Parked) -> None:
    generator, first = parked.generator, parked.first
    outside = ~mask(s.mapping, header(s, generator).range, first)
    if not is_scanned_by_words(s.mapping) or outside == -1:
        awake = ~_asleep_one_by_one(s, literals(s, generator), first, outside)
    else:
        awake = ~_asleep_by_words(s, literals(s, generator), first, outside)
    while awake:
        s.watches.pending.push(reason_for(generator, first + lowest_bit(awake)))
        awake = without_lowest_bit(awake)
    s.work += 8


@kernel
def _scan_bucket(s: State, bucket: Bucket) -> None:
    masks, blockers, at = s.generators.masks.span(), bucket.blockers.span(), 0
    for parked in bucket.parked.span():
        one, two = 0, parked.outside
        for literal in blockers.part(at, BLOCKERS):
            not_false = ~masks[literal ^ 1]
            two |= one & not_false | masks[literal]
            one |= not_false
        if two != -1 or not is_scanned_by_words(s.mapping):
            _wake(s, parked)
        at += BLOCKERS
    s.work += len(bucket.parked)


@kernel
def scan_parked(s: State) -> None:
    """Call at a fixpoint. What it wakes is pending, and the next propagation attaches it."""
    start = nanoseconds()
    _fill_masks(s)
    s.count.scans += 1
    buckets = WORD if s.schedule.full_scan else lowest_bit(s.count.scans) + 1
    s.schedule.full_scan = False
    for number in range(min(buckets, len(s.generators.buckets))):
        _scan_bucket(s, s.generators.buckets[number])
    s.count.woken += len(s.watches.pending)
    s.schedule.scan = s.count.conflicts + scan_gap(s)
    s.count.overhead += (nanoseconds() - start) * 1e-9
