"""Shorten the learned clause without narrowing its range.

The range is frozen first. A reason or a root literal that does not cover it fails the removal, so
a "removable" mark holds for the whole clause, and a failed attempt leaves no trace in the range.
"""

from lazysat.engine.generators.derive import use_reason
from lazysat.engine.generators.reason import clause_of, range_of
from lazysat.engine.generators.root import root_origin, use_reasons_of
from lazysat.engine.ranges import covers, moves
from lazysat.engine.ranges.mapping import PLAIN, SYMMETRIC
from lazysat.engine.store.arena import header_of
from lazysat.engine.store.marks import (
    ACCOUNTED,
    POISONED,
    REMOVABLE,
    SEEN,
    is_stamped,
    mark,
    mark_of,
    stamp_levels,
)
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.engine.store.watchers import blocker_of, is_binary, reason_at
from lazysat.jit import kernel

_LONGEST_REASON = 1000  # a constraint is read anew for each literal that it implies
_BINARY_LBD = 6  # above this, looking through the UIP's binary clauses does not pay


@kernel
def _guarded(s: State) -> bool:
    range_ = s.derivation.range
    return not s.options.narrowing and (moves(s.mapping, range_) or range_ & SYMMETRIC != 0)


@kernel
def _usable(s: State, reason: int) -> bool:
    return not _guarded(s) or covers(s.mapping, range_of(s, reason), s.derivation.range)


@kernel
def _may_go(s: State, literal: int) -> bool:
    """Whether the false literal can be resolved on at all."""
    if not level_of(s, literal):
        range_ = s.derivation.range
        return not _guarded(s) or covers(s.mapping, root_origin(s, literal ^ 1)[1], range_)
    reason = reason_of(s, literal)
    if not reason or not is_stamped(s, level_of(s, literal)):
        return False
    is_long = len(s.constraints.records) > 0 and header_of(s, reason).size > _LONGEST_REASON
    return not is_long and _usable(s, reason)


@kernel
def _implied(s: State, literal: int) -> bool:
    """Whether the rest of the clause implies the literal: a depth-first walk over the reasons."""
    stack, place = s.analysis.stack, 0
    stack.clear()
    while True:
        clause, child = clause_of(s, reason_of(s, literal)), 0
        while place < len(clause):
            other = clause[place]
            place += 1
            if other != literal ^ 1 and not SEEN <= mark_of(s, other) <= REMOVABLE:
                child = other
                break
        if not child:
            if not len(stack):
                return True
            mark(s, literal, REMOVABLE)
            place, literal = stack.pop(), stack.pop()
        elif mark_of(s, child) == POISONED or not _may_go(s, child):
            mark(s, child, POISONED)
            while len(stack):
                mark(s, literal, POISONED)
                place, literal = stack.pop(), stack.pop()
            return False
        elif level_of(s, child):
            stack.push(literal, place)
            literal, place = child, 0
        else:
            mark(s, child, REMOVABLE)


@kernel
def _account(s: State) -> None:
    """Use every reason that the removals stand on."""
    removed = s.analysis.removed
    for literal in removed:
        if level_of(s, literal):
            for other in clause_of(s, reason_of(s, literal)):
                if mark_of(s, other) == REMOVABLE:
                    mark(s, other, ACCOUNTED)
                    removed.push(other)
    use_reasons_of(s, removed.span())


@kernel
def _keep_seen(s: State) -> None:
    clause, kept = s.derivation.literals, 0
    for literal in clause:
        clause[kept] = literal
        kept += mark_of(s, literal) == SEEN
    clause.truncate(kept)


@kernel
def _minimize_recursively(s: State) -> None:
    clause, removed = s.derivation.literals, s.analysis.removed
    removed.clear()
    stamp_levels(s, clause.span(), 0)
    for literal in clause.part(1, len(clause) - 1):
        if level_of(s, literal) and _may_go(s, literal) and _implied(s, literal):
            removed.push(literal)
    for literal in removed:
        mark(s, literal, ACCOUNTED)
    _keep_seen(s)
    if s.derivation.logging or s.is_eager or s.options.narrowing:
        _account(s)


@kernel
def _minimize_by_binaries(s: State) -> None:
    """The binary clause (UIP, x) removes the literal not-x."""
    uip = s.derivation.literals[0]
    watchers = s.watches.clauses[uip].span()
    for place in range(len(watchers)):
        watcher, other = watchers[place], blocker_of(watchers[place])
        if not is_binary(watcher) or s.trail.values[other] <= 0 or mark_of(s, other) != SEEN:
            continue
        # Literals of the conflict level and of the root are seen without being in the clause.
        if 0 < level_of(s, other) < level_of(s, uip) and _usable(s, reason_at(watchers, place)):
            use_reason(s, reason_at(watchers, place))
            mark(s, other, ACCOUNTED)
    _keep_seen(s)


@kernel
def minimize(s: State) -> None:
    frozen = s.derivation.range
    _minimize_recursively(s)
    if not s.is_weighted and stamp_levels(s, s.derivation.literals.span(), 0) <= _BINARY_LBD:
        _minimize_by_binaries(s)
    if not s.options.narrowing:
        tainted = s.is_eager and not s.derivation.range & PLAIN
        s.derivation.range = frozen & ~PLAIN if tainted else frozen
