"""Learn from a conflict, and keep the clause in the way that the mode asks."""

from lazysat.engine.cdcl.analyze import analyze
from lazysat.engine.cdcl.bump import bump_variables
from lazysat.engine.cdcl.minimize import minimize
from lazysat.engine.generators.histogram import count_learned
from lazysat.engine.generators.make import keep_derived
from lazysat.engine.generators.root import refute
from lazysat.engine.generators.watch import attach, watch_as_it_stands
from lazysat.engine.heuristics.modes import note_lbd
from lazysat.engine.heuristics.targets import note_targets
from lazysat.engine.heuristics.tiers import age_clauses
from lazysat.engine.ranges import moves
from lazysat.engine.store.arena import Origin
from lazysat.engine.store.marks import clear_marks, stamp_levels
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import assign, backtrack, current_level, level_of
from lazysat.jit import kernel

_LEVEL_SMOOTHING = 1 / 64


@kernel
def _assert(s: State, reason: int) -> None:
    """Backjump and assert the learned clause; over a long jump, backtrack one level instead.

    The literal then stands higher than it must. That can cost a propagation, never a conflict.
    """
    clause, level, jump = s.derivation.literals, current_level(s), 0
    assert level_of(s, clause[0]) == level
    for literal in clause.part(1, len(clause) - 1):
        jump = max(jump, level_of(s, literal))
    if jump and 0 < s.options.chrono_jump < level - jump:
        backtrack(s, level - 1)
        assign(s, clause[0], reason)
        watch_as_it_stands(s, reason)
    else:
        attach(s, reason)


@kernel
def _note_reach(s: State) -> None:
    """A restart keeps the levels below all that the learned clauses are about."""
    for literal in s.derivation.literals:
        s.pace.reached_level = min(s.pace.reached_level, level_of(s, literal) or current_level(s))


@kernel
def learn_from(s: State, conflict: int) -> None:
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
    if s.mapping.line:
        _note_reach(s)
    _assert(s, keep_derived(s, lbd, Origin.CONFLICT))
    count_learned(s, len(s.derivation.literals), s.derivation.range)
    s.count.moving += moves(s.mapping, s.derivation.range)
    age_clauses(s)
