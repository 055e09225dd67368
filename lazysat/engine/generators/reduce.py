"""Reduce generators by usefulness: put idle instantiations to sleep, scan less, and then drop."""

from lazysat.engine.generators.make import has_ordinary_base, is_short
from lazysat.engine.generators.scan import PARKED_BYTES, park
from lazysat.engine.generators.wide import list_all_occurrences
from lazysat.engine.store.arena import (
    CELL_USED,
    CORE,
    INPUT,
    LOCAL,
    PARKED,
    PINNED,
    TESTED,
    WATCHED,
    WIDE,
    Header,
    cells,
    header,
    idle,
    index_of,
    note_cell_used,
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
_TESTED_LIFE = 2000  # conflicts that a generator which was only tested may go unused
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
    if not is_short(s, head.size, head.range):
        return idle(s, head) > _TESTED_LIFE
    shorter = s.options.generator_size - head.size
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
        if reason and WATCHED <= header(s, record_of(reason)).form <= WIDE:
            touch(s, header(s, record_of(reason)))
            note_cell_used(s, reason)


@kernel
def fill_buckets(s: Search) -> None:
    """Park the generators anew: the longer one has been idle, the rarer its scans."""
    for bucket in s.generators.buckets:
        s.store.beside -= PARKED_BYTES * len(bucket.parked)
        bucket.parked.clear()
        bucket.blockers.clear()
    for generator in s.generators.all:
        head, number = header(s, generator), 0
        if head.form in (PARKED, TESTED):  # a range grows with the horizon
            is_scanned = is_short(s, head.size, head.range) or head.tier == PINNED
            head.form = PARKED if is_scanned else TESTED
        if head.form == PARKED and not _is_spent(s, head):
            while number < _LAST_BUCKET and s.options.scan_backoff << number < idle(s, head):
                number += 1
            park(s, generator, number)
    list_all_occurrences(s)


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
            generators[kept] = generator
            kept += 1
    generators.truncate(kept)
    s.work += 8 * kept


@kernel
def reduce_generators(s: Search) -> None:
    s.count.reductions += 1
    _spare_reasons(s)
    if s.count.conflicts >= s.schedule.reduce_generators:
        _drop_spent(s)
        fill_buckets(s)
        s.schedule.reduce_generators = s.count.conflicts + len(s.generators.all) // _DROP_PACE
    _put_idle_to_sleep(s)
    flush_instance_watchers(s)
    compact_if_worthwhile(s)
    s.schedule.sleep = s.count.conflicts + s.options.woken_life
