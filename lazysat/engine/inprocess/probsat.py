"""probSAT: flip a variable of a random false clause, the likelier the fewer clauses it breaks."""

from lazysat.engine.inprocess.assignment import (
    clauses_with,
    literals_of,
    note_false,
    note_flip,
    note_true,
    random_below,
)
from lazysat.engine.store.walk_state import Walk
from lazysat.jit import kernel

_MOST_BREAKS = 31
_GRAIN = 1 << 30


@kernel
def start_probsat(w: Walk) -> None:
    w.breaks.set_zeros(len(w.values))
    for clause in w.clauses:
        if clause.true == 1:
            w.breaks[clause.critical] += 1
    # The best base rises with the clause size.
    base = max(2.0, 0.65 * len(w.literals) / max(len(w.clauses), 1) + 0.3)
    w.chances.clear()
    for breaks in range(_MOST_BREAKS + 1):
        w.chances.push(base**-breaks)


@kernel
def _pick(w: Walk) -> int:
    choices, total = literals_of(w, w.false[random_below(w, len(w.false))]), 0.0
    for literal in choices:
        total += w.chances[min(w.breaks[literal >> 1], _MOST_BREAKS)]
    total *= random_below(w, _GRAIN) / _GRAIN
    for literal in choices:
        total -= w.chances[min(w.breaks[literal >> 1], _MOST_BREAKS)]
        if total < 0:
            return literal
    return choices[0]


@kernel
def probsat_step(w: Walk) -> int:
    """Gives the work that it took."""
    literal = _pick(w)
    variable = literal >> 1
    for number in clauses_with(w, literal):
        clause = w.clauses[number]
        if clause.true == 1:
            w.breaks[clause.critical] -= 1
        elif not clause.true:
            note_true(w, number)
            w.breaks[variable] += 1
        clause.true, clause.critical = clause.true + 1, clause.critical ^ variable
    for number in clauses_with(w, literal ^ 1):
        clause = w.clauses[number]
        clause.true, clause.critical = clause.true - 1, clause.critical ^ variable
        if clause.true == 1:
            w.breaks[clause.critical] += 1
        elif not clause.true:
            note_false(w, number)
            w.breaks[variable] -= 1
    return note_flip(w, variable)
