"""Boolean constraint propagation, over ordinary clauses and watched instantiations."""

from lazysat.engine.generators.constraints import has_uncounted, visit_constraints
from lazysat.engine.generators.propagate import watch_another
from lazysat.engine.generators.root import settle_roots
from lazysat.engine.generators.watch import attach_pending
from lazysat.engine.generators.wide import has_unvisited_wide, visit_wide
from lazysat.engine.store.arena import header, is_copy, literals, prefetch_record
from lazysat.engine.store.reasons import NO_REASON, reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import note_fired
from lazysat.engine.store.trail import assign
from lazysat.engine.store.watchers import (
    blocker_of,
    is_binary,
    is_instance,
    is_of_e_clause,
    watched_record,
    watcher_for,
)
from lazysat.jit import Int8, Int32, Span, Vec, kernel


@kernel
def _first_not_false(values: Span[Int8], clause: Span[Int32], start: int, end: int) -> int:
    while start < end and values[clause[start]] < 0:
        start += 1
    return start


@kernel
def _take_unblocked(s: State, watchers: Span[int]) -> Span[int]:
    """The others move to the list's front. No branch is taken, as none could be predicted."""
    if len(s.watches.unblocked) < len(watchers):
        s.watches.unblocked.resize(len(watchers))
    values, unblocked, kept = s.trail.values.span(), s.watches.unblocked.span(), 0
    for read in range(len(watchers)):
        watcher = watchers[kept] = unblocked[read - kept] = watchers[read]
        kept += values[blocker_of(watcher)] > 0
    return unblocked.part(0, len(watchers) - kept)


@kernel
def _visit(s: State, own: Vec[int], false: int) -> int:
    """Visit these watchers of a false literal, and give the conflict if there is one."""
    values, watchers = s.trail.values.span(), own.span()
    unblocked = _take_unblocked(s, watchers)
    for watcher in unblocked:
        prefetch_record(s, watched_record(watcher))
    conflict, read, kept = NO_REASON, 0, len(watchers) - len(unblocked)
    while read < len(unblocked):
        watcher = watchers[kept] = unblocked[read]
        read, kept = read + 1, kept + 1
        other, record = blocker_of(watcher), watched_record(watcher)
        if is_instance(watcher):
            second = watchers[kept] = unblocked[read]
            read, kept = read + 1, kept + 1
            if not is_binary(watcher):
                other = watch_another(s, watchers.part(kept - 2, 2), false)
            kept -= 0 if other else 2
            if not other or values[other] > 0:
                continue
            s.count.e_propagations += is_of_e_clause(second)
            note_fired(s, record, watched_record(second))
            record = reason_for(record, watched_record(second))
        elif not is_binary(watcher):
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
            s.count.e_propagations += is_copy(header(s, watched_record(watcher)))
        if values[other]:
            conflict = record
            break
        assign(s, other, record)
    s.work += len(watchers) - len(unblocked) + read
    for watcher in unblocked.part(read, len(unblocked) - read):
        watchers[kept] = watcher
        kept += 1
    own.truncate(kept)
    return conflict


@kernel
def has_unvisited(s: State) -> bool:
    end = len(s.trail.literals)
    is_waiting = len(s.watches.instances) > 0 and s.trail.generator_head < end
    return s.trail.clause_head < end or is_waiting


@kernel
def visit_next(s: State) -> int:
    """Visit one list of watchers. Instantiations that are apart go first or last."""
    trail, end = s.trail, len(s.trail.literals)
    is_waiting = len(s.watches.instances) > 0 and trail.generator_head < end
    if is_waiting and (s.generators.first or trail.clause_head == end):
        lists, false = s.watches.instances, trail.literals[trail.generator_head] ^ 1
        trail.generator_head += 1
    else:
        lists, false = s.watches.clauses, trail.literals[trail.clause_head] ^ 1
        trail.clause_head += 1
        s.count.propagations += 1
        s.work += 4
    return _visit(s, lists[false], false)


@kernel
def propagate_only(s: State) -> int:
    """Propagate to a fixpoint with nothing pending, or give a conflict at the current level."""
    conflict = NO_REASON
    while not conflict:
        if has_unvisited(s):
            conflict = visit_next(s)
        elif has_unvisited_wide(s):
            conflict = visit_wide(s)
        elif has_uncounted(s):
            conflict = visit_constraints(s)
        elif len(s.watches.pending):
            conflict = attach_pending(s)
        else:
            break
    return conflict


@kernel
def propagate(s: State) -> int:
    """The same, and give the new root literals their ranges."""
    conflict = propagate_only(s)
    settle_roots(s)
    return conflict
