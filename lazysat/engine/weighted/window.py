"""Search a window: the formula without so many instantiations at each end of every range.

All that is derived there glides by that margin both ways. Ranges are met as ever, so the margin
decides what the search finds, and never what holds. A model of a window is none of the formula.
"""

from lazysat.engine.generators.make import watch_instances
from lazysat.engine.generators.reduce import fill_buckets
from lazysat.engine.generators.root import settle_roots
from lazysat.engine.ranges import contains, own_index
from lazysat.engine.store.arena import (
    Form,
    Tier,
    cells,
    header,
    header_of,
    is_written_out,
    live_records,
)
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack, reason_of
from lazysat.engine.store.watchers import WATCHER_BYTES, outdate_copy
from lazysat.jit import entry, kernel


@kernel
def attach_if_inside(s: State, record: int) -> None:
    """An ordinary clause, or a generator's base."""
    head = header(s, record)
    if is_written_out(head):
        own = own_index(s.mapping, head.range)
        if not s.mapping.margin or contains(s.mapping, head.range, own):
            s.watches.pending.push(record)
    elif contains(s.mapping, head.range, head.cursor):
        s.watches.pending.push(reason_for(record, head.cursor))


@kernel
def _keep_reasons(s: State) -> None:
    """They are all that the weighted search knows of the branches that it has closed."""
    for literal in s.trail.literals:
        if reason_of(s, literal):
            head = header_of(s, reason_of(s, literal))
            head.tier = min(head.tier, Tier.CORE.value)


@kernel
def detach_all(s: State) -> None:
    backtrack(s, 0)
    settle_roots(s)
    for watchers in s.watches.clauses:
        s.store.beside -= WATCHER_BYTES * len(watchers)
        watchers.clear()
    for instances in s.watches.instances:
        s.store.beside -= WATCHER_BYTES * len(instances)
        instances.clear()
    s.watches.pending.clear()
    s.generators.woken.clear()
    outdate_copy(s)


@kernel
def attach_window(s: State) -> None:
    """Call after `detach_all`."""
    for record in live_records(s):
        head, own = header(s, record), cells(s, record)
        for index in range(len(own)):
            own[index] = 0
        if is_written_out(head) or (head.form == Form.PARKED and head.tier <= Tier.CORE):
            attach_if_inside(s, record)
        elif head.form == Form.WATCHED:
            watch_instances(s, record, 0)
    fill_buckets(s)
    s.trail.wide_head = 0
    s.work += len(s.store.arena)


@entry
def set_margin(s: State, margin: int) -> None:
    if not s.mapping.margin:
        _keep_reasons(s)
    detach_all(s)
    s.mapping.margin = margin
    attach_window(s)
