"""What both local searches work on: a whole assignment, and the input clauses that it falsifies."""

from lazysat.engine.generators.reason import clause_of
from lazysat.engine.ranges import end_index
from lazysat.engine.store.arena import Form, Tier, header, is_written_out, live_records
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import root_value
from lazysat.engine.store.walk_state import Walk
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.algorithms import scramble


@kernel
def random_below(w: Walk, bound: int) -> int:
    w.draws += 1
    return (scramble(w.draws) & 0xFFFFFFFF) * bound >> 32


@kernel
def literals_of(w: Walk, number: int) -> Span[Int32]:
    return w.literals.part(w.clauses[number].start, w.clauses[number].size)


@kernel
def clauses_with(w: Walk, literal: int) -> Span[Int32]:
    return w.occurrences.part(w.starts[literal], w.starts[literal + 1] - w.starts[literal])


@kernel
def note_false(w: Walk, number: int) -> None:
    w.clauses[number].place = len(w.false)
    w.false.push(number)


@kernel
def note_true(w: Walk, number: int) -> None:
    last, place = w.false.pop(), w.clauses[number].place
    if last != number:
        w.false[place], w.clauses[last].place = last, place


@kernel
def _gather(s: State, reason: int) -> None:
    w, given = s.walk, clause_of(s, reason)
    for literal in given:
        if root_value(s, literal) > 0:
            return
    clause = w.clauses.push_zero()
    clause.start = len(w.literals)
    for literal in given:
        if not root_value(s, literal):
            w.literals.push(literal)
            w.starts[literal] += 1
    clause.size = len(w.literals) - clause.start


@kernel
def gather_clauses(s: State) -> None:
    """Copy the open input clauses without their false literals, and list their occurrences."""
    w = s.walk
    w.literals.clear()
    w.clauses.clear()
    w.starts.set_zeros(len(s.trail.values) + 1)
    for record in live_records(s):
        head = header(s, record)
        if head.tier == Tier.INPUT and is_written_out(head):
            _gather(s, record)
        elif head.tier == Tier.INPUT and head.form == Form.WIDE:
            for index in range(end_index(s.mapping, head.range)):
                _gather(s, reason_for(record, index))
    for literal in range(1, len(w.starts)):
        w.starts[literal] += w.starts[literal - 1]
    w.occurrences.resize(len(w.literals))
    for number in range(len(w.clauses)):
        for literal in literals_of(w, number):
            w.starts[literal] -= 1
            w.occurrences[w.starts[literal]] = number


@kernel
def start_from_phases(s: State) -> None:
    w = s.walk
    w.values.assign(s.phases.saved.span())
    w.false.clear()
    w.flipped.clear()
    for number in range(len(w.clauses)):
        clause = w.clauses[number]
        for literal in literals_of(w, number):
            if w.values[literal >> 1] != literal & 1:
                clause.true, clause.critical = clause.true + 1, clause.critical ^ literal >> 1
        if not clause.true:
            note_false(w, number)


@kernel
def note_flip(w: Walk, variable: int) -> int:
    """Gives the work that the flip takes."""
    w.values[variable] ^= 1
    if len(w.flipped) < len(w.values):  # beyond that, copying all values is cheaper
        w.flipped.push(variable)
    return 8 + w.starts[2 * variable + 2] - w.starts[2 * variable]


@kernel
def keep_as_best(s: State) -> None:
    w = s.walk
    if len(w.flipped) == len(w.values):
        s.phases.saved.copy_from(w.values.span())
    for variable in w.flipped:
        s.phases.saved[variable] = w.values[variable]
    w.flipped.clear()
