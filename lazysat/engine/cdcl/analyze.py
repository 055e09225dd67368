"""First-UIP conflict analysis. It leaves the clause, UIP first, and its range in the derivation."""

from lazysat.engine.cdcl.tiers import reward
from lazysat.engine.store.arena import index_of, literals, range_of, record_of
from lazysat.engine.store.derive import begin, use_reason
from lazysat.engine.store.marks import SEEN, mark, mark_of
from lazysat.engine.store.ranges import SYMMETRIC, covers, instantiate, moves
from lazysat.engine.store.root import root_origin, use_root
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import current_level, level_of, reason_of
from lazysat.engine.store.watchers import blocker_of, is_binary, watched_record
from lazysat.native import kernel


@kernel
def _resolve(s: Search, reason: int) -> int:
    """Take in a reason's literals, and count those of the current level."""
    use_reason(s, reason)
    reward(s, reason)
    opened = 0
    for stored in literals(s, record_of(reason)):
        literal = instantiate(s, stored, index_of(reason))
        if not mark_of(s, literal):
            mark(s, literal, SEEN)
            if level_of(s, literal) == current_level(s):
                opened += 1
            elif level_of(s, literal):
                s.derivation.literals.push(literal)
            else:
                s.analysis.roots.push(literal)
    return opened


@kernel
def _resolves_by_binary(s: Search, stray: int) -> bool:
    """Use a symmetric binary clause by which the rest of the clause makes this literal false."""
    for watcher in s.watches.clauses[stray ^ 1]:
        other, record = blocker_of(watcher), watched_record(watcher)
        if is_binary(watcher) and s.trail.values[other] < 0 and mark_of(s, other):
            within = 0 < level_of(s, other) < current_level(s) or other == s.derivation.literals[0]
            if within and range_of(s, record) & SYMMETRIC:
                use_reason(s, record)
                return True
    return False


@kernel
def _drop_roots(s: Search) -> None:
    """Resolve the root literals away, but keep a few where dropping them would narrow the range.

    A generator of a group keeps all that are not symmetric.
    """
    bounds, narrowing = s.derivation.range, 0
    in_group = s.group.in_use and bounds & SYMMETRIC != 0
    if moves(bounds):
        for literal in s.analysis.roots:
            narrowing += not covers(s, root_origin(s, literal ^ 1)[1], bounds)
    keep = 0 < narrowing <= s.options.kept_roots
    for literal in s.analysis.roots:
        stray = in_group and not s.roots.of[literal >> 1].range & SYMMETRIC
        if stray and _resolves_by_binary(s, literal):
            continue
        if stray or (keep and not covers(s, root_origin(s, literal ^ 1)[1], bounds)):
            s.derivation.literals.push(literal)
        else:
            use_root(s, literal ^ 1)


@kernel
def analyze(s: Search, conflict: int) -> None:
    clause, trail = s.derivation.literals, s.trail.literals
    clause.clear()
    clause.push(0)
    s.analysis.roots.clear()
    begin(s, range_of(s, conflict))
    reason, position, unresolved = conflict, len(trail), 0
    while True:
        unresolved += _resolve(s, reason) - 1
        position -= 1
        while not mark_of(s, trail[position]):
            position -= 1
        if not unresolved:
            break
        reason = reason_of(s, trail[position])
    clause[0] = trail[position] ^ 1
    _drop_roots(s)
