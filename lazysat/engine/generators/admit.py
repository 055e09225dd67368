"""Make room for variables, and admit an input clause. All of it happens at the root."""

from lazysat.engine.generators.derive import write
from lazysat.engine.generators.reason import clause_of
from lazysat.engine.generators.root import refute
from lazysat.engine.generators.watch import attach
from lazysat.engine.store.arena import FIRST_RECORD, Tier, allocate
from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import move_to_front, rewind
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import HISTOGRAM_COUNTS, HISTOGRAM_SIZES, State
from lazysat.engine.store.trail import backtrack
from lazysat.engine.store.watchers import outdate_copy
from lazysat.jit import Int32, Span, entry, kernel
from lazysat.jit.algorithms import scramble, sort
from lazysat.model.log_format import GIVEN

_FIRST_SCORE = 1e-6  # at most


@kernel
def draw(s: State, variable: int) -> float:
    """The seed's number from 0 to 1 for this variable, which breaks its ties. Seed 0 gives 0."""
    seed = s.options.seed
    return (scramble(scramble(seed) + variable) & 0xFFFFFFFF) / (1 << 32) if seed else 0.0


@kernel
def shuffle_queue(s: State) -> None:
    """Until the first conflict, the queue's order is all ties. A line keeps its positions."""
    keys = s.scratch
    keys.clear()
    for variable in range(1, len(s.order.occurs)):
        if s.order.occurs[variable]:
            share, stride = draw(s, variable), s.mapping.steps[variable] >> 1
            if s.mapping.line and stride > 1:
                share = (variable + share * stride) / (len(s.order.occurs) + stride)
            keys.push(int(share * (1 << 30)) << 32 | variable)
    sort(keys.span())
    for key in keys:
        move_to_front(s.order.queue, key & 0xFFFFFFFF)
    rewind(s.order.queue)
    s.order.shuffled = len(keys)


@kernel
def go_to_root(s: State, variables: int) -> None:
    """Go back to the root, with room for this many variables."""
    backtrack(s, 0)
    s.core.clear()
    outdate_copy(s)
    if not len(s.store.arena):
        s.store.arena.resize(FIRST_RECORD)
        s.analysis.level_stamps.resize(1)
        s.order.increment = s.store.increment = 1.0
        s.store.live.resize(2)
        s.store.live_sum.resize(2)
        s.store.total.resize(2)
        s.histogram.resize(HISTOGRAM_COUNTS * HISTOGRAM_SIZES)
    known, size = len(s.trail.variables), max(variables + 1, len(s.trail.variables))
    s.trail.values.resize(2 * size)
    s.trail.variables.resize(size)
    s.watches.clauses.resize(2 * size)
    s.watches.instances.resize(2 * size * (s.generators.apart and s.generators.in_use))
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
    s.phases.forced.resize(size)
    s.elimination.signs.resize(2 * size)
    s.elimination.frozen.resize(size)
    s.elimination.tried.resize(size)
    s.elimination.gone.resize(size)
    s.order.occurs.resize(size)
    for variable in range(known, size):
        s.order.bias[variable], s.order.scores[variable] = 1, _FIRST_SCORE * draw(s, variable)


reset = entry(go_to_root)


@kernel
def store_given(s: State, clause: Span[Int32], range_: int) -> int:
    return allocate(s, clause, range_, write(s, GIVEN, clause, range_), Tier.INPUT)


@kernel
def make_candidates(s: State, clause: Span[Int32]) -> None:
    """Its variables must be decided."""
    for literal in clause:
        variable = literal >> 1
        if not s.order.occurs[variable]:
            s.order.occurs[variable] = 1
            s.order.admitted += 1
            insert(s.order, variable)
            move_to_front(s.order.queue, variable)
            rewind(s.order.queue)


@kernel
def admit(s: State, record: int, index: int) -> None:
    """Attach an input clause."""
    make_candidates(s, clause_of(s, reason_for(record, index)))
    if not s.refuted and attach(s, reason_for(record, index)):
        refute(s, reason_for(record, index))
