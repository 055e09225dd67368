"""Scan the parked generators, and wake the instantiations that are unit or false.

One load gives the values of a literal in 256 instantiations. A first pass reads a few literals of
each generator, its *blockers*, with no branch. That rules nearly all out, and a second pass reads
the others until no instantiation is left.
"""

from lazysat.engine.generators.rows import follow_trail, has_row
from lazysat.engine.generators.worth import share_out, size_class
from lazysat.engine.ranges import WORD, end_at, has_positions, instantiate, mask
from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import PARKED_WORDS, Bucket, State
from lazysat.engine.store.trail import current_level
from lazysat.engine.store.watchers import count_bytes
from lazysat.jit import Span, kernel
from lazysat.jit.machine import lowest_bit, nanoseconds, without_lowest_bit
from lazysat.jit.vectors import BYTES, WIDTH, has_any, load_bits, without, word_of

# A parked generator's words: itself, the class of its size, its end, the lowest and the highest
# position of its instantiation 0, where the addresses of its tail lie, and those of its blockers.
_CLASS, _END, _LOW, _HIGH, _TAIL, _TAIL_END, _FIRST_BLOCKER = range(1, 8)
BLOCKERS, _BLOCK = PARKED_WORDS - _FIRST_BLOCKER, 8
_FAR = 1 << 30


@kernel
def park(s: State, generator: int, bucket_number: int) -> None:
    rows, buckets = s.generators.rows, s.generators.buckets
    buckets.resize(max(len(buckets), bucket_number + 1))
    parked, tails = buckets[bucket_number].parked, buckets[bucket_number].tails
    end = end_at(s.mapping, header(s, generator).range, s.mapping.room)
    start, tail, low, high = len(parked), len(tails), _FAR, 0
    parked.push(generator, size_class(header(s, generator).size), end, 0, 0, tail, 0)
    for literal in literals(s, generator):
        if literal < len(rows.addresses) and (has_row(s, literal) or end == 1):
            position = rows.positions[literal >> 1]
            low, high = min(low, position), max(high, position)
            (parked if len(parked) < start + PARKED_WORDS else tails).push(rows.addresses[literal])
    parked.resize(start + PARKED_WORDS)  # address 0 has ones
    tails.resize(len(tails) + -len(tails) % _BLOCK)
    is_local = has_positions(s.mapping) and end > WIDTH
    parked[start + _LOW], parked[start + _HIGH] = (low, high) if is_local else (-_FAR, _FAR)
    parked[start + _TAIL_END] = len(tails)
    count_bytes(s, 4 * (PARKED_WORDS + len(tails) - tail))


@kernel
def scan_due(s: State) -> bool:
    if s.schedule.full_scan:
        return current_level(s) >= len(s.assumptions) - 1
    if s.count.conflicts < s.schedule.scan or not len(s.generators.buckets):
        return False
    return current_level(s) <= s.options.scan_depth * s.analysis.mean_level


@kernel
def _is_unit_or_false(s: State, generator: int, index: int) -> bool:
    weight = 0
    for stored in literals(s, generator):
        weight += s.trail.values[instantiate(s.mapping, stored, index)] + 1
        if weight > 1:
            return False
    return True


@kernel
def _wake(s: State, generator: int, first: int, found: int) -> None:
    """The rows know nothing of a range's holes, nor of literals that stay put."""
    found &= mask(s.mapping, header(s, generator).range, first)
    while found:
        index, found = first + lowest_bit(found), without_lowest_bit(found)
        s.work += 8
        if _is_unit_or_false(s, generator, index):
            s.watches.pending.push(reason_for(generator, index))


@kernel
def _scan_bucket(s: State, bucket: Bucket) -> int:
    """Only an instantiation with a newly false literal can have become unit. Gives the work."""
    rows, parked, tails = s.generators.rows, bucket.parked.span(), bucket.tails.span()
    octets, ones, half = rows.octets.span(), rows.ones, rows.half
    low, high = bucket.low, bucket.high
    worth, total = s.generators.worth.span(), 0
    for at in range(0, len(parked), PARKED_WORDS):
        words, work = parked.part(at, PARKED_WORDS), 1
        first, end = max(low - words[_HIGH], 0) & -8, min(high + 1 - words[_LOW], words[_END])
        while first < end:
            all_false = all_but_one = load_bits(octets, ones - min(end - first + 7 >> 3, BYTES))
            moved, tail = octets.part(first >> 3, len(octets) - (first >> 3)), words[_TAIL]
            for address in words.part(_FIRST_BLOCKER, BLOCKERS):
                false = load_bits(moved, address)
                all_but_one, all_false = all_but_one & false | all_false, all_false & false
            if has_any(all_but_one):
                work += 4
                for address in words.part(_FIRST_BLOCKER, BLOCKERS):
                    all_but_one = without(all_but_one, load_bits(moved, address ^ half))
                while has_any(all_but_one) and tail < words[_TAIL_END]:
                    for address in tails.part(tail, _BLOCK):
                        false, true = load_bits(moved, address), load_bits(moved, address ^ half)
                        all_but_one = all_but_one & false | without(all_false, true)
                        all_false = all_false & false
                    tail, work = tail + _BLOCK, work + 2
                for number in range(WIDTH // WORD if has_any(all_but_one) else 0):
                    if word_of(all_but_one, number):
                        _wake(s, words[0], first + WORD * number, word_of(all_but_one, number))
            first, work = first + WIDTH, work + 1
        worth[words[_CLASS]].work += work
        total += work
    bucket.low, bucket.high = _FAR, 0
    return total


@kernel
def _due_buckets(s: State) -> Span[Bucket]:
    due = WORD if s.schedule.full_scan else lowest_bit(s.generators.turn) + 1
    return s.generators.buckets.part(0, min(due, len(s.generators.buckets)))


@kernel
def start_turn(s: State) -> bool:
    """Whether any generator is due in it."""
    s.generators.turn += 1
    s.schedule.scan = s.count.conflicts + max(s.options.scan_interval, 1)
    for bucket in _due_buckets(s):
        if len(bucket.parked):
            return True
    s.schedule.full_scan = False
    return False


@kernel
def scan_rows(s: State) -> int:
    """What it wakes is pending, and the next propagation attaches it. Gives the tests' work."""
    work = 0
    for bucket in _due_buckets(s):
        if s.schedule.full_scan:
            bucket.low, bucket.high = 0, _FAR
        work += _scan_bucket(s, bucket)
    s.schedule.full_scan = False
    s.work += work
    return work


@kernel
def scan_parked(s: State) -> None:
    """Call at a fixpoint."""
    if not start_turn(s):
        return
    start, work = nanoseconds(), s.work
    follow_trail(s)
    tests = scan_rows(s)
    share_out(s, s.work - work, tests)
    s.count.scans += 1
    s.count.woken += len(s.watches.pending)
    s.count.overhead += (nanoseconds() - start) * 1e-9
