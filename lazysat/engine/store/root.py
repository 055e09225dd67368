"""Literals at level 0. Each has a range of its own, since dropping it from a clause uses it."""

from lazysat.engine.store.arena import NO_REASON, index_of, literals, range_of, record_of
from lazysat.engine.store.derive import begin, conclude, use, use_reason
from lazysat.engine.store.ranges import PLAIN, SYMMETRIC, UNBOUNDED, instantiate, pack, up
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import backtrack, reason_of, root_value
from lazysat.native import kernel

_LONGEST_RUN = UNBOUNDED // 2 - 1


@kernel
def _run_length(s: Search, literal: int, step: int, known: int) -> int:
    """How many neighbours in a row, `step` apart, are settled as true at the root."""
    while known < _LONGEST_RUN:
        neighbour = literal + (known + 1) * step
        if not 1 < neighbour < len(s.trail.values) or root_value(s, neighbour) <= 0:
            break
        if s.trail.variables[neighbour >> 1].position >= s.roots.settled:
            break
        if s.mapping.steps[neighbour >> 1] != abs(step):
            break
        root = s.roots.of[neighbour >> 1]
        known += 1 + (root.above if step > 0 else root.below)
    return min(known, _LONGEST_RUN)


@kernel
def root_origin(s: Search, literal: int) -> tuple[int, int]:
    """The log id and the range of a true root literal.

    Under a glide it holds wherever its neighbours in the chain are true as well. Each shift then
    stands for that neighbour's own derivation, so the wider range is fixed and not symmetric.
    """
    root, step = s.roots.of[literal >> 1], s.mapping.steps[literal >> 1]
    glides = s.mapping.moving and not s.mapping.scale and step != 0
    if not glides or root.range & SYMMETRIC or up(root.range) == UNBOUNDED:
        return root.id, root.range
    root.below = _run_length(s, literal, -step, root.below)
    root.above = _run_length(s, literal, step, root.above)
    return -literal, pack(root.below, root.above, 0, root.range & PLAIN)


@kernel
def use_root(s: Search, literal: int) -> None:
    """Use the fact that this literal is true at the root."""
    log_id, bounds = root_origin(s, literal)
    use(s, log_id, bounds)


@kernel
def _resolve_with_roots(s: Search, reason: int, implied: int) -> None:
    begin(s, range_of(s, reason))
    use_reason(s, reason)
    for stored in literals(s, record_of(reason)):
        literal = instantiate(s, stored, index_of(reason))
        if literal != implied:
            use_root(s, literal ^ 1)


@kernel
def settle_roots(s: Search) -> None:
    """Give each new root literal its range and its unit clause, and release its reason."""
    trail = s.trail
    end = trail.levels[0] if len(trail.levels) else len(trail.literals)
    while s.roots.settled < end:
        literal = trail.literals[s.roots.settled]
        _resolve_with_roots(s, reason_of(s, literal), literal)
        root = s.roots.of[literal >> 1]
        root.id = conclude(s, trail.literals.part(s.roots.settled, 1))
        root.range = s.derivation.range
        trail.variables[literal >> 1].reason = NO_REASON
        s.roots.settled += 1


@kernel
def refute(s: Search, conflict: int) -> None:
    """Derive the empty clause from a clause that is false at the root."""
    backtrack(s, 0)
    settle_roots(s)
    _resolve_with_roots(s, conflict, 0)
    s.derivation.goal = conclude(s, s.trail.literals.part(0, 0))
    s.refuted = True
