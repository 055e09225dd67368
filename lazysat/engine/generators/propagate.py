"""Propagate the watched instantiations of generators, without writing them out."""

from lazysat.engine.store.arena import CELL_USED, NO_REASON, cells, literals, reason_for
from lazysat.engine.store.ranges import instantiate
from lazysat.engine.store.state import Search
from lazysat.engine.store.trace import note_fired
from lazysat.engine.store.trail import assign
from lazysat.jit import kernel


@kernel
def _another_watch(s: Search, generator: int, index: int, other: int) -> int:
    """A literal of the instantiation that is not false and not the other watch, or 0."""
    for stored in literals(s, generator):
        literal = instantiate(s, stored, index)
        if s.trail.values[literal] >= 0 and literal != other:
            return literal
    return 0


@kernel
def visit_instances(s: Search, false: int) -> int:
    """Visit the watchers of this false literal, and give the conflict if there is one."""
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
        note_fired(s, generator, index)
        if values[other]:
            conflict = reason_for(generator, index)
        else:
            assign(s, other, reason_for(generator, index))
    s.work += 2 * len(s.watches.instances[false])
    s.generators.utility.cost += 2 * len(s.watches.instances[false])
    s.watches.instances[false].truncate(len(watchers))
    s.watches.has_instances[false] = len(watchers) > 0
    return conflict
