"""Delete the ordinary learned clauses and e-clauses that are of least use."""

import math

from lazysat.engine.store.arena import Header, Tier, header, header_of, idle
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.reasons import record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import reason_of
from lazysat.engine.store.watchers import flush_clause_watchers
from lazysat.jit import kernel
from lazysat.jit.algorithms import sort


@kernel
def lock_in_use(s: State, locked: bool) -> None:
    """Lock or unlock the reasons, and the clauses whose e-clauses are yet to be made."""
    for literal in s.trail.literals:
        if reason_of(s, literal):
            header_of(s, reason_of(s, literal)).locked = locked
    for record in s.eager.gathered:
        header(s, record).locked = locked


@kernel
def reduce_due(s: State) -> bool:
    return s.count.conflicts >= s.schedule.reduce


@kernel
def _may_go(head: Header) -> bool:
    return head.size > 2 and not head.locked and not head.garbage


@kernel
def _discard_least_active(s: State) -> None:
    candidates = s.scratch
    candidates.clear()
    for record in s.store.learned:
        head = header(s, record)
        if head.tier == Tier.TIER2 and idle(s, head) > s.options.tier2_life:
            head.tier = Tier.LOCAL
        if head.tier == Tier.LOCAL and _may_go(head):
            candidates.push(int(math.log(head.activity + 1e-45) * 1e4) << 32 | record)
    sort(candidates.span())
    for candidate in candidates.part(0, int(len(candidates) * s.options.delete_ratio)):  # D3
        discard(s, record_of(candidate))


@kernel
def _discard_idle(s: State) -> None:
    """The weighted search never returns to a branch, so old clauses only slow it down."""
    for record in s.store.learned:
        head = header(s, record)
        if head.tier > Tier.CORE and _may_go(head) and idle(s, head) >= s.options.weighted_life:
            discard(s, record)


@kernel
def reduce(s: State) -> None:
    s.count.reductions += 1
    lock_in_use(s, True)
    if s.is_weighted:
        _discard_idle(s)
        s.schedule.reduce = s.count.conflicts + s.options.weighted_life
    else:
        _discard_least_active(s)
        s.schedule.reduce = s.count.conflicts + s.options.reduce_interval
    lock_in_use(s, False)
    flush_clause_watchers(s)
    compact_if_worthwhile(s)
