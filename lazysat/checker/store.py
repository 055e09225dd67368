"""The checker's clauses and its assignment, in plain numba on plain arrays.

A store is the ids, where each clause starts, their states, the literals, and two ranges for each:
the instantiations that are implied, and those that are pure. `moves.py` says how a range is kept.
"""

from typing import Any

from lazysat.checker.reading import Array, inner, unsigned

# A clause's state. Before the first step, it is PURE if it lies in the closed subset.
SET_ASIDE, DELETED, ALIVE, PURE = range(-1, 3)


@inner
def place_of(ids: Array, count: int, clause_id: int) -> int:
    """Where the clause with this id is kept, or -1. Ids rise, and mostly have no gaps."""
    early, late = clause_id - 1, clause_id - 1 + count - ids[unsigned(max(count - 1, 0))]
    if 0 <= early < count and ids[unsigned(early)] == clause_id:
        return early
    if 0 <= late < count and ids[unsigned(late)] == clause_id:
        return late
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if ids[middle] < clause_id:
            low = middle + 1
        else:
            high = middle
    return low if low < count and ids[low] == clause_id else -1


@inner
def code_of(literal: int) -> Any:
    return unsigned(2 * abs(literal) + (literal < 0))


@inner
def falsify(false: Array, trail: Array, literal: int) -> bool:
    """Make the literal false; True if that clashes. `trail[0]` counts the trail."""
    if not false[code_of(literal)]:
        false[code_of(literal)] = 1
        trail[0] += 1
        trail[trail[0]] = literal
    return bool(false[code_of(-literal)])


@inner
def undo(false: Array, trail: Array, kept: int) -> None:
    while trail[0] > kept:
        false[code_of(trail[trail[0]])] = 0
        trail[0] -= 1
