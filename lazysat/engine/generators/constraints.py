"""Constraints: one record that stands for all the clauses that say the same.

A record holds literals, of which the true ones must weigh at least so much, and its cursor is its
number. It has a range and the symmetric bit, as a clause does. Its reason is (constraint, literal),
and is written out on demand.
"""

from lazysat.engine.generators.admit import make_candidates
from lazysat.engine.generators.root import refute
from lazysat.engine.ranges import moves
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.arena import Form, Tier, allocate, header, literals
from lazysat.engine.store.reasons import NO_REASON, reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import assign
from lazysat.engine.store.watchers import count_bytes
from lazysat.jit import Int32, Span, kernel


@kernel
def _uncount(s: State) -> None:
    """Catch up with backtracking."""
    c = s.constraints
    while len(c.counted) > s.trail.constraint_head:
        for term in c.of[c.counted.pop()]:
            c.states[term.number].slack += term.weight


@kernel
def _imply_rest(s: State, record: int, spare: int) -> None:
    """With no weights and no slack. A false literal that is yet to be counted gives a conflict."""
    own, false = literals(s, record), 0
    s.work += len(own)
    for literal in own:
        false += s.trail.values[literal] < 0
    if false <= spare:
        for literal in own:
            if not s.trail.values[literal]:
                assign(s, literal, reason_for(record, literal))


@kernel
def _imply_heavy(s: State, number: int) -> None:
    """Those that weigh more than the slack."""
    record, state = s.constraints.records[number], s.constraints.states[number]
    if state.heaviest == 1:
        _imply_rest(s, record, state.spare)
        return
    own, place = literals(s, record), 0
    weights = s.constraints.weights.part(state.first_weight, len(own))
    while place < len(own) and weights[place] > state.slack:
        if not s.trail.values[own[place]]:
            assign(s, own[place], reason_for(record, own[place]))
        place += 1
    s.work += place >> 1


@kernel
def has_uncounted(s: State) -> bool:
    return len(s.constraints.records) > 0 and s.trail.constraint_head < len(s.trail.literals)


@kernel
def visit_constraints(s: State) -> int:
    """Count false literals until a constraint implies others, or gives the conflict."""
    c, trail, conflict, end = s.constraints, s.trail, NO_REASON, len(s.trail.literals)
    _uncount(s)
    while trail.constraint_head < end == len(trail.literals) and not conflict:
        false = trail.literals[trail.constraint_head] ^ 1
        trail.constraint_head += 1
        c.counted.push(false if false < len(c.of) else 0)
        for term in c.of[false if false < len(c.of) else 0]:
            state = c.states[term.number]
            state.slack -= term.weight
            s.work += 1
            if state.slack < 0:
                conflict = conflict or reason_for(c.records[term.number], false)
            elif state.slack < state.heaviest and not conflict:
                _imply_heavy(s, term.number)
    return conflict


@kernel
def _is_last_again(s: State, own: Span[Int32], weights: Span[int], range_: int) -> bool:
    """Whether the last constraint has the same terms, as each bound on an objective has."""
    c = s.constraints
    if not len(c.records) or c.states[len(c.records) - 1].heaviest == 1:
        return False
    record, before = c.records[len(c.records) - 1], c.states[len(c.records) - 1].first_weight
    if len(own) != header(s, record).size or moves(s.mapping, range_) or range_ & SYMMETRIC:
        return False
    for place in range(len(own)):
        if c.weights[before + place] != weights[place] or own[place] != literals(s, record)[place]:
            return False
    return header(s, record).range == range_


@kernel
def _store(s: State, own: Span[Int32], weights: Span[int], heaviest: int, range_: int) -> None:
    """With nothing to spare."""
    c = s.constraints
    record, state = allocate(s, own, range_, 0, Tier.INPUT), c.states.push_zero()
    header(s, record).form, header(s, record).cursor = Form.CONSTRAINT, len(c.records)
    state.heaviest, state.first_weight = heaviest, len(c.weights)
    if heaviest > 1:
        c.weights.extend(weights)
    c.of.resize(len(s.trail.values))
    for place in range(len(own)):
        literal, term = own[place], c.of[own[place]].push_zero()
        term.number, term.weight = len(c.records), weights[place] if heaviest > 1 else 1
        position = s.trail.variables[literal >> 1].position
        if s.trail.values[literal] < 0 and position < s.trail.constraint_head:
            state.slack -= term.weight
    c.records.push(record)
    count_bytes(s, (16 + 8 * (heaviest > 1)) * len(own))
    make_candidates(s, own)


@kernel
def add_constraint(s: State, own: Span[Int32], weights: Span[int], bound: int, range_: int) -> None:
    """Call at the root. The bound is from 1 to the whole weight. The heaviest come first."""
    c, heaviest, spare = s.constraints, weights[0] if len(weights) else 1, len(own) - bound
    _uncount(s)
    for weight in weights:
        assert weight <= heaviest
        spare += weight - 1
    if heaviest > 1 and _is_last_again(s, own, weights, range_):
        spare = min(spare, c.states[len(c.records) - 1].spare)
    else:
        _store(s, own, weights, heaviest, range_)
    number, last = len(c.records) - 1, 0
    state = c.states[number]
    state.slack, state.spare = state.slack + spare - state.spare, spare
    for literal in own.part(0, len(own) * (state.slack < 0)):
        if s.trail.values[literal] < 0:
            last = max(last, s.trail.variables[literal >> 1].position)
    if state.slack < 0:
        refute(s, reason_for(c.records[number], s.trail.literals[last] ^ 1))
    elif state.slack < heaviest:
        _imply_heavy(s, number)
