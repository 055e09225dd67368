"""Find the counters in plain clauses.

Nothing says which variables are helpers, so three guesses are tried in turn. A wrong guess costs
work and never an answer, as each bound is proved from the clauses.
"""

import numpy as np

from lazysat.analysis.counters.part import bound_of_part, is_horn
from lazysat.analysis.counters.state import SET_ASIDE, Recovery, clause_at, clauses_with
from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.jit.algorithms import code_of, sort
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula, all_literals

# All that look like helpers; those of them with few clauses; those numbered after their inputs.
_ALL, _SPARSE, _NUMBERED = range(3)
_FEW_CLAUSES = 4  # a helper of a sequential counter or a network has no more
_WORK_A_CLAUSE, _LEAST_WORK, _MOST_WORK = 300, 100_000, 30_000_000
_MOST_STEPS = 6_000_000  # of all BDDs together
_SHORT, _LONG, _POSITIVE, _NEGATIVE = 1, 2, 4, 8


@kernel
def _read(r: Recovery, flat: Span[Int32], offsets: Span[int]) -> bool:
    """A helper has no long clause, and has a binary one or one sign only. False if none does.

    A constraint counts as a long clause: it needs the clauses that define its variables.
    """
    for number in range(len(offsets) - 1):
        size = offsets[number + 1] - offsets[number]
        for literal in flat.part(offsets[number], size):
            sign = _POSITIVE if literal > 0 else _NEGATIVE
            r.variables[abs(literal)].visit |= sign | _SHORT * (size < 3) | _LONG * (size > 3)
            r.variables[abs(literal)].has_unit |= size == 1
    count = 0
    for variable in r.variables:
        is_pure = variable.visit in (_POSITIVE, _NEGATIVE)
        variable.may_help = is_pure or variable.visit & (_SHORT | _LONG) == _SHORT
        count += variable.may_help and not is_pure
    return count > 0


@kernel
def _list_occurrences(r: Recovery, flat: Span[Int32], offsets: Span[int]) -> None:
    r.offsets.assign(offsets)
    r.literals.resize(len(flat))
    r.part_of.resize(len(offsets))
    r.starts.resize(len(r.variables) + 1)
    for place in range(len(flat)):
        r.literals[place] = code_of(flat[place])
        r.starts[abs(flat[place])] += r.variables[abs(flat[place])].may_help
    for variable in range(1, len(r.starts)):
        r.starts[variable] += r.starts[variable - 1]
    r.occurrences.resize(r.starts[len(r.variables)])
    for number in range(len(offsets) - 2, -1, -1):
        for literal in clause_at(r, number):
            if r.variables[literal >> 1].may_help:
                r.starts[literal >> 1] -= 1
                r.occurrences[r.starts[literal >> 1]] = number


@kernel
def _is_one_sided(r: Recovery, variable: int) -> bool:
    """Whether it meets each neighbour with one pair of signs. A full gate does not."""
    r.part += 1
    for number in clauses_with(r, variable):
        own = 0
        for literal in clause_at(r, number):
            own = literal if literal >> 1 == variable else own
        for literal in clause_at(r, number):
            other, signs = r.variables[literal >> 1], 2 * (own & 1) + (literal & 1)
            if other.part == r.part and other.value != signs and literal != own:
                return False
            other.part, other.value = r.part, signs
    return True


@kernel
def _strike_if_below_main(r: Recovery, variable: int) -> None:
    """A helper is numbered after every main variable in its clauses."""
    for number in clauses_with(r, variable):
        for literal in clause_at(r, number):
            if literal >> 1 > variable and not r.variables[literal >> 1].is_candidate:
                r.variables[variable].is_candidate = False
                return


@kernel
def _collect_part(r: Recovery, first: int) -> None:
    r.part += 1
    r.helpers.clear()
    r.clauses.clear()
    r.helpers.push(first)
    r.variables[first].part = r.part
    for helper in r.helpers:
        for number in clauses_with(r, helper):
            if r.part_of[number] != r.part:
                r.part_of[number] = r.part
                r.clauses.push(number)
                for literal in clause_at(r, number):
                    other = r.variables[literal >> 1]
                    if other.is_candidate and other.part != r.part:
                        other.part = r.part
                        r.helpers.push(literal >> 1)
    sort(r.helpers.span())


@kernel
def _keep_part(r: Recovery, bound: int) -> None:
    r.found.push(bound, len(r.inputs), len(r.derivation), len(r.clauses))
    for variable in r.inputs:
        r.found.push(-variable if r.variables[variable].literal & 1 else variable)
        r.variables[variable].may_help = False
    r.found.extend(r.derivation.span())
    r.found.extend(r.clauses.span())


@kernel
def _set_aside(r: Recovery) -> None:
    for number in r.clauses:
        r.part_of[number] = SET_ASIDE
    for helper in r.helpers:
        r.variables[helper].may_help = False


@kernel
def _strike_lowest(r: Recovery, are_horn: bool) -> None:
    """The lowest helper is a main variable after all, or the highest that spoils the Horn form."""
    low, high = 0, 1 if are_horn else len(r.helpers)
    while high - low > 1:
        middle = low + high >> 1
        low, high = (low, middle) if is_horn(r, middle) else (middle, high)
    r.variables[r.helpers[low]].is_candidate = False
    for place in range(low - 1, -1, -1):
        _strike_if_below_main(r, r.helpers[place])


@kernel
def _try_guess(r: Recovery, guess: int) -> None:
    for number in range(len(r.variables) - 1, 0, -1):
        variable = r.variables[number]
        is_sparse = r.starts[number + 1] - r.starts[number] <= _FEW_CLAUSES or variable.has_unit
        variable.is_candidate = variable.may_help and (guess != _SPARSE or is_sparse)
        if guess == _NUMBERED and variable.is_candidate:
            _strike_if_below_main(r, number)
    for number in range(len(r.variables) - 1, 0, -1):
        while r.variables[number].is_candidate and r.work > 0:
            _collect_part(r, number)
            are_horn = is_horn(r, 0)
            bound = bound_of_part(r) if are_horn else 0
            if bound > 0:
                _keep_part(r, bound)
            if bound:
                _set_aside(r)
            if bound or guess != _NUMBERED:
                for helper in r.helpers:
                    r.variables[helper].is_candidate = False
            else:
                _strike_lowest(r, are_horn)


@entry
def _recover(
    r: Recovery, flat: Span[Int32], offsets: Span[int], counted: Span[Int32], variables: int
) -> None:
    r.variables.resize(variables + 1)
    for literal in counted:
        r.variables[abs(literal)].visit = _LONG
    if not _read(r, flat, offsets):
        return
    _list_occurrences(r, flat, offsets)
    occurrences = 0
    for number in range(1, variables + 1):
        variable = r.variables[number]
        variable.may_help = variable.may_help and _is_one_sided(r, number)
        occurrences += variable.may_help * (r.starts[number + 1] - r.starts[number])
    r.diagram.steps = _MOST_STEPS
    r.work = min(_LEAST_WORK + _WORK_A_CLAUSE * occurrences, _MOST_WORK)
    for guess in range(_NUMBERED + 1):
        _try_guess(r, guess)


def recover_constraints(formula: Formula) -> list[Recovered]:
    """No two of them share a clause."""
    literals, offsets = all_literals(formula), span(formula.offsets, np.int64)
    highest = int(np.abs(literals).max(initial=0))
    if highest > len(literals) + _LEAST_WORK:  # most numbers are unused
        return []
    recovery, counted = Recovery(), span(literals[len(formula.literals) :], np.int32)
    _recover(recovery, span(formula.literals, np.int32), offsets, counted, highest)
    words, found = recovery.found.array.copy(), []
    while len(words):
        inputs, derivation, clauses, rest = np.split(words[4:], np.cumsum(words[1:4]))
        found.append(Recovered((inputs.tolist(), int(words[0])), derivation, clauses))
        words = rest
    return found[::-1]
