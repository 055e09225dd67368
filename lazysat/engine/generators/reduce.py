"""Reduce generators by usefulness: put idle instantiations to sleep, scan less, and then drop."""

from lazysat.engine.generators.make import has_ordinary_base
from lazysat.engine.generators.scan import park
from lazysat.engine.generators.wide import list_all_occurrences
from lazysat.engine.generators.worth import rarity, review
from lazysat.engine.store.arena import (
    CELL_USED,
    Form,
    Header,
    Tier,
    cells,
    header,
    header_of,
    idle,
    note_cell_used,
    touch,
)
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import reason_of
from lazysat.engine.store.watchers import flush_instance_watchers, outdate_copy
from lazysat.jit import entry, kernel

_LAST_BUCKET = 6
_SHORT = 12  # each literal fewer lets a generator live longer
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
    life = s.options.generator_life * s.options.life_growth ** max(_SHORT - head.size, 0)
    return head.size > 2 and idle(s, head) > life


@kernel
def _put_idle_to_sleep(s: State) -> None:
    """Clear the cell of each woken instantiation that went unused since the last time."""
    woken, kept = s.generators.woken, 0
    for reason in woken:
        head, own = header_of(s, reason), cells(s, record_of(reason))
        index = index_of(reason)
        stays = own[index] & CELL_USED != 0 or (index == head.cursor and _base_is_kept(s, head))
        own[index] = own[index] & ~CELL_USED if stays else 0
        woken[kept] = reason
        kept += stays and not head.garbage
    woken.truncate(kept)


@kernel
def _spare_reasons(s: State) -> None:
    """A reason counts as just used, so its generator is never freed and it keeps its watchers."""
    for literal in s.trail.literals:
        reason = reason_of(s, literal)
        if reason and Form.WATCHED <= header_of(s, reason).form <= Form.WIDE:
            touch(s, header_of(s, reason))
            note_cell_used(s, reason)


@kernel
def fill_buckets(s: State) -> None:
    """Park the generators anew: the longer one has been idle, the rarer its scans."""
    for bucket in s.generators.buckets:
        s.store.beside -= 4 * (len(bucket.parked) + len(bucket.tails))
        bucket.parked.clear()
        bucket.tails.clear()
    for generator in s.generators.all:
        head, number = header(s, generator), 0
        if head.form == Form.PARKED and not _is_spent(s, head):
            while number < _LAST_BUCKET and s.options.scan_backoff << number < idle(s, head):
                number += 1
            park(s, generator, number + rarity(s, head.size))
    list_all_occurrences(s)


@kernel
def _drop_spent(s: State) -> None:
    generators, kept = s.generators.all, 0
    for generator in generators:
        head, own = header(s, generator), cells(s, generator)
        if head.tier != Tier.INPUT and _is_spent(s, head) and not _base_is_kept(s, head):
            for index in range(len(own)):
                own[index] = 0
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
        review(s)
        fill_buckets(s)
        s.schedule.reduce_generators = s.count.conflicts + len(s.generators.all) // _DROP_PACE
    _put_idle_to_sleep(s)
    flush_instance_watchers(s)
    compact_if_worthwhile(s)
    s.schedule.sleep = s.count.conflicts + s.options.woken_life


@entry
def park_anew(s: State) -> None:
    """Call once the rows are laid out."""
    s.trail.row_head = 0
    fill_buckets(s)
    outdate_copy(s)
