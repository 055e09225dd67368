"""Learn from a conflict, and keep the clause in the way that the mode asks."""

from lazysat.engine.cdcl.analyze import analyze
from lazysat.engine.cdcl.bump import bump_variables
from lazysat.engine.cdcl.census import count_learned
from lazysat.engine.cdcl.minimize import minimize
from lazysat.engine.cdcl.restart import note_lbd
from lazysat.engine.cdcl.targets import note_targets
from lazysat.engine.cdcl.tiers import age_clauses, tier_for
from lazysat.engine.eclauses.eager import gather
from lazysat.engine.eclauses.lazy import add_generator, add_images, has_ordinary_base
from lazysat.engine.eclauses.worth import longest_generator
from lazysat.engine.groups.visit import join_group
from lazysat.engine.store.arena import MAX_LBD, allocate, header, reason_for
from lazysat.engine.store.attach import attach, watch_as_it_stands
from lazysat.engine.store.derive import conclude
from lazysat.engine.store.marks import clear_marks, stamp_levels
from lazysat.engine.store.ranges import down, moves
from lazysat.engine.store.root import refute
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import assign, backtrack, current_level, level_of
from lazysat.native import kernel
from lazysat.native.machine import nanoseconds

_LEVEL_SMOOTHING = 1 / 64


@kernel
def keep(s: Search, log_id: int, lbd: int, any_size: bool) -> int:
    """Store the derivation's clause. The caller attaches the reason that it gets."""
    clause, bounds, tier = s.derivation.literals.span(), s.derivation.range, tier_for(s, lbd)
    lazy = s.is_lazy and (any_size or len(clause) <= longest_generator(s))
    start = nanoseconds() if lazy else 0
    record = index = 0
    if lazy and moves(bounds):
        record, index = add_generator(s, clause, bounds, log_id, tier), down(bounds)
        if has_ordinary_base(s, header(s, record)) and not any_size:
            header(s, record).examined = header(s, record).shared = True  # both go by the base
            record = index = 0
    if not record:
        record, index = allocate(s, clause, bounds, log_id, tier), 0
        s.store.learned.push(record)
    head = header(s, record)
    head.lbd, head.activity = min(lbd, MAX_LBD), s.store.increment
    if lazy:
        add_images(s, clause, bounds, log_id, tier)
        s.count.overhead += (nanoseconds() - start) * 1e-9
    elif s.is_eager:
        gather(s, record)
    join_group(s, record)
    return reason_for(record, index)


@kernel
def keep_derived(s: Search, lbd: int) -> int:
    return keep(s, conclude(s, s.derivation.literals.span()), lbd, False)


@kernel
def _assert(s: Search, reason: int) -> None:
    """Backjump and assert the learned clause; over a long jump, backtrack one level instead.

    The literal then stands higher than it must. That can cost a propagation, never a conflict.
    """
    clause, level, jump = s.derivation.literals, current_level(s), 0
    for literal in clause.part(1, len(clause) - 1):
        jump = max(jump, level_of(s, literal))
    if jump and 0 < s.options.chrono_jump < level - jump:
        backtrack(s, level - 1)
        assign(s, clause[0], reason)
        watch_as_it_stands(s, reason)
    else:
        attach(s, reason)


@kernel
def learn_from(s: Search, conflict: int) -> None:
    s.count.conflicts += 1
    if not current_level(s):
        refute(s, conflict)
        return
    s.analysis.mean_level += (current_level(s) - s.analysis.mean_level) * _LEVEL_SMOOTHING
    analyze(s, conflict)
    if not s.is_weighted:
        bump_variables(s)
        note_targets(s)
    minimize(s)
    clear_marks(s)
    lbd = stamp_levels(s, s.derivation.literals.span(), 0)
    note_lbd(s, lbd)
    _assert(s, keep_derived(s, lbd))
    count_learned(s, len(s.derivation.literals), s.derivation.range)
    s.count.moving += moves(s.derivation.range)
    age_clauses(s)
