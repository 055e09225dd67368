"""The compiled part of the checker, in plain numba on plain arrays. It allocates nothing."""

from typing import Any

import numba
from numba import int8, int32, int64, uint8

from lazysat.native.cache import compile_cached

Array = Any

# The places in `tally`.
POSITION, LINE, CLAUSES, STEP, FORM, CULPRIT = range(6)

# The forms. CaDiCaL doubles a step's own id as it does all numbers, but did not before version 2.
TEXT, BINARY, DOUBLED_IDS, PLAIN_IDS = range(4)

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
) = range(9)

_BAD, _CUT = -1, -2
_DELETION = 1 << 62
_LARGEST = 10**17
_inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, forceinline=True)


@_inner
def _read_line(text: Array, tally: Array, numbers: Array) -> int:
    """Read one line's numbers, and give their count, or _BAD for a token that is none."""
    at, count = tally[POSITION], 0
    while text[at] != 10 and text[at] != 13:
        if text[at] == 32 or text[at] == 9:
            at += 1
        elif text[at] | 32 == ord("c") and not count:
            while text[at] != 10 and text[at] != 13:
                at += 1
        else:
            negative, deletion = text[at] == ord("-"), text[at] | 32 == ord("d") and count == 1
            at += negative or deletion
            first, number = at, 0
            while 48 <= text[at] <= 57 and number < _LARGEST:
                number = 10 * number + text[at] - 48
                at += 1
            if text[at] > 32 or (at == first) != deletion:
                return _BAD
            numbers[count] = _DELETION if deletion else -number if negative else number
            count += 1
    crlf = text[at] == 13 and at + 1 < len(text) and text[at + 1] == 10
    tally[POSITION] = at + 1 + crlf
    return count


@_inner
def _read_record(text: Array, tally: Array, numbers: Array) -> int:
    """Read one binary step into the numbers that its line would have."""
    at, count, zeros = tally[POSITION] + 1, 0, 2
    if text[at - 1] == ord("d"):
        numbers[0], numbers[1], count, zeros = 0, _DELETION, 2, 1
    elif text[at - 1] != ord("a"):
        return _BAD
    while zeros:
        code, shift, goes_on = 0, 0, True
        while goes_on:
            if at == len(text) or shift > 49:
                return _CUT if at == len(text) else _BAD
            code |= numba.int64(text[at] & 127) << shift
            goes_on, shift, at = text[at] > 127, shift + 7, at + 1
        if not count and tally[FORM] == BINARY:
            tally[FORM] = PLAIN_IDS if code & 1 or code >> 1 <= tally[CLAUSES] else DOUBLED_IDS
        signed = -(code >> 1) if code & 1 else code >> 1
        numbers[count] = code if not count and tally[FORM] == PLAIN_IDS else signed
        zeros -= count > 0 and not signed
        count += 1
    tally[POSITION] = at
    return count


@_inner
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


@_inner
def _code(literal: int) -> Any:
    return numba.uint64(2 * abs(literal) + (literal < 0))


@_inner
def _falsify(false: Array, trail: Array, literal: int) -> bool:
    """Make the literal false; True if that clashes. `trail[0]` counts the trail."""
    if not false[_code(literal)]:
        false[_code(literal)] = 1
        trail[0] += 1
        trail[trail[0]] = literal
    return bool(false[_code(-literal)])


@_inner
def _undo(false: Array, trail: Array, kept: int) -> None:
    while trail[0] > kept:
        false[_code(trail[trail[0]])] = 0
        trail[0] -= 1


@_inner
def _follow(store: Any, false: Array, trail: Array, tally: Array, hints: Array) -> int:
    """Propagate the hints up to the first that is not positive; MORE means a conflict."""
    ids, starts, alive, literals = store
    for hint in hints:
        if hint <= 0:
            break
        tally[CULPRIT], place, unit = hint, _place(ids, tally[CLAUSES], hint), 0
        if place < 0 or not alive[place]:
            return NO_SUCH_CLAUSE
        for literal in literals[starts[place] : starts[place + 1]]:
            if not false[_code(literal)] and literal != unit:
                if unit:
                    return NOT_UNIT
                unit = literal
        if not unit:
            return MORE
        _falsify(false, trail, -unit)
    return NO_CONFLICT


@_inner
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


@_inner
def _add(store: Any, false: Array, trail: Array, tally: Array, numbers: Array) -> int:
    """Check and store one step, given without its id and its last 0."""
    ids, starts, alive, literals = store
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
    verdict = MORE if tautology else _follow(store, false, trail, tally, hints)
    claims_rat = not len(hints)
    for hint in hints:
        claims_rat |= hint < 0
    if verdict == NO_CONFLICT and size and claims_rat:
        verdict = _check_rat(store, false, trail, tally, numbers[0], hints)
    _undo(false, trail, 0)
    if verdict != MORE:
        return verdict
    for place in range(size):
        literals[starts[count] + place] = numbers[place]
    ids[count], alive[count], starts[count + 1] = tally[STEP], 1, starts[count] + size
    tally[CLAUSES] += 1
    return MORE if size else VERIFIED


@numba.njit(nogil=True, no_cfunc_wrapper=True)
def check_lines(
    text: Array, store: Any, false: Array, trail: Array, tally: Array, numbers: Array
) -> int:
    """Check whole steps from `tally[POSITION]` on. The arrays must have room for all of them."""
    ids, _, alive, _ = store
    while tally[POSITION] < len(text):
        start, tally[STEP] = tally[POSITION], 0
        if tally[FORM] == TEXT:
            count = _read_line(text, tally, numbers)
        else:
            count = _read_record(text, tally, numbers)
        if count < 0:
            return MORE if count == _CUT else NOT_A_NUMBER
        if count:
            tally[STEP] = numbers[0]
            if count < 3 or numbers[count - 1]:
                return UNFINISHED
            if numbers[1] == _DELETION:
                for clause_id in numbers[2 : count - 1]:
                    place = _place(ids, tally[CLAUSES], clause_id)
                    if place >= 0:
                        alive[place] = 0
            else:
                verdict = _add(store, false, trail, tally, numbers[1 : count - 1])
                if verdict != MORE:
                    tally[POSITION] = start
                    return verdict
        tally[LINE] += 1
    return MORE


_STORE = numba.types.Tuple((int64[::1], int64[::1], int8[::1], int32[::1]))
_TEXT = numba.types.Array(uint8, 1, "C", readonly=True)
compile_cached(check_lines, int64(_TEXT, _STORE, int8[::1], int32[::1], int64[::1], int64[::1]))
