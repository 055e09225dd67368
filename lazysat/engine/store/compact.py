"""Compact the arena, and give each generator the cells that it now needs."""

from lazysat.engine.store.arena import (
    FIRST_RECORD,
    Header,
    cell_count,
    cells_needed,
    header,
    is_written_out,
    words,
)
from lazysat.engine.store.reasons import index_of, reason_for, record_of
from lazysat.engine.store.state import PARKED_WORDS, State
from lazysat.engine.store.watchers import is_instance, outdate_copy, watched_record, with_record
from lazysat.jit import Int32, Vec, kernel
from lazysat.jit.machine import overlay

_header_at = overlay(Header)


@kernel
def _moved(s: State, record: int, start: int) -> int:
    """A moved record leaves its new place in its old cursor."""
    return record if record < start else header(s, record).cursor


@kernel
def _moved_reason(s: State, reason: int, start: int) -> int:
    return reason_for(_moved(s, record_of(reason), start), index_of(reason))


@kernel
def _move_reasons(s: State, reasons: Vec[int], start: int) -> None:
    for place in range(len(reasons)):
        reasons[place] = _moved_reason(s, reasons[place], start)


@kernel
def _move_list(s: State, records: Vec[Int32], start: int) -> None:
    kept = 0
    for record in records:
        if not header(s, record).garbage:
            records[kept] = _moved(s, record, start)
            kept += 1
    records.truncate(kept)


@kernel
def _move_watchers(s: State, lists: Vec[Vec[int]], start: int) -> None:
    for watchers in lists:
        place = 0
        while place < len(watchers):
            watcher = watchers[place]
            watchers[place] = with_record(watcher, _moved(s, watched_record(watcher), start))
            place += 1 + is_instance(watcher)


@kernel
def _move_references(s: State, start: int) -> None:
    _move_watchers(s, s.watches.clauses, start)
    _move_watchers(s, s.watches.instances, start)
    for literal in s.trail.literals:
        variable = s.trail.variables[literal >> 1]
        variable.reason = _moved_reason(s, variable.reason, start)
    for bucket in s.generators.buckets:
        for at in range(0, len(bucket.parked), PARKED_WORDS):
            bucket.parked[at] = _moved(s, bucket.parked[at], start)
    for occurrences in s.generators.occurrences:
        for occurrence in occurrences:
            occurrence.generator = _moved(s, occurrence.generator, start)
    _move_reasons(s, s.watches.pending, start)
    _move_reasons(s, s.generators.woken, start)
    _move_list(s, s.store.learned, start)
    _move_list(s, s.generators.all, start)
    _move_list(s, s.constraints.records, start)
    _move_list(s, s.generators.lemmas, start)
    _move_list(s, s.generators.renewals, start)
    _move_list(s, s.eager.gathered, start)
    _move_list(s, s.group.recent, start)
    _move_list(s, s.group.fired, start)


@kernel
def compact(s: State) -> None:
    """No watcher, reason, pending or parked entry may refer to garbage."""
    arena, spare = s.store.arena, s.store.spare
    start = FIRST_RECORD  # what lies before the first change stays where it is
    while start < len(arena):
        head = header(s, start)
        if head.garbage or cell_count(head) != cells_needed(s, head):
            break
        start += words(head)
    spare.clear()
    record = start
    while record < len(arena):
        head, place = header(s, record), len(spare)
        if not head.garbage:
            spare.resize(place + words(head) - cell_count(head) + cells_needed(s, head))
            spare.part(place, words(head)).copy_from(arena.part(record, words(head)))
            if not is_written_out(head):
                _header_at(spare, place).cells = cells_needed(s, head)
            head.cursor = start + place
        record += words(head)
    _move_references(s, start)
    arena.resize(start + len(spare))
    arena.part(start, len(spare)).copy_from(spare.span())
    s.work += len(arena) >> 2
    s.store.garbage = 0
    outdate_copy(s)
    s.count.compactions += 1


@kernel
def compact_if_worthwhile(s: State) -> None:
    if 3 * s.store.garbage > len(s.store.arena):
        compact(s)
