"""Boolean constraint propagation, over ordinary clauses and watched instantiations."""

from lazysat.engine.generators.constraints import has_uncounted, visit_constraints
from lazysat.engine.generators.propagate import visit_instances
from lazysat.engine.generators.root import settle_roots
from lazysat.engine.generators.watch import attach_pending
from lazysat.engine.store.arena import (
    NO_REASON,
    header,
    literals,
    prefetch_record,
)
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import assign
from lazysat.engine.store.watchers import (
    blocker_of,
    is_binary,
    watched_record,
    watcher_for,
)
from lazysat.jit import Int8, Int32, Span, kernel


@kernel
def _first_not_false(values: Span[Int8], clause: Span[Int32], start: int, end: int) -> int:
    while start < end and values[clause[start]] < 0:
        start += 1
    return start


@kernel
def _take_unblocked(s: Search, watchers: Span[int]) -> Span[int]:
    """The others move to the list's front. No branch is taken, as none could be predicted."""
    if len(s.watches.unblocked) < len(watchers):
        s.watches.unblocked.resize(len(watchers))
    values, unblocked, kept = s.trail.values.span(), s.watches.unblocked.span(), 0
    for read in range(len(watchers)):
        watcher = watchers[kept] = unblocked[read - kept] = watchers[read]
        kept += values[blocker_of(watcher)] > 0
    return unblocked.part(0, len(watchers) - kept)


@kernel
def _visit_clauses(s: Search, false: int) -> int:
    values, watchers = s.trail.values.span(), s.watches.clauses[false].span()
    unblocked = _take_unblocked(s, watchers)
    for watcher in unblocked:
        prefetch_record(s, watched_record(watcher))
    conflict, read, kept = NO_REASON, 0, len(watchers) - len(unblocked)
    while read < len(unblocked):
        watcher = watchers[kept] = unblocked[read]
        read, kept = read + 1, kept + 1
        other, record = blocker_of(watcher), watched_record(watcher)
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
        elif values[other] > 0:
            continue
        if s.is_eager:
            s.count.e_propagations += header(s, record).is_copy
        if values[other]:
            conflict = record
            break
        assign(s, other, record)
    s.work += len(watchers) - len(unblocked) + read
    for watcher in unblocked.part(read, len(unblocked) - read):
        watchers[kept] = watcher
        kept += 1
    s.watches.clauses[false].truncate(kept)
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
                return visit_instances(s, false)
        if trail.clause_head == end:
            return NO_REASON
    trail.clause_head += 1
    s.count.propagations += 1
    s.work += 4
    return _visit_clauses(s, trail.literals[trail.clause_head - 1] ^ 1)


@kernel
def propagate_only(s: Search) -> int:
    """Propagate to a fixpoint with nothing pending, or give a conflict at the current level."""
    conflict = NO_REASON
    while not conflict:
        if has_unvisited(s):
            conflict = visit_next(s)
        elif has_uncounted(s):
            conflict = visit_constraints(s)
        elif len(s.watches.pending):
            conflict = attach_pending(s)
        else:
            break
    return conflict


@kernel
def propagate(s: Search) -> int:
    """The same, and give the new root literals their ranges."""
    conflict = propagate_only(s)
    settle_roots(s)
    return conflict
