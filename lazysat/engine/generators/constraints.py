"""Cardinality constraints: one record that stands for all the clauses that say the same.

A record holds sorted literals, of which at least so many must be true. It has a range and the
symmetric bit, as a clause does. Its reason is (constraint, literal), and is written out on demand.
"""

from lazysat.engine.generators.admit import make_candidates
from lazysat.engine.generators.root import refute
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
        for number in c.of[c.counted.pop()]:
            c.slack[number] += 1


@kernel
def _imply_rest(s: State, number: int) -> None:
    """Call when it has no slack. A false literal that is yet to be counted will be a conflict."""
    record, false = s.constraints.records[number], 0
    row = literals(s, record)
    s.work += len(row)
    for literal in row:
        false += s.trail.values[literal] < 0
    if false <= s.constraints.spare[number]:
        for literal in row:
            if not s.trail.values[literal]:
                assign(s, literal, reason_for(record, literal))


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
        for number in c.of[false if false < len(c.of) else 0]:
            s.work += 1
            c.slack[number] -= 1
            if c.slack[number] < 0:
                conflict = conflict or reason_for(c.records[number], false)
            elif not c.slack[number] and not conflict:
                _imply_rest(s, number)
    return conflict


@kernel
def add_constraint(s: State, row: Span[Int32], bound: int, range_: int) -> None:
    """Call at the root. The bound is from 1 to the length of the row."""
    c, record = s.constraints, allocate(s, row, range_, 0, Tier.INPUT)
    header(s, record).form = Form.CONSTRAINT
    _uncount(s)
    c.of.resize(len(s.trail.values))
    c.spare.push(len(row) - bound)
    slack, last = len(row) - bound, 0
    for literal in row:
        c.of[literal].push(len(c.records))
        position = s.trail.variables[literal >> 1].position
        if s.trail.values[literal] < 0 and position < s.trail.constraint_head:
            slack, last = slack - 1, max(last, position)
    c.records.push(record)
    count_bytes(s, 4 * len(row))
    c.slack.push(slack)
    make_candidates(s, row)
    if slack < 0:
        refute(s, reason_for(record, s.trail.literals[last] ^ 1))
    elif not slack:
        _imply_rest(s, len(c.records) - 1)
