"""The layout of watchers. A clause's is one word; an instantiation's is an InstanceWatcher."""

from lazysat.engine.store.arena import (
    cells,
    header,
)
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import root_value
from lazysat.jit import kernel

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
