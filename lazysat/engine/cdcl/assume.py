"""Assumptions are the first decisions. One that is already false yields the core."""

from lazysat.engine.generators.derive import begin, conclude, use_reason
from lazysat.engine.generators.reason import adds_nothing, clause_of, range_of
from lazysat.engine.generators.root import root_origin, use_root
from lazysat.engine.store.arena import NO_REASON
from lazysat.engine.store.marks import SEEN, clear_marks, mark
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.jit import kernel


@kernel
def resolve_marked(s: Search) -> None:
    """Resolve the marked false literals down to decisions, which join the derivation's clause."""
    previous = NO_REASON
    for literal in s.analysis.marked:
        reason = reason_of(s, literal)
        if not level_of(s, literal):
            use_root(s, literal ^ 1)
        elif not reason:
            s.derivation.literals.push(literal)
        elif not adds_nothing(s, reason, previous):
            use_reason(s, reason)
            for other in clause_of(s, reason):
                mark(s, other, SEEN)
            previous = reason


@kernel
def find_core(s: Search, failed: int) -> None:
    """Derive the clause that forbids the failed assumption together with some earlier ones."""
    clause, reason = s.derivation.literals, reason_of(s, failed)
    clause.clear()
    clause.push(failed ^ 1)
    if level_of(s, failed) and not reason:  # its negation is assumed too
        s.core.push(failed)
        s.core.push(failed ^ 1)
        s.derivation.goal = 0
        return
    begin(s, range_of(s, reason) if reason else root_origin(s, failed ^ 1)[1])
    mark(s, failed, SEEN)
    resolve_marked(s)
    clear_marks(s)
    s.derivation.goal = conclude(s, clause.span())
    for literal in clause:
        s.core.push(literal ^ 1)
