"""The steps of LRAT: reverse unit propagation along the hints, and RAT."""

from typing import Any

import numba

from lazysat.checker import stops
from lazysat.checker.moves import has_index, moved, seen_from
from lazysat.checker.reading import INDEX, Array, inner, unsigned
from lazysat.checker.store import ALIVE, SET_ASIDE, code_of, falsify, place_of, undo

_EVERY = (1 << 62) - 1  # the range that any meet forgets


@inner
def read_hint(store: Any, moves: Any, tally: Array, hints: Array, at: int) -> tuple[int, int, int]:
    """The clause's place or minus a verdict, the index, and where the next hint stands."""
    ids, _, alive, _, ranges = store
    hint, after = hints[unsigned(at)], hints[unsigned(min(at + 1, len(hints) - 1))]
    tally.culprit, place = hint, place_of(ids, tally.clauses, hint)
    has_one = numba.int64(after >= INDEX) & numba.int64(at + 1 < len(hints))
    index, at = (after - INDEX) * has_one, at + has_one
    if place < 0 or alive[unsigned(place)] < ALIVE:
        is_set_aside = place >= 0 and alive[place] == SET_ASIDE
        place = -stops.NOT_KEPT if is_set_aside else -stops.NO_SUCH_CLAUSE
    elif index and not has_index(moves, ranges[unsigned(2 * place)], index):
        place = -stops.OUT_OF_RANGE
    return place, index, at + 1


@inner
def _free_literal(moves: Any, false: Array, clause: Array, index: int) -> tuple[int, int]:
    """Of an instantiation: one that is not false or 0, and whether there are others.

    That is -1 if a literal has no image. No branch depends on a value, as none could be predicted.
    """
    unit = found = lost = 0
    for place in range(len(clause)):
        literal = numba.int64(clause[unsigned(place)])
        literal = moved(moves, literal, index) if index else literal
        is_new = numba.int64(false[code_of(literal)] == 0) & numba.int64(literal != unit)
        unit, found = unit ^ (unit ^ literal) & -is_new, found + is_new
        lost |= numba.int64(literal == 0)
    return unit, -1 if lost else numba.int64(found > 1)


@inner
def follow(store: Any, moves: Any, false: Array, trail: Array, tally: Array, hints: Array) -> int:
    """Propagate the hints up to the first that is not positive; MORE means a conflict.

    It leaves the meet of their ranges in the tally.
    """
    _, starts, _, literals, ranges = store
    at, implied, pure, verdict = 0, _EVERY, _EVERY, stops.NO_CONFLICT
    while at < len(hints) and hints[at] > 0 and verdict == stops.NO_CONFLICT:
        place, index, at = read_hint(store, moves, tally, hints, at)
        if place < 0:
            return -place
        row = unsigned(place)
        clause = literals[starts[row] : starts[unsigned(place + 1)]]
        unit, others = _free_literal(moves, false, clause, index)
        if others:
            return stops.NOT_UNIT if others > 0 else stops.OUT_OF_RANGE
        if tally.is_slrat:
            implied = seen_from(moves, clause, ranges[unsigned(2 * place)], index, implied)
            pure = seen_from(moves, clause, ranges[unsigned(2 * place + 1)], index, pure)
        if unit:
            falsify(false, trail, -unit)
        else:
            verdict = stops.MORE
    tally.range, tally.pure_range = implied, pure
    return verdict


@inner
def check_rat(
    store: Any, moves: Any, false: Array, trail: Array, tally: Array, pivot: int, hints: Array
) -> int:
    """Each resolvent on the pivot must be a tautology, or follow by the hints after -id."""
    ids, starts, alive, literals, _ = store
    kept = trail[0]
    for place in range(tally.clauses):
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
            return stops.NO_CONFLICT
        if not clash:
            verdict = follow(store, moves, false, trail, tally, hints[group + 1 :])
            if verdict != stops.MORE:
                return verdict
        undo(false, trail, kept)
    return stops.MORE
