"""The layout of watchers. A clause's is one word; an instantiation's is an InstanceWatcher."""

from lazysat.engine.store.arena import (
    CELL_USED,
    ORDINARY,
    PARKED,
    cells,
    header,
    index_of,
    is_e_clause,
    record_of,
)
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import root_value
from lazysat.native import kernel

_BINARY = -1 << 63


@kernel
def watcher_for(record: int, blocker: int, binary: bool) -> int:
    return record << 32 | blocker | (_BINARY if binary else 0)


@kernel
def blocker_of(watcher: int) -> int:
    return watcher & 0xFFFFFFFF


@kernel
def watched_record(watcher: int) -> int:
    return watcher >> 32 & 0x7FFFFFFF


@kernel
def is_binary(watcher: int) -> bool:
    """A binary clause's blocker is its other literal, so propagation never reads the record."""
    return watcher < 0


@kernel
def _watch_instance(s: Search, literal: int, blocker: int, generator: int, index: int) -> None:
    watcher, head = s.watches.instances[literal].push_zero(), header(s, generator)
    s.watches.has_instances[literal] = 1
    watcher.blocker, watcher.generator, watcher.index = blocker, generator, index
    watcher.binary, watcher.is_e_clause = head.size == 2, is_e_clause(head, index)


@kernel
def watch(s: Search, reason: int, first: int, second: int) -> None:
    """Watch these two literals, which an ordinary clause must hold in its first two places."""
    record, index = record_of(reason), index_of(reason)
    head = header(s, record)
    if s.watches.journaling:
        s.watches.journal.push(reason)
    if head.form == ORDINARY:
        s.watches.clauses[first].push(watcher_for(record, second, head.size == 2))
        s.watches.clauses[second].push(watcher_for(record, first, head.size == 2))
    else:
        cells(s, record)[index] = first ^ second | CELL_USED
        if head.form == PARKED:
            s.generators.woken.push(reason)
        _watch_instance(s, first, second, record, index)
        _watch_instance(s, second, first, record, index)


@kernel
def outdate_copy(s: Search) -> None:
    s.watches.epoch += 1
    s.watches.journal.clear()


@kernel
def flush_clause_watchers(s: Search) -> None:
    """Drop the watchers of garbage."""
    outdate_copy(s)
    for watchers in s.watches.clauses:
        kept = 0
        for watcher in watchers:
            watchers[kept] = watcher
            kept += not header(s, watched_record(watcher)).garbage
        s.work += 1 + len(watchers)
        watchers.truncate(kept)


@kernel
def flush_instance_watchers(s: Search) -> None:
    """Drop the watchers of instantiations whose cell was cleared, or that the root satisfies."""
    outdate_copy(s)
    for watchers in s.watches.instances:
        kept = 0
        for watcher in watchers:
            if root_value(s, watcher.blocker) <= 0 and cells(s, watcher.generator)[watcher.index]:
                watchers[kept] = watcher
                kept += 1
        s.work += 1 + len(watchers)
        watchers.truncate(kept)
