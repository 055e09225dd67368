"""First-UIP conflict analysis. It leaves the clause, UIP first, and its range in the derivation."""

from lazysat.engine.generators.derive import begin, use_reason
from lazysat.engine.generators.reason import adds_nothing, clause_of, range_of
from lazysat.engine.generators.root import root_origin, use_root
from lazysat.engine.heuristics.tiers import reward
from lazysat.engine.ranges import covers, moves
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.arena import prefetch_record
from lazysat.engine.store.marks import POISONED, SEEN, mark, mark_of
from lazysat.engine.store.reasons import NO_REASON, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import current_level, level_of, reason_of
from lazysat.engine.store.watchers import blocker_of, is_binary, reason_at
from lazysat.jit import kernel


@kernel
def _resolve(s: State, reason: int) -> int:
    """Take in a reason's literals, and count those of the current level."""
    use_reason(s, reason)
    reward(s, reason)
    opened = 0
    for literal in clause_of(s, reason):
        if not mark_of(s, literal):
            assert s.trail.values[literal] < 0
            mark(s, literal, SEEN)
            if level_of(s, literal) == current_level(s):
                opened += 1
                prefetch_record(s, record_of(reason_of(s, literal)))
            elif level_of(s, literal):
                s.derivation.literals.push(literal)
            else:
                s.analysis.roots.push(literal)
    return opened


@kernel
def _resolves_by_binary(s: State, is_apart: int) -> bool:
    """Use a symmetric binary clause by which the rest of the clause makes this literal false."""
    watchers = s.watches.clauses[is_apart ^ 1].span()
    for place in range(len(watchers)):
        other = blocker_of(watchers[place])
        if is_binary(watchers[place]) and s.trail.values[other] < 0 and mark_of(s, other):
            within = 0 < level_of(s, other) < current_level(s) or other == s.derivation.literals[0]
            if within and range_of(s, reason_at(watchers, place)) & SYMMETRIC:
                use_reason(s, reason_at(watchers, place))
                return True
    return False


@kernel
def _drop_roots(s: State) -> None:
    """Resolve the root literals away, but keep a few where dropping them would narrow the range.

    A generator of a group keeps all that are not symmetric.
    """
    range_, narrowing = s.derivation.range, 0
    in_group = s.group.in_use and range_ & SYMMETRIC != 0
    if moves(s.mapping, range_):
        for literal in s.analysis.roots:
            narrowing += not covers(s.mapping, root_origin(s, literal ^ 1)[1], range_)
    keep = 0 < narrowing <= s.options.kept_roots
    for literal in s.analysis.roots:
        is_apart = in_group and not s.roots.of[literal >> 1].range & SYMMETRIC
        if is_apart and _resolves_by_binary(s, literal):
            mark(s, literal, POISONED)  # it rests on the clause, so minimisation may not rest on it
        elif is_apart or (keep and not covers(s.mapping, root_origin(s, literal ^ 1)[1], range_)):
            s.derivation.literals.push(literal)
        else:
            use_root(s, literal ^ 1)


@kernel
def analyze(s: State, conflict: int) -> None:
    clause, trail = s.derivation.literals, s.trail.literals
    clause.clear()
    clause.push(0)
    s.analysis.roots.clear()
    begin(s, range_of(s, conflict))
    reason, previous, position, unresolved = conflict, NO_REASON, len(trail), 0
    while True:
        unresolved += (0 if adds_nothing(s, reason, previous) else _resolve(s, reason)) - 1
        position -= 1
        while not mark_of(s, trail[position]):
            position -= 1
        if not unresolved:
            break
        reason, previous = reason_of(s, trail[position]), reason
    clause[0] = trail[position] ^ 1
    _drop_roots(s)
