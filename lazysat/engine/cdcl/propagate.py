"""Boolean constraint propagation, over ordinary clauses and watched instantiations."""

from lazysat.engine.store.arena import (
    CELL_USED,
    NO_REASON,
    cells,
    header,
    literals,
    reason_for,
)
from lazysat.engine.store.attach import attach_pending
from lazysat.engine.store.root import settle_roots
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import assign
from lazysat.engine.store.watchers import (
    blocker_of,
    is_binary,
    watched_record,
    watcher_for,
)
from lazysat.native import Int8, Int32, Span, kernel


@kernel
def _first_not_false(values: Span[Int8], clause: Span[Int32], start: int, end: int) -> int:
    while start < end and values[clause[start]] < 0:
        start += 1
    return start


@kernel
def _visit_clauses(s: Search, false: int) -> int:
    values, watchers = s.trail.values.span(), s.watches.clauses[false].span()
    conflict, read, kept = NO_REASON, 0, 0
    while read < len(watchers):
        watcher = watchers[kept] = watchers[read]
        read, kept = read + 1, kept + 1
        other = blocker_of(watcher)
        if values[other] > 0:
            continue
        record = watched_record(watcher)
        if not is_binary(watcher):
            head, clause = header(s, record), literals(s, record)
            other = clause[0] ^ clause[1] ^ false
            watchers[kept - 1] = watcher_for(record, other, False)
            if values[other] > 0:
                continue
            place = _first_not_false(values, clause, head.cursor, len(clause))
            if place == len(clause):
                place = _first_not_false(values, clause, 2, head.cursor)
                place = place if place < head.cursor else 0
            if place:
                free, head.cursor = clause[place], place
                clause[0], clause[1], clause[place] = other, free, false
                s.watches.clauses[free].push(watcher_for(record, other, False))
                kept -= 1
                continue
        if s.is_eager:
            s.count.e_propagations += header(s, record).is_copy
        if values[other]:
            conflict = record
            break
        assign(s, other, record)
    s.work += read
    if kept < read:
        watchers.part(kept, len(watchers) - kept).copy_from(
            watchers.part(read, len(watchers) - read)
        )
        s.watches.clauses[false].truncate(len(watchers) - read + kept)
    return conflict


@kernel
def _another_watch(s: Search, generator: int, index: int, other: int) -> int:
    """A literal of the instantiation that is not false and not the other watch, or 0."""
    for stored in literals(s, generator):
        literal = stored + index * s.mapping.steps[stored >> 1]
        if s.trail.values[literal] >= 0 and literal != other:
            return literal
    return 0


@kernel
def _visit_instances(s: Search, false: int) -> int:
    values, watchers = s.trail.values.span(), s.watches.instances[false].span()
    conflict, read = NO_REASON, 0
    while read < len(watchers) and not conflict:
        watcher = watchers[read]
        other, generator, index = watcher.blocker, watcher.generator, watcher.index
        if values[other] > 0:
            read += 1
            continue
        if not watcher.binary:
            watched = cells(s, generator)
            other = watcher.blocker = watched[index] & ~CELL_USED ^ false
            free = _another_watch(s, generator, index, other) if values[other] <= 0 else other
            if free and values[free] <= 0:
                watched[index] ^= false ^ free
                s.watches.instances[free].push(watcher)
                s.watches.has_instances[free] = 1
                watchers[read] = watchers[len(watchers) - 1]
                watchers = watchers.part(0, len(watchers) - 1)
                continue
            if free:
                watcher.blocker = free
                continue
        s.count.e_propagations += watcher.is_e_clause
        if values[other]:
            conflict = reason_for(generator, index)
        else:
            assign(s, other, reason_for(generator, index))
    s.work += 2 * len(s.watches.instances[false])
    s.generators.worth.cost += 2 * len(s.watches.instances[false])
    s.watches.instances[false].truncate(len(watchers))
    s.watches.has_instances[false] = len(watchers) > 0
    return conflict


@kernel
def has_unvisited(s: Search) -> bool:
    end = len(s.trail.literals)
    return s.trail.clause_head < end or (s.generators.in_use and s.trail.generator_head < end)


@kernel
def visit_next(s: Search) -> int:
    """Visit one watch list: of clauses while there are any, unless generators go first."""
    trail, end = s.trail, len(s.trail.literals)
    if s.generators.in_use and (s.generators.first or trail.clause_head == end):
        while trail.generator_head < end:
            false = trail.literals[trail.generator_head] ^ 1
            trail.generator_head += 1
            if s.watches.has_instances[false]:
                return _visit_instances(s, false)
        if trail.clause_head == end:
            return NO_REASON
    trail.clause_head += 1
    s.count.propagations += 1
    s.work += 4
    return _visit_clauses(s, trail.literals[trail.clause_head - 1] ^ 1)


@kernel
def propagate(s: Search) -> int:
    """Propagate to a fixpoint with nothing pending, or give a conflict at the current level."""
    conflict = NO_REASON
    while not conflict:
        if has_unvisited(s):
            conflict = visit_next(s)
        elif len(s.watches.pending):
            conflict = attach_pending(s)
        else:
            break
    settle_roots(s)
    return conflict
