"""Bounded variable elimination. Where clauses glide, a whole chain goes or none of it.

A resolvent has the meet of its two ranges, so it is sound for instantiations to go on naming an
eliminated variable: they follow from the input. Taking whole chains keeps them useful.
"""

from lazysat.engine.generators.root import settle_roots
from lazysat.engine.inprocess.occurrences import (
    add_resolvent,
    clauses_with,
    connect_inputs,
    remove,
    sign_literals,
)
from lazysat.engine.inprocess.restore import retire
from lazysat.engine.inprocess.simplify import is_huge
from lazysat.engine.inprocess.subsume import subsume_with_fresh
from lazysat.engine.ranges.glide import are_in_step, neighbour
from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import backtrack
from lazysat.engine.store.watchers import flush_clause_watchers
from lazysat.jit import kernel
from lazysat.jit.algorithms import sort

_MOST_PAIRS = 2000
_LONGEST_RESOLVENT = 40
_MOST_GROWTH = 8
_FEW_MOVING = 0.15  # of the learned clauses; with fewer, whole chains are not worth sparing
_NEVER = 1 << 30
_LEAST_WORK, _MOST_WORK = 10_000_000, 60_000_000


@kernel
def eliminate_due(s: State) -> bool:
    interval = s.options.eliminate_interval
    if s.elimination.asked:
        return True
    if not interval or s.elimination.barred or s.is_weighted or is_huge(s):
        return False
    return s.count.conflicts >= max(s.schedule.eliminate, interval)


@kernel
def _other_of_binary(s: State, record: int, literal: int) -> int:
    other = 0
    for candidate in literals(s, record):
        if candidate != literal and not s.trail.values[candidate]:
            if other:
                return 0
            other = candidate
    return other


@kernel
def _find_gate(s: State, output: int) -> bool:
    """Lock the clauses that define the literal as a conjunction, if there are such."""
    lists, signs, gate = s.elimination.occurrences, s.elimination.signs, 0
    for record in lists[output ^ 1]:
        signs[_other_of_binary(s, record, output ^ 1)] = 1
    for record in lists[output]:
        gate = record
        for literal in literals(s, record):
            if literal != output and not s.trail.values[literal] and not signs[literal ^ 1]:
                gate = 0
        if gate:
            break
    for record in lists[output ^ 1]:
        signs[_other_of_binary(s, record, output ^ 1)] = 0
    if gate:
        header(s, gate).locked = True
        sign_literals(s, gate, 1)
        for record in lists[output ^ 1]:
            header(s, record).locked = signs[_other_of_binary(s, record, output ^ 1)] < 0
        sign_literals(s, gate, 0)
    return gate != 0


@kernel
def _resolve_all(s: State, variable: int, allowed: int, adding: bool) -> int:
    """Count the resolvents that are needed, up to one more than allowed, or add them."""
    positive, negative = clauses_with(s, 2 * variable), clauses_with(s, 2 * variable + 1)
    # Given a gate, resolving it with the other clauses is enough.
    has_gate, count = _find_gate(s, 2 * variable) or _find_gate(s, 2 * variable + 1), 0
    for first in positive:
        sign_literals(s, first, 1)
        for second in negative.part(0, len(negative) if count <= allowed else 0):
            if has_gate and header(s, first).locked == header(s, second).locked:
                continue
            clashes, size = 0, header(s, first).size - 1
            for literal in literals(s, second):
                clashes += s.elimination.signs[literal] < 0
                size += s.elimination.signs[literal] == 0
            s.work += 2
            if clashes == 1 and adding:
                add_resolvent(s, first, second, 2 * variable)
            elif clashes == 1:
                count += 1 if size <= _LONGEST_RESOLVENT else _NEVER
        sign_literals(s, first, 0)
    for literal in range(2 * variable, 2 * variable + 2):
        for record in s.elimination.occurrences[literal]:
            header(s, record).locked = False
    return count


@kernel
def _is_open(s: State, variable: int) -> bool:
    return s.order.occurs[variable] != 0 and not s.trail.values[2 * variable]


@kernel
def _partner(s: State, variable: int, direction: int) -> int:
    """The next variable upwards (1) or downwards that must go with this one, or 0."""
    glides = s.count.moving > _FEW_MOVING * s.count.conflicts
    return neighbour(s.mapping, 2 * variable, direction) >> 1 if glides else 0


@kernel
def _excess(s: State, variable: int) -> int:
    """By how many clauses eliminating it would pass the bound."""
    positive, negative = len(clauses_with(s, 2 * variable)), len(clauses_with(s, 2 * variable + 1))
    if s.elimination.frozen[variable] or positive * negative > _MOST_PAIRS:
        return _NEVER
    allowed = positive + negative + s.elimination.growth
    return _resolve_all(s, variable, 2 * allowed, False) - allowed


@kernel
def _chain_may_go(s: State) -> bool:
    """No clause may hold two of its variables, and the resolvents must be few, taken together."""
    chain, excess = s.elimination.chain, 0
    for variable in chain:
        s.elimination.tried[variable] = 1
    for variable in chain:
        own = _excess(s, variable)
        excess += own
        if own > _MOST_GROWTH or (len(chain) > 1 and _meets_its_chain(s, variable)):
            return False
    return excess <= 0


@kernel
def _meets_its_chain(s: State, variable: int) -> bool:
    chain = s.elimination.chain
    for literal in range(2 * variable, 2 * variable + 2):
        for record in s.elimination.occurrences[literal]:
            for other in literals(s, record):
                within = chain[0] <= other >> 1 <= chain[len(chain) - 1]
                if within and other != literal and are_in_step(s.mapping, literal, other):
                    return True
    return False


@kernel
def _eliminate_variable(s: State, variable: int) -> None:
    _resolve_all(s, variable, _NEVER, True)
    for literal in range(2 * variable, 2 * variable + 2):
        for record in s.elimination.occurrences[literal]:
            retire(s, record, literal)
            remove(s, record)
        s.elimination.occurrences[literal].clear()
    s.order.occurs[variable], s.elimination.gone[variable] = 0, 1
    s.count.eliminated += 1


@kernel
def _collect_chain(s: State, first: int) -> bool:
    """Put the chain's open variables into `chain`, and tell whether any is worth a try."""
    chain, variable, untried = s.elimination.chain, first, False
    chain.clear()
    while True:
        if _is_open(s, variable):
            chain.push(variable)
            untried |= not s.elimination.tried[variable]
        variable = _partner(s, variable, 1)
        if not variable:
            return untried


@kernel
def _schedule(s: State) -> None:
    """List the first variable of each chain that is worth a try, cheapest first."""
    lists, keys = s.elimination.occurrences, s.scratch
    keys.clear()
    for first in range(1, len(s.order.occurs)):
        if not _partner(s, first, -1) and _collect_chain(s, first):
            pairs = 0
            for variable in s.elimination.chain:
                pairs += len(lists[2 * variable]) * len(lists[2 * variable + 1])
            keys.push(min(pairs // len(s.elimination.chain), _NEVER) << 32 | first)
    sort(keys.span())
    s.work += len(s.order.occurs) + 8 * len(keys)


@kernel
def _discard_learned(s: State) -> None:
    for record in s.store.learned:
        stale = False
        for literal in literals(s, record):
            stale |= s.elimination.gone[literal >> 1] != 0
        if stale and not header(s, record).garbage:
            discard(s, record)


@kernel
def eliminate(s: State) -> None:
    """Call at a fixpoint. Once nothing more goes, the clauses may grow by a little more."""
    state = s.elimination
    backtrack(s, 0)
    for literal in s.assumptions:
        state.frozen[literal >> 1] = 1
    connect_inputs(s)
    limit = s.work + min(max((s.work - state.last_work) // 5, _LEAST_WORK), _MOST_WORK)
    subsume_with_fresh(s, (s.work + limit) // 2)
    before = -1
    while s.count.eliminated > before and s.work < limit:
        before = s.count.eliminated
        _schedule(s)
        for key in s.scratch:
            if s.work < limit and _collect_chain(s, key & 0xFFFFFFFF) and _chain_may_go(s):
                for variable in state.chain:
                    if _is_open(s, variable) and not s.refuted:
                        _eliminate_variable(s, variable)
                subsume_with_fresh(s, limit)
    if s.work < limit and state.growth < _MOST_GROWTH:
        state.growth = max(2 * state.growth, 1)
        state.tried.set_zeros(len(state.gone))
    if not s.refuted:
        settle_roots(s)
        _discard_learned(s)
        flush_clause_watchers(s)
        compact_if_worthwhile(s)
    state.rounds += 1
    state.asked = max(state.asked - 1, 0)
    state.last_work = s.work
    s.schedule.eliminate = s.count.conflicts + s.options.eliminate_interval * (state.rounds + 1)
