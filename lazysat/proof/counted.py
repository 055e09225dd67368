"""Justify a clause that a constraint gave: by its number, or by its counter."""

from lazysat.jit import Int32, Span, Vec, kernel
from lazysat.jit.algorithms import code_of
from lazysat.proof.records import Counted, Expansion


@kernel
def _row(flat: Vec[Int32], starts: Vec[int], number: int) -> Span[Int32]:
    return flat.part(starts[number], starts[number + 1] - starts[number])


@kernel
def _has_sides(c: Counted, place: int, sides: Span[Int32]) -> bool:
    return not len(sides) or (c.sides[2 * place] >= sides[0] and c.sides[2 * place + 1] >= sides[1])


@kernel
def _constraint_for(e: Expansion, clause: Span[Int32], sides: Span[Int32]) -> int:
    """The first one that fails if the clause is false, and has a box of any such sides; or -1."""
    c, best = e.counted, len(e.counted.bounds)
    for literal in clause:
        for at in range(c.holder_starts[code_of(-literal)], c.holder_starts[code_of(-literal) + 1]):
            place = c.holders[at]
            c.tallies[place] += c.weights[at]
            if c.tallies[place] > c.bounds[place] and _has_sides(c, place, sides):
                best = min(best, place)
    for literal in clause:
        for place in _row(c.holders, c.holder_starts, code_of(-literal)):
            c.tallies[place] = 0
    return best if best < len(c.bounds) else -1


@kernel
def _make_true(e: Expansion, literal: int, number: int) -> None:
    e.marks[code_of(literal)] = 1
    e.counted.trail.push(literal, number)


@kernel
def _propagate(e: Expansion, clauses: Span[Int32]) -> int:
    """The number of the clause that becomes false, or -1."""
    c, before = e.counted, -1
    while len(c.trail) > before:
        before = len(c.trail)
        for number in clauses:
            unit = others = 0
            for literal in _row(c.literals, c.offsets, number):
                if not e.marks[code_of(-literal)] and literal != unit:
                    unit, others = literal, others + 1 + e.marks[code_of(literal)]
            if not others:
                return number
            if others == 1:
                _make_true(e, unit, number)
    return -1


@kernel
def _cite_needed(e: Expansion, conflict: int) -> None:
    """Walk the trail back, and clear it. A mark of 2 says that the literal is needed."""
    c, first = e.counted, len(e.hints)
    number = conflict
    while number >= 0 or len(c.trail):
        if number >= 0:
            e.hints.push(number + 1)
            for literal in _row(c.literals, c.offsets, number):
                e.marks[code_of(-literal)] = 2 * (e.marks[code_of(-literal)] > 0)
            number = -1
        else:
            reason, code = c.trail.pop(), code_of(c.trail.pop())
            number, e.marks[code] = reason if e.marks[code] == 2 else -1, 0
    hints = e.hints.part(first, len(e.hints) - first)
    for place in range(len(hints) // 2):
        hints[place], hints[len(hints) - 1 - place] = hints[len(hints) - 1 - place], hints[place]


@kernel
def cite_constraint(e: Expansion, clause: Span[Int32], sides: Span[Int32]) -> bool:
    """Add the hints. False if no constraint implies the clause."""
    c, place = e.counted, _constraint_for(e, clause, sides)
    if place < 0:
        return False
    if c.are_steps:
        e.hints.push(-1 - c.numbers[place])
        return True
    for literal in clause:
        _make_true(e, -literal, -1)
    conflict = _propagate(e, _row(c.derivations, c.derivation_starts, place))
    _cite_needed(e, conflict)
    return conflict >= 0
