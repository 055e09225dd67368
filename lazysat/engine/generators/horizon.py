"""Move the horizon, at the root. The goal moves with it, and so does what mattered near it."""

from lazysat.engine.generators.admit import admit, store_given
from lazysat.engine.generators.make import watch_instances
from lazysat.engine.generators.reason import clause_of
from lazysat.engine.generators.reduce import fill_buckets
from lazysat.engine.generators.wide import list_all_occurrences
from lazysat.engine.ranges import end_at, end_index
from lazysat.engine.ranges.glide import along, shifted
from lazysat.engine.ranges.mapping import FLAGS
from lazysat.engine.store.arena import Form, Tier, allocate, header, header_of
from lazysat.engine.store.compact import compact
from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import move_to_front, rewind
from lazysat.engine.store.reasons import index_of, reason_for, record_of
from lazysat.engine.store.state import State
from lazysat.jit import entry, kernel


@kernel
def admit_instances(s: State, generator: int, first: int) -> None:
    range_, log_id = header(s, generator).range, header(s, generator).id
    for index in range(first, end_index(s.mapping, range_)):
        if header(s, generator).form == Form.WATCHED:
            admit(s, generator, index)
            continue
        copy = s.derivation.literals
        copy.assign(clause_of(s, reason_for(generator, index)))
        if s.mapping.moving:
            admit(s, allocate(s, copy.span(), shifted(range_, index), log_id, Tier.INPUT), 0)
        else:
            admit(s, store_given(s, copy.span(), range_ & FLAGS), 0)


@kernel
def _wake_successors(s: State, distance: int) -> None:
    for reason in s.generators.woken:
        index = index_of(reason) + distance
        if index < end_index(s.mapping, header_of(s, reason).range):
            s.watches.pending.push(reason_for(record_of(reason), index))


@kernel
def _glide_order(s: State, distance: int) -> None:
    """Each variable takes the score and the place in the queue of the one so many frames below."""
    order, oldest_first = s.order, s.scratch
    for variable in range(len(order.scores) - 1, 0, -1):
        source = along(s.mapping, 2 * variable, -distance) >> 1
        order.scores[variable] = order.scores[source if source > 0 else variable]
        order.places[variable] = 0
    order.heap.clear()
    oldest_first.clear()
    variable = order.queue.links[0].newer
    while variable:
        oldest_first.push(variable)
        variable = order.queue.links[variable].newer
    for variable in oldest_first:
        insert(order, variable)
        target = along(s.mapping, 2 * variable, distance) >> 1
        if target < len(order.scores) and order.occurs[target]:
            move_to_front(order.queue, target)
    rewind(order.queue)


@entry
def extend(s: State, horizon: int) -> None:
    """Every generator whose range moves with the horizon gains its new instantiations."""
    before, s.mapping.horizon = s.mapping.horizon, horizon
    if horizon > s.mapping.room:
        s.mapping.room = horizon + (horizon >> 1)
        compact(s)
        fill_buckets(s)
    for generator in s.generators.all:
        head = header(s, generator)
        first = end_at(s.mapping, head.range, before)
        if head.tier == Tier.INPUT and head.form != Form.WIDE:
            admit_instances(s, generator, first)
        elif head.form == Form.WATCHED:
            watch_instances(s, generator, first)
    list_all_occurrences(s)
    _wake_successors(s, horizon - before)
    # This reads every variable, so it waits for a search that cost as much.
    if s.count.conflicts and s.work >= s.schedule.glide_work and horizon > before:
        _glide_order(s, horizon - before)
    s.schedule.glide_work = s.work + len(s.order.scores)
