"""The Core, Tier2 and Local lists: how a learned record earns its keep."""

from lazysat.engine.cdcl.census import count_use
from lazysat.engine.store.arena import (
    CELL_USED,
    CORE,
    INPUT,
    LOCAL,
    ORDINARY,
    TIER2,
    cells,
    header,
    index_of,
    is_e_clause,
    record_of,
    touch,
)
from lazysat.engine.store.marks import lbd_of
from lazysat.engine.store.state import Search
from lazysat.native import kernel

_DECAY = 0.999
_CEILING = 1e20


@kernel
def tier_for(s: Search, lbd: int) -> int:
    if lbd <= s.options.core_lbd:
        return CORE
    return TIER2 if lbd <= s.options.tier2_lbd else LOCAL


@kernel
def reward(s: Search, reason: int) -> None:
    """Note that the reason took part in a conflict, and promote it if its LBD has fallen."""
    head = header(s, record_of(reason))
    if head.tier == INPUT:
        return
    touch(s, head)
    count_use(s, head.size, is_e_clause(head, index_of(reason)))
    if head.form == ORDINARY:
        head.activity += s.store.increment
    elif head.size > 1:
        cells(s, record_of(reason))[index_of(reason)] |= CELL_USED
    if head.tier > CORE and not s.is_weighted:
        lbd = lbd_of(s, reason)
        if lbd < head.lbd:
            head.lbd, head.tier = lbd, min(head.tier, tier_for(s, lbd))


@kernel
def age_clauses(s: Search) -> None:
    store = s.store
    store.live_sum[0] += store.live[0]
    store.live_sum[1] += store.live[1]
    store.increment /= _DECAY
    if store.increment > _CEILING:
        store.increment /= _CEILING
        for record in store.learned:
            header(s, record).activity /= _CEILING
