"""Check the steps of a proof one after another, and store their clauses. It allocates nothing."""

from typing import Any

import numba
from numba import int8, int32, int64, uint8

from lazysat.checker import stops
from lazysat.checker.propagation import check_rat, follow
from lazysat.checker.reading import (
    AT_MOST,
    CUT,
    DELETION,
    IMAGE,
    RUN,
    TALLY,
    TEXT,
    WORDS,
    Array,
    inner,
    read_line,
    read_record,
)
from lazysat.checker.slrat import check_count, check_image, check_run
from lazysat.checker.store import ALIVE, DELETED, falsify, place_of, undo
from lazysat.jit.compiler import plain_entry


@inner
def _add(store: Any, declared: Any, false: Array, trail: Array, tally: Array, step: Array) -> int:
    """Check and store one step, given without its id and its last 0."""
    (ids, starts, alive, literals, ranges), kind, moves = store, step[0], declared[2]
    if kind in (IMAGE, RUN) and not tally.is_slrat:
        return stops.NO_IMAGES
    numbers = step[1:] if kind in (IMAGE, AT_MOST, RUN) else step
    size, count = 0, tally.clauses
    while size < len(numbers) and numbers[size]:
        if abs(numbers[size]) >= len(false) // 2:
            tally.culprit = abs(numbers[size])
            return stops.NEEDS_VARIABLE
        size += 1
    if size == len(numbers):
        return stops.UNFINISHED
    if tally.step <= tally.last_id:
        return stops.OLD_ID
    tautology, hints, tally.range, tally.pure_range = False, numbers[size + 1 :], 1, 1
    for literal in numbers[:size]:
        tautology |= falsify(false, trail, literal)
    if kind == IMAGE:
        verdict = check_image(store, declared, false, tally, hints)
    elif kind == AT_MOST:
        verdict = check_count(declared, false, tally, hints)
    elif kind == RUN:
        verdict = check_run(store, moves, tally, numbers[:size], hints)
    else:
        verdict = stops.MORE if tautology else follow(store, moves, false, trail, tally, hints)
    claims_rat = not len(hints)
    for hint in hints[: len(hints) * (verdict == stops.NO_CONFLICT)]:
        claims_rat |= hint < 0
    # RAT may remove models that an image needs, so SLRAT has none.
    if verdict == stops.NO_CONFLICT and size and claims_rat and not tally.is_slrat:
        verdict = check_rat(store, moves, false, trail, tally, numbers[0], hints)
    undo(false, trail, 0)
    if verdict != stops.MORE:
        return verdict
    for place in range(size):
        literals[starts[count] + place] = numbers[place]
    ids[count], starts[count + 1], alive[count] = tally.step, starts[count] + size, ALIVE
    ranges[2 * count] = tally.range if tally.is_slrat else 1
    ranges[2 * count + 1] = tally.pure_range
    tally.clauses, tally.steps, tally.last_id = count + 1, tally.steps + 1, tally.step
    return stops.MORE if size else stops.VERIFIED


def check_lines(
    text: Array, store: Any, declared: Any, false: Array, trail: Array, tally: Array, numbers: Array
) -> int:
    """Check whole steps from `tally.position` on. The arrays must have room for all of them.

    If they come as words, those are the `numbers`, and there is no text.
    """
    ids, _, alive, _, _ = store
    while tally.position < (len(numbers) if tally.form == WORDS else len(text)):
        start, tally.step, line = tally.position, 0, numbers
        if tally.form == WORDS:
            count, line = numbers[start], numbers[start + 1 :]
            tally.position += 1 + count
        elif tally.form == TEXT:
            count = read_line(text, tally, numbers)
        else:
            count = read_record(text, tally, numbers)
        if count < 0:
            return stops.MORE if count == CUT else stops.NOT_A_NUMBER
        if count:
            tally.step = line[0]
            if count < 3 or line[count - 1]:
                return stops.UNFINISHED
            if line[1] == DELETION:
                for clause_id in line[2 : count - 1]:
                    place = place_of(ids, tally.clauses, clause_id)
                    if place >= 0:
                        alive[place] = DELETED
            else:
                verdict = _add(store, declared, false, trail, tally, line[1 : count - 1])
                if verdict != stops.MORE:
                    tally.position = tally.position if verdict == stops.VERIFIED else start
                    return verdict
        tally.line += 1
    return stops.MORE


STORE = numba.types.Tuple((int64[::1], int64[::1], int8[::1], int32[::1], int64[::1]))
TEXT_BYTES = numba.types.Array(uint8, 1, "C", readonly=True)
_PERMUTATIONS = numba.types.Tuple((int64[::1], int32[::1], int32[::1], int64[::1]))
_CONSTRAINTS = numba.types.Tuple((int64[::1], int32[::1], *[int64[::1]] * 3))
_MOVES = numba.types.Tuple((int64, *[int64[::1]] * 4, int64, int64))
TALLY_TYPE = numba.from_dtype(TALLY)
_DECLARED = numba.types.Tuple((_PERMUTATIONS, _CONSTRAINTS, _MOVES))
check_lines = plain_entry(
    check_lines, int64(TEXT_BYTES, STORE, _DECLARED, int8[::1], int32[::1], TALLY_TYPE, int64[::1])
)
