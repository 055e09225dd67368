"""Literals at level 0. Each has a range of its own, since dropping it from a clause uses it."""

from lazysat.engine.generators.derive import begin, conclude, use_reason, use_unit
from lazysat.engine.generators.reason import adds_nothing, clause_of, range_of
from lazysat.engine.ranges.glide import UNBOUNDED, along, has_runs, neighbour, pack, up
from lazysat.engine.ranges.mapping import PLAIN, SYMMETRIC
from lazysat.engine.store.reasons import NO_REASON
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack, level_of, reason_of, root_value
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.algorithms import sort

_LONGEST_RUN = UNBOUNDED // 2 - 1
_NO_LIMIT = 1 << 62


@kernel
def _known_run(s: State, literal: int, direction: int) -> int:
    root = s.roots.of[literal >> 1]
    return root.above if direction > 0 else root.below


@kernel
def _extend_run(s: State, literal: int, direction: int) -> None:
    """Count the neighbours in a row, upwards (1) or downwards, that are settled as true.

    Each root on the way is told its own count too, or a long run would take quadratic time.
    """
    length = _known_run(s, literal, direction)
    while length < _LONGEST_RUN:
        other = neighbour(s.mapping, literal, direction * (length + 1))
        if not other or root_value(s, other) <= 0:
            break
        if s.trail.variables[other >> 1].position >= s.roots.settled:
            break
        length += 1 + _known_run(s, other, direction)
    distance = 0
    while distance < length:
        other = along(s.mapping, literal, direction * distance)
        root, left = s.roots.of[other >> 1], min(length - distance, _LONGEST_RUN)
        distance += 1 + _known_run(s, other, direction)
        if direction > 0:
            root.above = left
        else:
            root.below = left


@kernel
def root_origin(s: State, literal: int) -> tuple[int, int]:
    """The log id and the range of a true root literal.

    Under a glide it holds wherever its neighbours in the chain are true as well. Each shift then
    stands for that neighbour's own derivation, so the wider range is fixed and not symmetric.
    """
    assert root_value(s, literal) > 0
    root = s.roots.of[literal >> 1]
    glides = s.mapping.moving and has_runs(s.mapping, literal)
    if not glides or root.range & SYMMETRIC or up(root.range) == UNBOUNDED:
        return root.id, root.range
    _extend_run(s, literal, -1)
    _extend_run(s, literal, 1)
    return -literal, pack(root.below, root.above, 0, root.range & PLAIN)


@kernel
def use_root(s: State, literal: int) -> None:
    """Use the fact that this literal is true at the root."""
    log_id, range_ = root_origin(s, literal)
    use_unit(s, log_id, range_)


@kernel
def use_reasons_of(s: State, false: Span[Int32]) -> None:
    """Use what made each of these literals false. A proof needs the latest first."""
    keys, previous = s.scratch, NO_REASON
    keys.clear()
    for literal in false:
        keys.push(-s.trail.variables[literal >> 1].position << 32 | literal)
    if s.derivation.logging:
        sort(keys.span())
    for key in keys:
        literal = key & 0xFFFFFFFF
        reason = reason_of(s, literal)
        if not level_of(s, literal):
            use_root(s, literal ^ 1)
        elif reason and not adds_nothing(s, reason, previous):
            use_reason(s, reason)
            previous = reason


@kernel
def _resolve_with_roots(s: State, reason: int, implied: int) -> None:
    begin(s, range_of(s, reason))
    use_reason(s, reason)
    for literal in clause_of(s, reason):
        if literal != implied:
            use_root(s, literal ^ 1)


@kernel
def has_unsettled(s: State) -> bool:
    trail = s.trail
    return s.roots.settled < (trail.levels[0] if len(trail.levels) else len(trail.literals))


@kernel
def settle_roots_until(s: State, work: int) -> None:
    """Give each new root literal its range and its unit clause, and release its reason."""
    trail, previous = s.trail, NO_REASON
    while has_unsettled(s) and (s.work < work or not previous):
        literal = trail.literals[s.roots.settled]
        reason = reason_of(s, literal)
        if not adds_nothing(s, reason, previous):
            _resolve_with_roots(s, reason, literal)
        root = s.roots.of[literal >> 1]
        root.id = conclude(s, trail.literals.part(s.roots.settled, 1))
        root.range, previous = s.derivation.range, reason
        trail.variables[literal >> 1].reason = NO_REASON
        s.roots.settled += 1


@kernel
def settle_roots(s: State) -> None:
    settle_roots_until(s, _NO_LIMIT)


@kernel
def refute(s: State, conflict: int) -> None:
    """Derive the empty clause from a clause that is false at the root."""
    backtrack(s, 0)
    settle_roots(s)
    _resolve_with_roots(s, conflict, 0)
    s.derivation.goal = conclude(s, s.trail.literals.part(0, 0))
    s.refuted = True
