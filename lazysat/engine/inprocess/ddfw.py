"""DDFW: flip what most lowers the weight of the false clauses, or else move weight to them.

A false clause takes weight from its heaviest true neighbour, by the linear rule of Chowdhury, Codel
and Heule. A variable's gain is the weight that its flip would satisfy, less what it would break.
"""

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

_FIRST_WEIGHT = 1000
_OWN_SHARE, _FIRST_SHARE = 0.075, 0.175  # what a giver gives, of its weight and of the first one
_RANDOM_GIVERS = 10  # one giver in so many is any true clause
_DRAWS = 20


@kernel
def _add_gain(w: Walk, variable: int, amount: int) -> None:
    """`gainful` lists each variable with a positive gain, and some that had one."""
    w.gains[variable] += amount
    if w.gains[variable] > 0 and not w.is_listed[variable]:
        w.is_listed[variable] = 1
        w.gainful.push(variable)


@kernel
def _add_to_all(w: Walk, number: int, amount: int) -> None:
    for literal in literals_of(w, number):
        _add_gain(w, literal >> 1, amount)


@kernel
def start_ddfw(w: Walk) -> None:
    w.gains.set_zeros(len(w.values))
    w.is_listed.set_zeros(len(w.values))
    w.gainful.clear()
    for number in range(len(w.clauses)):
        clause = w.clauses[number]
        clause.weight = _FIRST_WEIGHT
        if clause.true == 1:
            _add_gain(w, clause.critical, -clause.weight)
        elif not clause.true:
            _add_to_all(w, number, clause.weight)


@kernel
def _most_gainful(w: Walk) -> int:
    best = most = kept = 0
    for variable in w.gainful:
        gain = w.gains[variable]
        w.gainful[kept], w.is_listed[variable] = variable, gain > 0
        kept += gain > 0
        if gain > most:
            best, most = variable, gain
    w.gainful.truncate(kept)
    return best


@kernel
def _flip(w: Walk, variable: int) -> int:
    literal, gain = 2 * variable + w.values[variable], w.gains[variable]
    for number in clauses_with(w, literal):
        clause = w.clauses[number]
        if clause.true == 1:
            _add_gain(w, clause.critical, clause.weight)
        elif not clause.true:
            note_true(w, number)
            _add_to_all(w, number, -clause.weight)
        clause.true, clause.critical = clause.true + 1, clause.critical ^ variable
    for number in clauses_with(w, literal ^ 1):
        clause = w.clauses[number]
        clause.true, clause.critical = clause.true - 1, clause.critical ^ variable
        if clause.true == 1:
            w.gains[clause.critical] -= clause.weight
        elif not clause.true:
            note_false(w, number)
            _add_to_all(w, number, clause.weight)
    w.gains[variable] = -gain
    return note_flip(w, variable)


@kernel
def _giver_for(w: Walk, taker: int) -> int:
    """A true clause with at least its first weight, or -1."""
    best, most = -1, _FIRST_WEIGHT - 1
    if random_below(w, _RANDOM_GIVERS):
        for literal in literals_of(w, taker):
            for number in clauses_with(w, literal):
                if w.clauses[number].weight > most and w.clauses[number].true:
                    best, most = number, w.clauses[number].weight
    for _ in range(_DRAWS * (best < 0)):
        number = random_below(w, len(w.clauses))
        if w.clauses[number].weight > most and w.clauses[number].true:
            return number
    return best


@kernel
def _move_weight(w: Walk) -> int:
    work = 0
    for taker in w.false:
        number = _giver_for(w, taker)
        if number >= 0:
            giver = w.clauses[number]
            amount = int(_OWN_SHARE * giver.weight + _FIRST_SHARE * _FIRST_WEIGHT)
            amount = giver.weight if giver.weight == _FIRST_WEIGHT else amount
            giver.weight -= amount
            w.clauses[taker].weight += amount
            _add_to_all(w, taker, amount)
            if giver.true == 1:
                _add_gain(w, giver.critical, amount)
        for literal in literals_of(w, taker):
            work += 1 + len(clauses_with(w, literal))
    return work


@kernel
def ddfw_step(w: Walk) -> int:
    """Gives the work that it took."""
    variable = _most_gainful(w)
    return len(w.gainful) + (_flip(w, variable) if variable else _move_weight(w))
