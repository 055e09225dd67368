"""Give a clause or an instantiation its watchers, whatever the trail holds."""

from lazysat.engine.generators.reason import clause_of, is_e_clause, range_of
from lazysat.engine.generators.root import settle_roots
from lazysat.engine.ranges import covers
from lazysat.engine.store.arena import (
    CELL_NEW,
    CELL_USED,
    Form,
    cells,
    has_cells,
    header,
    header_of,
    is_written_out,
)
from lazysat.engine.store.reasons import NO_REASON, index_of, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import note_fired
from lazysat.engine.store.trail import assign, backtrack, current_level, level_of
from lazysat.engine.store.watchers import (
    WATCHER_BYTES,
    count_bytes,
    lists_for_instances,
    push_instance,
    watcher_for,
)
from lazysat.jit import kernel

_FREE = 1 << 32


@kernel
def _watch(s: State, reason: int, first: int, second: int) -> None:
    """Watch these two literals, which an ordinary clause must hold in its first two places."""
    record, index = record_of(reason), index_of(reason)
    head = header(s, record)
    assert first != second
    if s.watches.journaling:
        s.watches.journal.push(reason)
    if is_written_out(head):
        s.watches.clauses[first].push(watcher_for(record, second, head.size == 2))
        s.watches.clauses[second].push(watcher_for(record, first, head.size == 2))
        count_bytes(s, 2 * WATCHER_BYTES)
    elif has_cells(head):
        count_bytes(s, 4 * WATCHER_BYTES)
        cells(s, record)[index] = first ^ second | CELL_USED | CELL_NEW
        if head.form != Form.WATCHED:
            s.generators.woken.push(reason)
        lists, is_new = lists_for_instances(s), is_e_clause(head, index)
        push_instance(lists[first], watcher_for(record, second, head.size == 2), index, is_new)
        push_instance(lists[second], watcher_for(record, first, head.size == 2), index, is_new)


@kernel
def _rank(s: State, literal: int) -> int:
    """The best watch is true and early; then come the free, then the false, latest first."""
    value = s.trail.values[literal]
    if value < 0:
        return level_of(s, literal)
    return 2 * _FREE - level_of(s, literal) if value else _FREE


@kernel
def _choose_watches(s: State, reason: int) -> tuple[int, int]:
    clause = clause_of(s, reason)
    best = second = 0
    best_rank = second_rank = -1
    for place in range(len(clause)):
        rank = _rank(s, clause[place])
        if rank > best_rank:
            best, best_rank, second, second_rank = place, rank, best, best_rank
        elif rank > second_rank:
            second, second_rank = place, rank
    if not is_written_out(header_of(s, reason)):
        return clause[best], clause[second]
    clause[0], clause[best] = clause[best], clause[0]
    second = second or best
    clause[1], clause[second] = clause[second], clause[1]
    return clause[0], clause[1]


@kernel
def watch_as_it_stands(s: State, reason: int) -> tuple[int, int]:
    first, second = _choose_watches(s, reason)
    _watch(s, reason, first, second)
    return first, second


@kernel
def _imply(s: State, literal: int, reason: int, level: int) -> int:
    """Go back to the level where the clause became unit or false, and act on it there."""
    backtrack(s, level)
    value = s.trail.values[literal]
    if value <= 0:
        s.count.e_propagations += is_e_clause(header_of(s, reason), index_of(reason))
        if not is_written_out(header_of(s, reason)):
            note_fired(s, record_of(reason), index_of(reason))
    if value == 0:
        assign(s, literal, reason)
    return reason if value < 0 else NO_REASON


@kernel
def _attach_unit(s: State, reason: int) -> int:
    literal = clause_of(s, reason)[0]
    if s.trail.values[literal] <= 0 or level_of(s, literal):
        return _imply(s, literal, reason, 0)
    settle_roots(s)
    root, range_ = s.roots.of[literal >> 1], range_of(s, reason)
    if covers(s.mapping, range_, root.range):
        root.id, root.range = header_of(s, reason).id, range_
    return NO_REASON


@kernel
def attach(s: State, reason: int) -> int:
    """Watch it, backjump if it is unit or false below this level, and give the conflict if any.

    A unit e-clause implies its literal at this level. That can cost a propagation after a later
    backjump, but never a conflict.
    """
    record = record_of(reason)
    head = header(s, record)
    s.work += head.size
    if head.garbage or (has_cells(head) and cells(s, record)[index_of(reason)]):
        return NO_REASON
    if head.size <= 1:
        return _attach_unit(s, reason) if head.size else reason
    first, second = watch_as_it_stands(s, reason)
    if s.trail.values[second] >= 0:
        return NO_REASON
    value, level = s.trail.values[first], level_of(s, second)
    if value >= 0 and level and is_e_clause(head, index_of(reason)):
        level = current_level(s)  # to jump back would lose more than the lower level gains
    if value > 0 and level_of(s, first) <= level:
        return NO_REASON
    return _imply(s, first, reason, level)


@kernel
def attach_pending(s: State) -> int:
    """Attach what is pending, up to the first conflict."""
    conflict = NO_REASON
    while len(s.watches.pending) and not conflict:
        conflict = attach(s, s.watches.pending.pop())
    return conflict
