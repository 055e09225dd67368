"""Eager mode, as in the paper: gather learned clauses, and copy the e-clauses that pass filters."""

from lazysat.engine.generators.images import conclude_image, image_count, map_literals
from lazysat.engine.ranges import (
    WORD,
    end_index,
    instantiate,
    lowest,
    mask,
    moves,
    own_index,
    seen_from,
)
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.store.arena import Origin, allocate, header, literals
from lazysat.engine.store.marks import stamp_levels
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import LEARNED, note
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import lowest_bit, nanoseconds, without_lowest_bit

_MOST_AT_ONCE = 300_000  # e-clauses; then the other clauses wait, so that a slice ends in time


@kernel
def _within(s: State, amount: int, limit: int) -> bool:
    return not s.options.filters or not limit or amount <= limit


@kernel
def _has_room(s: State) -> bool:
    may_add = _within(s, s.eager.added + 1, s.options.filter_added)  # F4
    return may_add and _within(s, s.eager.examined + 1, s.options.filter_examined)  # F5


@kernel
def gather(s: State, record: int) -> None:
    head = header(s, record)
    has_e_clauses = moves(s.mapping, head.range) or image_count(s, head.range) > 0
    if has_e_clauses and _within(s, head.size, s.options.filter_size):  # F3
        s.eager.gathered.push(record)


@kernel
def e_clauses_due(s: State) -> bool:
    """Whether to add e-clauses now, before a decision, and not at the next restart."""
    return len(s.eager.gathered) > 0 and not s.eager.at_restart


@kernel
def _passes(s: State, clause: Span[Int32], index: int) -> bool:
    if not s.options.filters:
        return True
    not_false = 0
    for stored in clause:
        not_false += s.trail.values[instantiate(s.mapping, stored, index)] >= 0
        if not_false > s.options.filter_open:  # F1
            return False
    return not s.options.filter_lbd or stamp_levels(s, clause, index) < s.options.filter_lbd  # F2


@kernel
def copy_instance(s: State, clause: Span[Int32], range_: int, log_id: int, index: int) -> int:
    """`clause` is instantiation 0, and lies outside the arena. The copy is yet to be attached."""
    own_range = seen_from(s.mapping, range_, clause, index) & ~PLAIN
    record = allocate(s, clause, own_range, log_id, s.eager.tier)
    head, copy = header(s, record), literals(s, record)
    for place in range(len(copy)):
        copy[place] = instantiate(s.mapping, copy[place], index)
    head.origin = Origin.COPY
    head.activity = s.options.e_activity * s.store.increment  # D1
    s.store.learned.push(record)
    s.count.e_clauses += 1
    note(s, LEARNED, record)
    return record


@kernel
def _add_passing(s: State, clause: Span[Int32], range_: int, log_id: int, skipped: int) -> None:
    """Copy the instantiations that pass, but the skipped one. It overwrites the clause."""
    for place in range(len(clause)):
        clause[place] = lowest(s.mapping, clause[place], own_index(s.mapping, range_))
    eager = s.eager
    for first in range(0, end_index(s.mapping, range_), WORD):
        indices = mask(s.mapping, range_, first)
        while indices and _has_room(s):
            index, indices = first + lowest_bit(indices), without_lowest_bit(indices)
            if index == skipped:
                continue
            eager.examined += 1
            s.work += 4
            if not _passes(s, clause, index):
                continue
            eager.added += 1
            s.watches.pending.push(copy_instance(s, clause, range_, log_id, index))


@kernel
def add_e_clauses(s: State) -> None:
    """Call before a restart undoes the trail, which F1 and F2 look at."""
    start, buffer = nanoseconds(), s.derivation.image
    gathered, done = s.eager.gathered, 0
    s.eager.added = s.eager.examined = 0
    while done < len(gathered) and s.eager.added < _MOST_AT_ONCE:
        record, done = gathered[done], done + 1
        range_, log_id = header(s, record).range, header(s, record).id
        buffer.assign(literals(s, record))
        _add_passing(s, buffer.span(), range_, log_id, own_index(s.mapping, range_))
        for symmetry in range(image_count(s, range_)):
            if map_literals(s, literals(s, record), symmetry):
                image_id, own_range = conclude_image(s, log_id, range_, symmetry)
                _add_passing(s, buffer.span(), own_range, image_id, -1)
    for place in range(done, len(gathered)):
        gathered[place - done] = gathered[place]
    gathered.truncate(len(gathered) - done)
    s.count.overhead += (nanoseconds() - start) * 1e-9
