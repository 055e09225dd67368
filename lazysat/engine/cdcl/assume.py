"""Assumptions are the first decisions. One that is already false yields the core."""

from lazysat.engine.generators.derive import begin, conclude
from lazysat.engine.generators.reason import adds_nothing, clause_of, range_of
from lazysat.engine.generators.root import root_origin, use_reasons_of
from lazysat.engine.store.marks import SEEN, clear_marks, mark
from lazysat.engine.store.reasons import NO_REASON
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.jit import kernel


@kernel
def resolve_marked(s: State) -> None:
    """Resolve the marked false literals down to decisions, which join the derivation's clause."""
    previous = NO_REASON
    for literal in s.analysis.marked:
        reason = reason_of(s, literal)
        if level_of(s, literal) and not reason:
            s.derivation.literals.push(literal)
        elif level_of(s, literal) and not adds_nothing(s, reason, previous):
            for other in clause_of(s, reason):
                mark(s, other, SEEN)
            previous = reason
    use_reasons_of(s, s.analysis.marked.span())


@kernel
def find_core(s: State, failed: int) -> None:
    """Derive the clause that forbids the failed assumption together with some earlier ones."""
    clause, reason = s.derivation.literals, reason_of(s, failed)
    clause.clear()
    clause.push(failed ^ 1)
    if level_of(s, failed) and not reason:  # its negation is assumed too
        s.core.push(failed, failed ^ 1)
        s.derivation.goal = 0
        return
    begin(s, range_of(s, reason) if reason else root_origin(s, failed ^ 1)[1])
    mark(s, failed, SEEN)
    resolve_marked(s)
    clear_marks(s)
    s.derivation.goal = conclude(s, clause.span())
    for literal in clause:
        s.core.push(literal ^ 1)
