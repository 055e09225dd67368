"""The steps of LRAT: reverse unit propagation along the hints, and RAT."""

from typing import Any

from lazysat.checker.moves import has_index, moved, seen_from
from lazysat.checker.reading import (
    CLAUSES,
    CULPRIT,
    INDEX,
    IS_SLRAT,
    PURE_RANGE,
    RANGE,
    Array,
    inner,
)
from lazysat.checker.store import (
    ALIVE,
    MORE,
    NO_CONFLICT,
    NO_SUCH_CLAUSE,
    NOT_KEPT,
    NOT_UNIT,
    OUT_OF_RANGE,
    SET_ASIDE,
    code_of,
    falsify,
    place_of,
    undo,
)

_EVERY = (1 << 62) - 1  # the range that any meet forgets


@inner
def read_hint(store: Any, moves: Any, tally: Array, hints: Array, at: int) -> tuple[int, int, int]:
    """The clause's place or minus a verdict, the index, and where the next hint stands."""
    ids, _, alive, _, ranges = store
    tally[CULPRIT], place, index = hints[at], place_of(ids, tally[CLAUSES], hints[at]), 0
    if at + 1 < len(hints) and hints[at + 1] >= INDEX:
        at += 1
        index = hints[at] - INDEX
    if place < 0 or alive[place] < ALIVE:
        place = -NOT_KEPT if place >= 0 and alive[place] == SET_ASIDE else -NO_SUCH_CLAUSE
    elif index and not has_index(moves, ranges[2 * place], index):
        place = -OUT_OF_RANGE
    return place, index, at + 1


@inner
def follow(store: Any, moves: Any, false: Array, trail: Array, tally: Array, hints: Array) -> int:
    """Propagate the hints up to the first that is not positive; MORE means a conflict.

    It leaves the meet of their ranges in the tally.
    """
    _, starts, _, literals, ranges = store
    at, tally[RANGE], tally[PURE_RANGE] = 0, _EVERY, _EVERY
    while at < len(hints) and hints[at] > 0:
        place, index, at = read_hint(store, moves, tally, hints, at)
        if place < 0:
            return -place
        clause, unit = literals[starts[place] : starts[place + 1]], 0
        for stored in clause:
            literal = moved(moves, stored, index) if index else stored
            if not false[code_of(literal)]:
                if not literal or (unit and literal != unit):
                    return NOT_UNIT if literal else OUT_OF_RANGE
                unit = literal
        for which in range(2 if tally[IS_SLRAT] else 0):
            own = ranges[2 * place + which]
            tally[RANGE + which] = seen_from(moves, clause, own, index, tally[RANGE + which])
        if not unit:
            return MORE
        falsify(false, trail, -unit)
    return NO_CONFLICT


@inner
def check_rat(
    store: Any, moves: Any, false: Array, trail: Array, tally: Array, pivot: int, hints: Array
) -> int:
    """Each resolvent on the pivot must be a tautology, or follow by the hints after -id."""
    ids, starts, alive, literals, _ = store
    kept = trail[0]
    for place in range(tally[CLAUSES]):
        clause, resolves, clash = literals[starts[place] : starts[place + 1]], False, False
        for literal in clause:
            resolves |= literal == -pivot
        if not resolves or not alive[place]:
            continue
        for literal in clause:
            if literal != -pivot:
                clash |= falsify(false, trail, literal)
        group = 0
        while group < len(hints) and hints[group] != -ids[place]:
            group += 1
        if not clash and group == len(hints):
            return NO_CONFLICT
        if not clash:
            verdict = follow(store, moves, false, trail, tally, hints[group + 1 :])
            if verdict != MORE:
                return verdict
        undo(false, trail, kept)
    return MORE
