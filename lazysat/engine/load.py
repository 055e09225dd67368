"""Take in variables and input clauses. All of it happens at the root."""

from lazysat.engine.arena import (
    FIRST_RECORD,
    INPUT,
    TEMPLATE,
    WATCHED,
    allocate,
    header,
    literals,
    reason_for,
)
from lazysat.engine.attach import attach
from lazysat.engine.derive import write
from lazysat.engine.generators import make_generator
from lazysat.engine.heap import insert
from lazysat.engine.queue import move_to_front, rewind
from lazysat.engine.ranges import FLAGS, instantiate, last_index, reach, shifted
from lazysat.engine.root import refute
from lazysat.engine.state import Search
from lazysat.engine.trail import backtrack
from lazysat.engine.watchers import outdate_copy
from lazysat.log_format import GIVEN
from lazysat.native import Int32, Span, entry, kernel


@entry
def reset(s: Search, variables: int) -> None:
    """Go back to the root, with room for this many variables."""
    backtrack(s, 0)
    s.core.clear()
    outdate_copy(s)
    if not len(s.store.arena):
        s.store.arena.resize(FIRST_RECORD)
        s.analysis.level_stamps.resize(1)
    size = max(variables + 1, len(s.trail.variables))
    s.trail.values.resize(2 * size)
    s.trail.variables.resize(size)
    s.watches.clauses.resize(2 * size)
    s.watches.instances.resize(2 * size if s.generators.in_use else 0)
    s.watches.has_instances.resize(2 * size)
    s.mapping.steps.resize(size)
    s.roots.of.resize(size)
    s.analysis.marks.resize(size)
    s.order.places.resize(size)
    s.order.scores.resize(size)
    s.order.bias.resize(size)
    s.order.queue.links.resize(size)
    s.phases.saved.resize(size)
    s.phases.target.resize(size)
    s.phases.best.resize(size)
    s.elimination.signs.resize(2 * size)
    s.elimination.frozen.resize(size)
    s.elimination.tried.resize(size)
    s.elimination.gone.resize(size)
    s.order.occurs.resize(size)


@kernel
def _store_given(s: Search, clause: Span[Int32], bounds: int) -> int:
    return allocate(s, clause, bounds, write(s, GIVEN, clause, bounds), INPUT)


@kernel
def _admit(s: Search, record: int, index: int) -> None:
    """Attach an input clause, and make its variables candidates for decisions."""
    for stored in literals(s, record):
        variable = instantiate(s, stored, index) >> 1
        if not s.order.occurs[variable]:
            s.order.occurs[variable] = 1
            insert(s.order, variable)
            move_to_front(s.order.queue, variable)
            rewind(s.order.queue)
    if not s.refuted and attach(s, reason_for(record, index)):
        refute(s, reason_for(record, index))


@kernel
def admit_instances(s: Search, generator: int, first: int) -> None:
    bounds, log_id = header(s, generator).range, header(s, generator).id
    for index in range(first, last_index(s, bounds) + 1):
        if header(s, generator).form == WATCHED:
            _admit(s, generator, index)
            continue
        copy = s.derivation.literals
        copy.clear()
        for stored in literals(s, generator):
            copy.push(instantiate(s, stored, index))
        if s.mapping.moving:
            _admit(s, allocate(s, copy.span(), shifted(bounds, index), log_id, INPUT), 0)
        else:
            _admit(s, _store_given(s, copy.span(), bounds & FLAGS), 0)


@entry
def load(s: Search, flat: Span[Int32], offsets: Span[int], ranges: Span[int]) -> None:
    """Add clauses that repeat no variable. One whose range has a reach is a repeating clause."""
    for number in range(len(ranges)):
        clause = flat.part(offsets[number], offsets[number + 1] - offsets[number])
        bounds = ranges[number]
        if s.refuted:
            return
        record = _store_given(s, clause, bounds)
        if reach(bounds):
            shared = s.is_lazy and s.mapping.moving and len(clause) >= s.options.shared_size
            make_generator(s, record, WATCHED if shared else TEMPLATE)
            admit_instances(s, record, 0)
        else:
            _admit(s, record, 0)


@entry
def restore(s: Search) -> None:
    """Bring back every clause that elimination took away."""
    stack, clause = s.elimination.retired, s.derivation.literals
    while len(stack):
        size, bounds, log_id = stack.pop(), stack.pop(), stack.pop()
        stack.pop()
        clause.clear()
        for _ in range(size):
            clause.push(stack.pop())
        _admit(s, allocate(s, clause.span(), bounds, log_id, INPUT), 0)
    s.elimination.gone.clear()
    s.elimination.gone.resize(len(s.order.occurs))
