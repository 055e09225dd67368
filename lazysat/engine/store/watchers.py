"""The layout of watchers. A clause's is one word: a binary flag, its record and a blocker.

An instantiation's is two words in the same list, and the second has the index for a record. Both
have the blocker, so that a pass which looks at blockers alone keeps them together.
"""

from lazysat.engine.store.arena import cells, header
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import root_value
from lazysat.jit import Span, Vec, kernel

_BINARY, _INSTANCE, _E_CLAUSE = -1 << 63, 1 << 31, 1 << 30
_BLOCKER = _E_CLAUSE - 1
WATCHER_BYTES = 8  # for each word


@kernel
def count_bytes(s: State, more: int) -> None:
    """Of what lies beside the arena. Every record that is kept gets some, so the peak is seen."""
    s.store.beside += more
    s.count.store_bytes = max(s.count.store_bytes, 4 * len(s.store.arena) + s.store.beside)


@kernel
def watcher_for(record: int, blocker: int, binary: bool) -> int:
    return record << 32 | blocker | (_BINARY if binary else 0)


@kernel
def push_instance(watchers: Vec[int], first: int, index: int, is_e_clause: bool) -> None:
    """`first` is the watcher that an ordinary clause would have."""
    watchers.push(first | _INSTANCE)
    watchers.push(index << 32 | blocker_of(first) | _INSTANCE | _E_CLAUSE * is_e_clause)


@kernel
def blocker_of(watcher: int) -> int:
    return watcher & _BLOCKER


@kernel
def with_blocker(watcher: int, blocker: int) -> int:
    return watcher & ~_BLOCKER | blocker


@kernel
def watched_record(watcher: int) -> int:
    return watcher >> 32 & 0x7FFFFFFF


@kernel
def with_record(watcher: int, record: int) -> int:
    return watcher ^ (watched_record(watcher) ^ record) << 32


@kernel
def is_binary(watcher: int) -> bool:
    """A binary clause's blocker is its other literal, so propagation never reads the record.

    It is false of every second word.
    """
    return watcher < 0


@kernel
def is_instance(watcher: int) -> bool:
    return watcher & _INSTANCE != 0


@kernel
def is_of_e_clause(second: int) -> bool:
    return second & _E_CLAUSE != 0


@kernel
def reason_at(watchers: Span[int], place: int) -> int:
    """Of the watcher that starts here."""
    index = watched_record(watchers[place + 1]) if is_instance(watchers[place]) else 0
    return reason_for(watched_record(watchers[place]), index)


@kernel
def lists_for_instances(s: State) -> Vec[Vec[int]]:
    return s.watches.instances if s.generators.apart else s.watches.clauses


@kernel
def outdate_copy(s: State) -> None:
    s.watches.epoch += 1
    s.watches.journal.clear()


@kernel
def _is_needed(s: State, first: int, second: int) -> bool:
    """An instantiation's watcher goes once its cell is cleared, or the root satisfies it."""
    is_watched = cells(s, watched_record(first))[watched_record(second)] != 0
    return is_watched and root_value(s, blocker_of(first)) <= 0


@kernel
def _flush(s: State, lists: Vec[Vec[int]], of_instances: bool) -> None:
    outdate_copy(s)
    for watchers in lists:
        read = kept = 0
        while read < len(watchers):
            first = watchers[kept] = watchers[read]
            if is_instance(first):
                second = watchers[kept + 1] = watchers[read + 1]
                kept += 2 * (not of_instances or _is_needed(s, first, second))
                read += 2
            else:
                kept += of_instances or not header(s, watched_record(first)).garbage
                read += 1
        s.work += 1 + (len(watchers) >> 2 * of_instances)
        s.store.beside -= WATCHER_BYTES * (len(watchers) - kept)
        watchers.truncate(kept)


@kernel
def flush_clause_watchers(s: State) -> None:
    """Drop the watchers of ordinary clauses that are garbage."""
    _flush(s, s.watches.clauses, False)


@kernel
def flush_instance_watchers(s: State) -> None:
    _flush(s, lists_for_instances(s), True)
