"""Check the steps of a proof one after another, and store their clauses. It allocates nothing."""

from typing import Any

import numba
from numba import int8, int32, int64, uint8

from lazysat.checker.propagation import check_rat, follow
from lazysat.checker.reading import (
    AT_MOST,
    CLAUSES,
    CULPRIT,
    CUT,
    DELETION,
    FORM,
    IMAGE,
    IS_SLRAT,
    LAST_ID,
    LINE,
    POSITION,
    PURE_RANGE,
    RANGE,
    RUN,
    STEP,
    STEPS,
    TEXT,
    WORDS,
    Array,
    inner,
    read_line,
    read_record,
)
from lazysat.checker.slrat import check_count, check_image, check_run
from lazysat.checker.store import (
    ALIVE,
    DELETED,
    MORE,
    NEEDS_VARIABLE,
    NO_CONFLICT,
    NO_IMAGES,
    NOT_A_NUMBER,
    OLD_ID,
    UNFINISHED,
    VERIFIED,
    falsify,
    place_of,
    undo,
)
from lazysat.jit.compiler import plain_entry


@inner
def _add(store: Any, declared: Any, false: Array, trail: Array, tally: Array, step: Array) -> int:
    """Check and store one step, given without its id and its last 0."""
    (ids, starts, alive, literals, ranges), kind, moves = store, step[0], declared[2]
    if kind in (IMAGE, RUN) and not tally[IS_SLRAT]:
        return NO_IMAGES
    numbers = step[1:] if kind in (IMAGE, AT_MOST, RUN) else step
    size, count = 0, tally[CLAUSES]
    while size < len(numbers) and numbers[size]:
        if abs(numbers[size]) >= len(false) // 2:
            tally[CULPRIT] = abs(numbers[size])
            return NEEDS_VARIABLE
        size += 1
    if size == len(numbers):
        return UNFINISHED
    if tally[STEP] <= tally[LAST_ID]:
        return OLD_ID
    tautology, hints, tally[RANGE], tally[PURE_RANGE] = False, numbers[size + 1 :], 1, 1
    for literal in numbers[:size]:
        tautology |= falsify(false, trail, literal)
    if kind == IMAGE:
        verdict = check_image(store, declared, false, tally, hints)
    elif kind == AT_MOST:
        verdict = check_count(declared, false, tally, hints)
    elif kind == RUN:
        verdict = check_run(store, moves, tally, numbers[:size], hints)
    else:
        verdict = MORE if tautology else follow(store, moves, false, trail, tally, hints)
    claims_rat = not len(hints)
    for hint in hints[: len(hints) * (verdict == NO_CONFLICT)]:
        claims_rat |= hint < 0
    # RAT may remove models that an image needs, so SLRAT has none.
    if verdict == NO_CONFLICT and size and claims_rat and not tally[IS_SLRAT]:
        verdict = check_rat(store, moves, false, trail, tally, numbers[0], hints)
    undo(false, trail, 0)
    if verdict != MORE:
        return verdict
    for place in range(size):
        literals[starts[count] + place] = numbers[place]
    ids[count], starts[count + 1], alive[count] = tally[STEP], starts[count] + size, ALIVE
    ranges[2 * count] = tally[RANGE] if tally[IS_SLRAT] else 1
    ranges[2 * count + 1] = tally[PURE_RANGE]
    tally[CLAUSES], tally[STEPS], tally[LAST_ID] = count + 1, tally[STEPS] + 1, tally[STEP]
    return MORE if size else VERIFIED


def check_lines(
    text: Array, store: Any, declared: Any, false: Array, trail: Array, tally: Array, numbers: Array
) -> int:
    """Check whole steps from `tally[POSITION]` on. The arrays must have room for all of them.

    If they come as words, those are the `numbers`, and there is no text.
    """
    ids, _, alive, _, _ = store
    while tally[POSITION] < (len(numbers) if tally[FORM] == WORDS else len(text)):
        start, tally[STEP], line = tally[POSITION], 0, numbers
        if tally[FORM] == WORDS:
            count, line = numbers[start], numbers[start + 1 :]
            tally[POSITION] += 1 + count
        elif tally[FORM] == TEXT:
            count = read_line(text, tally, numbers)
        else:
            count = read_record(text, tally, numbers)
        if count < 0:
            return MORE if count == CUT else NOT_A_NUMBER
        if count:
            tally[STEP] = line[0]
            if count < 3 or line[count - 1]:
                return UNFINISHED
            if line[1] == DELETION:
                for clause_id in line[2 : count - 1]:
                    place = place_of(ids, tally[CLAUSES], clause_id)
                    if place >= 0:
                        alive[place] = DELETED
            else:
                verdict = _add(store, declared, false, trail, tally, line[1 : count - 1])
                if verdict != MORE:
                    tally[POSITION] = tally[POSITION] if verdict == VERIFIED else start
                    return verdict
        tally[LINE] += 1
    return MORE


STORE = numba.types.Tuple((int64[::1], int64[::1], int8[::1], int32[::1], int64[::1]))
TEXT_BYTES = numba.types.Array(uint8, 1, "C", readonly=True)
_PERMUTATIONS = numba.types.Tuple((int64[::1], int32[::1], int32[::1]))
_CONSTRAINTS = numba.types.Tuple((int64[::1], int32[::1], int64[::1], int64[::1]))
_MOVES = numba.types.Tuple((int64, *[int64[::1]] * 4))
_DECLARED = numba.types.Tuple((_PERMUTATIONS, _CONSTRAINTS, _MOVES))
check_lines = plain_entry(
    check_lines, int64(TEXT_BYTES, STORE, _DECLARED, int8[::1], int32[::1], int64[::1], int64[::1])
)
