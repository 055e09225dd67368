"""Read a reason: the pair (generator, index), an ordinary clause, or (constraint, literal).

Every inference reads its antecedents through this file. A new kind of reason changes only this.
"""

from lazysat.engine.ranges import instantiate, seen_from
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.store.arena import (
    Form,
    Header,
    Tier,
    header_of,
    is_copy,
    is_written_out,
    literals,
)
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import Constraint, State
from lazysat.jit import Int32, Span, kernel


@kernel
def _explain(s: State, stored: Span[Int32], last: int) -> int:
    """The literal that a constraint implies or fails on, and those that were false before it."""
    written, variables, size = s.analysis.reason, s.trail.variables, 1
    written[0] = last
    for literal in stored:
        is_earlier = variables[literal >> 1].position < variables[last >> 1].position
        if s.trail.values[literal] < 0 and is_earlier and literal != written[size - 1]:
            written[size] = literal
            size += 1
    s.work += len(stored)
    return size


@kernel
def _explain_weighed(s: State, stored: Span[Int32], state: Constraint, last: int) -> int:
    """The same, but only as many as it takes: those at the root, and then the heaviest."""
    written, variables, values = s.analysis.reason, s.trail.variables, s.trail.values
    weights, spare = s.constraints.weights.part(state.first_weight, len(stored)), state.spare
    end, above_root = variables[last >> 1].position, len(s.trail.literals)
    if len(s.trail.levels):
        above_root = s.trail.levels[0]
    written[0], size = last, 1
    for place in range(len(stored)):
        literal = stored[place]
        if literal == last:
            spare -= weights[place]
        elif values[literal] < 0 and variables[literal >> 1].position < min(end, above_root):
            written[size], size, spare = literal, size + 1, spare - weights[place]
    for place in range(len(stored)):
        if spare < 0:
            break
        literal = stored[place]
        if values[literal] < 0 and above_root <= variables[literal >> 1].position < end:
            written[size], size, spare = literal, size + 1, spare - weights[place]
    s.work += len(stored)
    return size


@kernel
def _state_of(s: State, reason: int) -> Constraint:
    return s.constraints.states[header_of(s, reason).cursor]


@kernel
def _write_out(s: State, reason: int) -> Span[Int32]:
    stored, index, written = literals(s, record_of(reason)), index_of(reason), s.analysis.reason
    if len(written) < len(stored):
        written.resize(len(stored))
    if header_of(s, reason).form == Form.CONSTRAINT:
        if _state_of(s, reason).heaviest > 1:
            return written.part(0, _explain_weighed(s, stored, _state_of(s, reason), index))
        return written.part(0, _explain(s, stored, index))
    clause = written.part(0, len(stored))
    for place in range(len(stored)):
        clause[place] = instantiate(s.mapping, stored[place], index)
    return clause


@kernel
def clause_of(s: State, reason: int) -> Span[Int32]:
    """Its literals. They hold until the next reason is read, or a record is added."""
    assert reason
    return _write_out(s, reason) if index_of(reason) else literals(s, reason)


@kernel
def adds_nothing(s: State, reason: int, previous: int) -> bool:
    """Whether the reason need not be read after the previous one. A proof's log needs each.

    All that a constraint with no weights implies rests on the same false literals, so that to read
    them each time would be quadratic.
    """
    is_same = record_of(reason) == record_of(previous) and not s.derivation.logging
    is_constraint = is_same and header_of(s, reason).form == Form.CONSTRAINT
    return is_constraint and _state_of(s, reason).heaviest == 1


@kernel
def is_e_clause(head: Header, index: int) -> bool:
    if is_written_out(head):
        return is_copy(head)
    return head.tier != Tier.INPUT and index != head.cursor


@kernel
def range_of(s: State, reason: int) -> int:
    head, index = header_of(s, reason), index_of(reason)
    if is_written_out(head) or head.form == Form.CONSTRAINT:
        return head.range
    range_ = seen_from(s.mapping, head.range, literals(s, record_of(reason)), index)
    return range_ & ~PLAIN if is_e_clause(head, index) else range_
