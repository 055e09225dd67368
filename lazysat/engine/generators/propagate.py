"""Move the watch of an instantiation, without writing that out."""

from lazysat.engine.ranges import instantiate
from lazysat.engine.store.arena import CELL_WATCHES, cells, literals
from lazysat.engine.store.state import State
from lazysat.engine.store.watchers import lists_for_instances, watched_record, with_blocker
from lazysat.jit import Span, kernel


@kernel
def _another_watch(s: State, generator: int, index: int, other: int) -> int:
    """A literal of the instantiation that is not false and not the other watch, or 0."""
    for stored in literals(s, generator):
        literal = instantiate(s.mapping, stored, index)
        if s.trail.values[literal] >= 0 and literal != other:
            return literal
    return 0


@kernel
def watch_another(s: State, pair: Span[int], false: int) -> int:
    """Give 0 if the watcher has gone to another list. Else give its new blocker.

    That is a true literal, or the only one that may not be false.
    """
    generator, index = watched_record(pair[0]), watched_record(pair[1])
    watched = cells(s, generator)
    other = watched[index] & CELL_WATCHES ^ false
    free = _another_watch(s, generator, index, other) if s.trail.values[other] <= 0 else 0
    if free and not s.trail.values[free]:
        watched[index] ^= false ^ free
        lists_for_instances(s)[free].push(with_blocker(pair[0], other))
        lists_for_instances(s)[free].push(with_blocker(pair[1], other))
        return 0
    pair[0], pair[1] = with_blocker(pair[0], free or other), with_blocker(pair[1], free or other)
    return free or other
