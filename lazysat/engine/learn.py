"""Learn from a conflict, and keep the clause in the way that the mode asks."""

from lazysat.engine.analyze import analyze
from lazysat.engine.arena import MAX_LBD, allocate, header, reason_for
from lazysat.engine.attach import attach
from lazysat.engine.derive import conclude
from lazysat.engine.eager import gather
from lazysat.engine.generators import add_generator, add_images
from lazysat.engine.heap import bump, decay
from lazysat.engine.marks import clear_marks, mark_of, stamp_levels
from lazysat.engine.minimize import minimize
from lazysat.engine.ranges import PLAIN, down, moves
from lazysat.engine.root import refute
from lazysat.engine.state import Search
from lazysat.engine.tiers import age_clauses, tier_for
from lazysat.engine.trail import current_level, level_of
from lazysat.native import kernel
from lazysat.native.machine import nanoseconds

_LEVEL_SMOOTHING = 1 / 64


@kernel
def keep_derived(s: Search, lbd: int) -> int:
    """Conclude the derivation and store its clause. The caller attaches the reason it gets."""
    clause, bounds = s.derivation.literals.span(), s.derivation.range
    log_id, tier = conclude(s, clause), tier_for(s, lbd)
    lazy = s.is_lazy and len(clause) <= s.options.generator_size
    start = nanoseconds() if lazy else 0
    if lazy and moves(bounds):
        record, index = add_generator(s, clause, bounds, log_id, tier), down(bounds)
    else:
        record, index = allocate(s, clause, bounds, log_id, tier), 0
        s.store.learned.push(record)
    head = header(s, record)
    head.lbd, head.activity = min(lbd, MAX_LBD), s.store.increment
    if lazy:
        add_images(s, clause, bounds, log_id, tier)
        s.count.overhead += (nanoseconds() - start) * 1e-9
    elif s.is_eager:
        gather(s, record)
    return reason_for(record, index)


@kernel
def _bump_variables(s: Search) -> None:
    for literal in s.analysis.marked:
        if level_of(s, literal):
            bump(s.order, literal >> 1)
    decay(s.order, s.options.decay)


@kernel
def learn_from(s: Search, conflict: int) -> None:
    s.count.conflicts += 1
    if not current_level(s):
        refute(s, conflict)
        return
    s.analysis.mean_level += (current_level(s) - s.analysis.mean_level) * _LEVEL_SMOOTHING
    analyze(s, conflict)
    if not s.is_weighted:
        _bump_variables(s)
    minimize(s)
    if s.mapping.activation and mark_of(s, 2 * s.mapping.activation):
        s.derivation.range &= PLAIN
    clear_marks(s)
    s.count.moving += moves(s.derivation.range)
    attach(s, keep_derived(s, stamp_levels(s, s.derivation.literals.span(), 0)))
    age_clauses(s)
