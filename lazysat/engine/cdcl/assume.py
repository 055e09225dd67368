"""Assumptions are the first decisions. One that is already false yields the core."""

from lazysat.engine.store.arena import index_of, literals, range_of, record_of
from lazysat.engine.store.derive import begin, conclude, use_reason
from lazysat.engine.store.marks import SEEN, clear_marks, mark
from lazysat.engine.store.ranges import instantiate
from lazysat.engine.store.root import root_origin, use_root
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.native import kernel


@kernel
def resolve_marked(s: Search) -> None:
    """Resolve the marked false literals down to decisions, which join the derivation's clause."""
    for literal in s.analysis.marked:
        reason = reason_of(s, literal)
        if not level_of(s, literal):
            use_root(s, literal ^ 1)
        elif reason:
            use_reason(s, reason)
            for stored in literals(s, record_of(reason)):
                mark(s, instantiate(s, stored, index_of(reason)), SEEN)
        else:
            s.derivation.literals.push(literal)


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
