"""The compiled part of the checker, in plain numba on plain arrays. It allocates nothing."""

from typing import Any

import numba
from numba import int8, int32, int64, uint8

from lazysat.checker.reading import (
    AT_MOST,
    CLAUSES,
    CULPRIT,
    CUT,
    DELETION,
    FORM,
    IMAGE,
    IS_SLRAT,
    LINE,
    POSITION,
    STEP,
    TEXT,
    Array,
    inner,
    read_line,
    read_record,
)
from lazysat.jit.compiler import plain_entry

# Why `check_lines` stopped.
(
    MORE,
    VERIFIED,
    NEEDS_VARIABLE,
    NOT_A_NUMBER,
    UNFINISHED,
    OLD_ID,
    NO_SUCH_CLAUSE,
    NOT_UNIT,
    NO_CONFLICT,
    NO_IMAGES,
    NO_SUCH_PERMUTATION,
    NOT_PURE,
    NOT_THE_IMAGE,
    NO_SUCH_CONSTRAINT,
    NOT_TOO_MANY,
    NOT_KEPT,
) = range(16)

# A clause's state. It is pure if it lies in the closed subset, or follows from pure ones alone.
SET_ASIDE, DELETED, ALIVE, PURE = range(-1, 3)


@inner
def _place(ids: Array, count: int, clause_id: int) -> int:
    """Where the clause with this id is kept, or -1. Ids rise, and mostly have no gaps."""
    if 0 < clause_id <= count and ids[clause_id - 1] == clause_id:
        return clause_id - 1
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if ids[middle] < clause_id:
            low = middle + 1
        else:
            high = middle
    return low if low < count and ids[low] == clause_id else -1


@inner
def _code(literal: int) -> Any:
    return numba.uint64(2 * abs(literal) + (literal < 0))


@inner
def _falsify(false: Array, trail: Array, literal: int) -> bool:
    """Make the literal false; True if that clashes. `trail[0]` counts the trail."""
    if not false[_code(literal)]:
        false[_code(literal)] = 1
        trail[0] += 1
        trail[trail[0]] = literal
    return bool(false[_code(-literal)])


@inner
def _undo(false: Array, trail: Array, kept: int) -> None:
    while trail[0] > kept:
        false[_code(trail[trail[0]])] = 0
        trail[0] -= 1


@inner
def _follow(store: Any, false: Array, trail: Array, tally: Array, hints: Array) -> int:
    """Propagate the hints up to the first that is not positive; MORE means a conflict."""
    ids, starts, alive, literals = store
    for hint in hints:
        if hint <= 0:
            break
        tally[CULPRIT], place, unit = hint, _place(ids, tally[CLAUSES], hint), 0
        if place < 0 or alive[place] < ALIVE:
            return NOT_KEPT if place >= 0 and alive[place] == SET_ASIDE else NO_SUCH_CLAUSE
        for literal in literals[starts[place] : starts[place + 1]]:
            if not false[_code(literal)] and literal != unit:
                if unit:
                    return NOT_UNIT
                unit = literal
        if not unit:
            return MORE
        _falsify(false, trail, -unit)
    return NO_CONFLICT


@inner
def _check_rat(
    store: Any, false: Array, trail: Array, tally: Array, pivot: int, hints: Array
) -> int:
    """Each resolvent on the pivot must be a tautology, or follow by the hints after -id."""
    ids, starts, alive, literals = store
    kept = trail[0]
    for place in range(tally[CLAUSES]):
        clause, resolves, clash = literals[starts[place] : starts[place + 1]], False, False
        for literal in clause:
            resolves |= literal == -pivot
        if not resolves or not alive[place]:
            continue
        for literal in clause:
            if literal != -pivot:
                clash |= _falsify(false, trail, literal)
        group = 0
        while group < len(hints) and hints[group] != -ids[place]:
            group += 1
        if not clash and group == len(hints):
            return NO_CONFLICT
        if not clash:
            verdict = _follow(store, false, trail, tally, hints[group + 1 :])
            if verdict != MORE:
                return verdict
        _undo(false, trail, kept)
    return MORE


@inner
def _permuted(declared: Any, number: int, literal: int) -> int:
    starts, variables, images = declared
    low, high = starts[number - 1], starts[number]
    while low < high:
        middle = (low + high) // 2
        if variables[middle] < abs(literal):
            low = middle + 1
        else:
            high = middle
    if low == starts[number] or variables[low] != abs(literal):
        return literal
    return images[low] if literal > 0 else -images[low]


@inner
def _check_image(store: Any, declared: Any, false: Array, tally: Array, hints: Array) -> int:
    """The step's literals are false. The hints are its source, and then the permutations."""
    ids, starts, alive, literals = store
    if not len(hints):
        return UNFINISHED
    for number in hints[1:]:
        if not 0 < number < len(declared[0]):
            tally[CULPRIT] = number
            return NO_SUCH_PERMUTATION
    tally[CULPRIT], place = hints[0], _place(ids, tally[CLAUSES], hints[0])
    if place < 0 or alive[place] != PURE:
        return NOT_PURE if place >= 0 and alive[place] else NO_SUCH_CLAUSE
    for source in literals[starts[place] : starts[place + 1]]:
        literal = numba.int64(source)
        for number in hints[1:]:
            literal = _permuted(declared, number, literal)
        if 2 * abs(literal) >= len(false) or not false[_code(literal)]:
            return NOT_THE_IMAGE
    return MORE


@inner
def _check_count(constraints: Any, false: Array, tally: Array, hints: Array) -> int:
    """The step's literals are false, and so the constraint that it cites must fail."""
    starts, literals, bounds, states = constraints
    if len(hints) != 1:
        return UNFINISHED
    tally[CULPRIT], true = hints[0], 0
    if not 0 < hints[0] <= len(bounds):
        return NO_SUCH_CONSTRAINT
    if states[hints[0] - 1] == SET_ASIDE:
        return NOT_KEPT
    for literal in literals[starts[hints[0] - 1] : starts[hints[0]]]:
        true += false[_code(-literal)] != 0
    return MORE if true > bounds[hints[0] - 1] else NOT_TOO_MANY


@inner
def _are_pure(store: Any, tally: Array, hints: Array) -> bool:
    ids, _, alive, _ = store
    for hint in hints:
        place = _place(ids, tally[CLAUSES], hint)
        if place < 0 or alive[place] != PURE:
            return False
    return True


@inner
def _add(store: Any, declared: Any, false: Array, trail: Array, tally: Array, step: Array) -> int:
    """Check and store one step, given without its id and its last 0."""
    ids, starts, alive, literals = store
    is_image, is_counted = step[0] == IMAGE, step[0] == AT_MOST
    if is_image and not tally[IS_SLRAT]:
        return NO_IMAGES
    numbers = step[1:] if is_image or is_counted else step
    size, count = 0, tally[CLAUSES]
    while size < len(numbers) and numbers[size]:
        if 2 * abs(numbers[size]) >= len(false):
            tally[CULPRIT] = abs(numbers[size])
            return NEEDS_VARIABLE
        size += 1
    if size == len(numbers):
        return UNFINISHED
    if tally[STEP] <= (ids[count - 1] if count else 0):
        return OLD_ID
    tautology, hints = False, numbers[size + 1 :]
    for literal in numbers[:size]:
        tautology |= _falsify(false, trail, literal)
    if is_image:
        verdict = _check_image(store, declared[0], false, tally, hints)
    elif is_counted:
        verdict = _check_count(declared[1], false, tally, hints)
    else:
        verdict = MORE if tautology else _follow(store, false, trail, tally, hints)
    claims_rat = not len(hints)
    for hint in hints:
        claims_rat |= hint < 0
    # RAT may remove models that an image needs, so SLRAT has none.
    if verdict == NO_CONFLICT and size and claims_rat and not tally[IS_SLRAT]:
        verdict = _check_rat(store, false, trail, tally, numbers[0], hints)
    _undo(false, trail, 0)
    if verdict != MORE:
        return verdict
    for place in range(size):
        literals[starts[count] + place] = numbers[place]
    if is_counted:
        is_pure = declared[1][3][hints[0] - 1] == PURE
    else:
        is_pure = is_image or (tally[IS_SLRAT] != 0 and _are_pure(store, tally, hints))
    ids[count], starts[count + 1] = tally[STEP], starts[count] + size
    alive[count] = PURE if is_pure else ALIVE
    tally[CLAUSES] += 1
    return MORE if size else VERIFIED


def check_lines(
    text: Array, store: Any, declared: Any, false: Array, trail: Array, tally: Array, numbers: Array
) -> int:
    """Check whole steps from `tally[POSITION]` on. The arrays must have room for all of them."""
    ids, _, alive, _ = store
    while tally[POSITION] < len(text):
        start, tally[STEP] = tally[POSITION], 0
        if tally[FORM] == TEXT:
            count = read_line(text, tally, numbers)
        else:
            count = read_record(text, tally, numbers)
        if count < 0:
            return MORE if count == CUT else NOT_A_NUMBER
        if count:
            tally[STEP] = numbers[0]
            if count < 3 or numbers[count - 1]:
                return UNFINISHED
            if numbers[1] == DELETION:
                for clause_id in numbers[2 : count - 1]:
                    place = _place(ids, tally[CLAUSES], clause_id)
                    if place >= 0:
                        alive[place] = DELETED
            else:
                verdict = _add(store, declared, false, trail, tally, numbers[1 : count - 1])
                if verdict != MORE:
                    tally[POSITION] = start
                    return verdict
        tally[LINE] += 1
    return MORE


_STORE = numba.types.Tuple((int64[::1], int64[::1], int8[::1], int32[::1]))
_TEXT = numba.types.Array(uint8, 1, "C", readonly=True)
_PERMUTATIONS = numba.types.Tuple((int64[::1], int32[::1], int32[::1]))
_CONSTRAINTS = numba.types.Tuple((int64[::1], int32[::1], int64[::1], int8[::1]))
_DECLARED = numba.types.Tuple((_PERMUTATIONS, _CONSTRAINTS))
check_lines = plain_entry(
    check_lines, int64(_TEXT, _STORE, _DECLARED, int8[::1], int32[::1], int64[::1], int64[::1])
)
