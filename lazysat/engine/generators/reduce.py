"""Reduce generators by usefulness: put idle instantiations to sleep, scan less, and then drop."""

from lazysat.engine.generators.make import has_ordinary_base, is_short
from lazysat.engine.generators.scan import PARKED_BYTES, park
from lazysat.engine.generators.wide import list_all_occurrences
from lazysat.engine.store.arena import (
    CELL_USED,
    Form,
    Header,
    Tier,
    cells,
    header,
    idle,
    note_cell_used,
    touch,
)
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import reason_of
from lazysat.engine.store.watchers import flush_instance_watchers
from lazysat.jit import kernel

_LAST_BUCKET = 6
_TESTED_LIFE = 2000  # conflicts that a generator which was only tested may go unused
_DROP_PACE = 16  # generators looked at for each conflict, on average


@kernel
def reduce_generators_due(s: State) -> bool:
    return s.generators.in_use and s.count.conflicts >= s.schedule.sleep


@kernel
def _base_is_kept(s: State, head: Header) -> bool:
    """Whether the clause that was learned would still be kept, had it been an ordinary one."""
    if head.cursor < 0 or (has_ordinary_base(s, head) and head.tier != Tier.PINNED):
        return False
    if head.tier <= Tier.CORE or s.is_weighted:
        return head.tier <= Tier.CORE
    life = s.options.reduce_interval if head.tier == Tier.LOCAL else s.options.tier2_life
    return idle(s, head) < life


@kernel
def _is_spent(s: State, head: Header) -> bool:
    if head.tier == Tier.PINNED:
        return False
    if not is_short(s, head.size, head.range):
        return idle(s, head) > _TESTED_LIFE
    shorter = s.options.generator_size - head.size
    return (
        head.size > 2 and idle(s, head) > s.options.generator_life * s.options.life_growth**shorter
    )


@kernel
def _put_idle_to_sleep(s: State) -> None:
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
def _spare_reasons(s: State) -> None:
    """A reason counts as just used, so its generator is never freed and it keeps its watchers."""
    for literal in s.trail.literals:
        reason = reason_of(s, literal)
        if reason and Form.WATCHED <= header(s, record_of(reason)).form <= Form.WIDE:
            touch(s, header(s, record_of(reason)))
            note_cell_used(s, reason)


@kernel
def fill_buckets(s: State) -> None:
    """Park the generators anew: the longer one has been idle, the rarer its scans."""
    for bucket in s.generators.buckets:
        s.store.beside -= PARKED_BYTES * len(bucket.parked)
        bucket.parked.clear()
        bucket.blockers.clear()
    for generator in s.generators.all:
        head, number = header(s, generator), 0
        if head.form in (Form.PARKED, Form.TESTED):  # a range grows with the horizon
            is_scanned = is_short(s, head.size, head.range) or head.tier == Tier.PINNED
            head.form = Form.PARKED if is_scanned else Form.TESTED
        if head.form == Form.PARKED and not _is_spent(s, head):
            while number < _LAST_BUCKET and s.options.scan_backoff << number < idle(s, head):
                number += 1
            park(s, generator, number)
    list_all_occurrences(s)


@kernel
def _drop_spent(s: State) -> None:
    generators, kept = s.generators.all, 0
    for generator in generators:
        head, row = header(s, generator), cells(s, generator)
        if head.tier != Tier.INPUT and _is_spent(s, head) and not _base_is_kept(s, head):
            for index in range(len(row)):
                row[index] = 0
            discard(s, generator)
        else:
            generators[kept] = generator
            kept += 1
    generators.truncate(kept)
    s.work += 8 * kept


@kernel
def reduce_generators(s: State) -> None:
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
