"""Reduce generators by usefulness: put idle instantiations to sleep, scan less, and then drop."""

from lazysat.engine.generators.make import has_ordinary_base
from lazysat.engine.generators.scan import park
from lazysat.engine.generators.utility import longest_generator, longest_watched, weigh_utility
from lazysat.engine.store.arena import (
    CELL_USED,
    CORE,
    INPUT,
    LOCAL,
    PARKED,
    PINNED,
    WATCHED,
    Header,
    cells,
    header,
    idle,
    index_of,
    reason_for,
    record_of,
    touch,
)
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.state import Search
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import reason_of
from lazysat.engine.store.watchers import flush_instance_watchers
from lazysat.jit import kernel

_LAST_BUCKET = 6
_DROP_PACE = 16  # generators looked at for each conflict, on average


@kernel
def reduce_generators_due(s: Search) -> bool:
    return s.generators.in_use and s.count.conflicts >= s.schedule.sleep


@kernel
def _base_is_kept(s: Search, head: Header) -> bool:
    """Whether the clause that was learned would still be kept, had it been an ordinary one."""
    if head.cursor < 0 or (has_ordinary_base(s, head) and head.tier != PINNED):
        return False
    if head.tier <= CORE or s.is_weighted:
        return head.tier <= CORE
    life = s.options.reduce_interval if head.tier == LOCAL else s.options.tier2_life
    return idle(s, head) < life


@kernel
def _is_spent(s: Search, head: Header) -> bool:
    if head.tier == PINNED:
        return False
    shorter = longest_generator(s) - head.size
    return (
        head.size > 2 and idle(s, head) > s.options.generator_life * s.options.life_growth**shorter
    )


@kernel
def _put_idle_to_sleep(s: Search) -> None:
    """Clear the cell of each woken instantiation that went unused since the last time."""
    woken, kept = s.generators.woken, 0
    for reason in woken:
        head, row = header(s, record_of(reason)), cells(s, record_of(reason))
        index = index_of(reason)
        stays = row[index] & CELL_USED != 0 or (index == head.cursor and _base_is_kept(s, head))
        row[index] = row[index] & ~CELL_USED if stays else 0
        woken[kept] = reason
        kept += stays and not head.garbage
    woken.truncate(kept)


@kernel
def _spare_reasons(s: Search) -> None:
    """A reason counts as just used, so its generator is never freed and it keeps its watchers."""
    for literal in s.trail.literals:
        reason = reason_of(s, literal)
        if reason and header(s, record_of(reason)).form in (WATCHED, PARKED):
            touch(s, header(s, record_of(reason)))
            cells(s, record_of(reason))[index_of(reason)] |= CELL_USED


@kernel
def fill_buckets(s: Search) -> None:
    """Park the generators anew: the longer one has been idle, the rarer its scans."""
    for bucket in s.generators.buckets:
        bucket.parked.clear()
        bucket.blockers.clear()
    for generator in s.generators.all:
        head, number = header(s, generator), 0
        if head.form == PARKED and not _is_spent(s, head):
            while number < _LAST_BUCKET and s.options.scan_backoff << number < idle(s, head):
                number += 1
            park(s, generator, number)


@kernel
def _park_if_throttled(s: Search, generator: int) -> None:
    """Its instantiations count as woken, and so fall asleep where they go unused."""
    head, row = header(s, generator), cells(s, generator)
    if head.form == WATCHED and head.tier > PINNED and head.size > longest_watched(s):
        head.form = PARKED
        for index in range(len(row)):
            if row[index]:
                s.generators.woken.push(reason_for(generator, index))


@kernel
def _drop_spent(s: Search) -> None:
    generators, kept = s.generators.all, 0
    for generator in generators:
        head, row = header(s, generator), cells(s, generator)
        if head.tier != INPUT and _is_spent(s, head) and not _base_is_kept(s, head):
            for index in range(len(row)):
                row[index] = 0
            discard(s, generator)
        else:
            if s.generators.utility.throttle:
                _park_if_throttled(s, generator)
            generators[kept] = generator
            kept += 1
    generators.truncate(kept)
    s.work += 8 * kept


@kernel
def reduce_generators(s: Search) -> None:
    s.count.reductions += 1
    weigh_utility(s)
    _spare_reasons(s)
    if s.count.conflicts >= s.schedule.reduce_generators:
        _drop_spent(s)
        fill_buckets(s)
        s.schedule.reduce_generators = s.count.conflicts + len(s.generators.all) // _DROP_PACE
    _put_idle_to_sleep(s)
    flush_instance_watchers(s)
    compact_if_worthwhile(s)
    s.schedule.sleep = s.count.conflicts + s.options.woken_life
