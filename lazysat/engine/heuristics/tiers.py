"""The Core, Tier2 and Local lists: how a learned record earns its keep."""

from lazysat.engine.generators.histogram import count_use
from lazysat.engine.generators.reason import clause_of, is_e_clause
from lazysat.engine.generators.worth import count_first_use
from lazysat.engine.store.arena import (
    MAX_LBD,
    Form,
    Tier,
    header,
    header_of,
    is_written_out,
    note_cell_used,
    tier_for,
    touch,
)
from lazysat.engine.store.marks import stamp_levels
from lazysat.engine.store.reasons import index_of
from lazysat.engine.store.state import State
from lazysat.jit import kernel

_DECAY = 0.999
_CEILING = 1e20
_MOST_USES = 2**31 - 1


@kernel
def reward(s: State, reason: int) -> None:
    """Note that the reason took part in a conflict, and promote it if its LBD has fallen."""
    head = header_of(s, reason)
    if head.tier == Tier.INPUT:
        return
    touch(s, head)
    count_use(s, head.size, is_e_clause(head, index_of(reason)))
    if is_written_out(head):
        head.activity += s.store.increment
        head.cells += head.cells < _MOST_USES
    else:
        head.activity += 1
        if head.size > 1:
            note_cell_used(s, reason)
        if head.form == Form.PARKED:
            count_first_use(s, reason)
    if head.tier > Tier.CORE and not s.is_weighted:
        lbd = min(stamp_levels(s, clause_of(s, reason), 0), MAX_LBD)
        if lbd < head.lbd:
            head.lbd, head.tier = lbd, min(head.tier, tier_for(s, lbd))


@kernel
def age_clauses(s: State) -> None:
    store = s.store
    store.live_sum[0] += store.live[0]
    store.live_sum[1] += store.live[1]
    store.increment /= _DECAY
    if store.increment > _CEILING:
        store.increment /= _CEILING
        for record in store.learned:
            header(s, record).activity /= _CEILING
