"""SLRAT's permutations, and the largest subset of the input that they all map onto itself."""

from typing import Any

import numba
import numpy as np
from numba import int8, int32, int64

from lazysat.checker.reading import Array, inner
from lazysat.jit.compiler import plain_entry
from lazysat.model.formula import Formula


def packed(permutations: list[Array]) -> tuple[Array, Array, Array]:
    """Where each starts, the variables, and their images."""
    pairs = np.concatenate([np.empty((0, 2), np.int64), *permutations]).astype(np.int32)
    starts = np.cumsum([0, *map(len, permutations)], dtype=np.int64)
    return starts, pairs[:, 0].copy(), pairs[:, 1].copy()


@inner
def _root(parents: Array, clause: int) -> int:
    while parents[clause] != clause:
        parents[clause] = parents[parents[clause]]
        clause = parents[clause]
    return clause


@inner
def _slot(sets: Any, slots: Array, images: Array, marks: Array, clause: int) -> int:
    """Where the clause's image is, or would be. Literals are coded, and none stands twice."""
    starts, literals = sets
    own, code = literals[starts[clause] : starts[clause + 1]], 0
    for literal in own:
        marks[images[literal]] = 1
        mixed = (numba.int64(images[literal]) + 1) * 0x1E3779B97F4A7C15
        code += (mixed ^ mixed >> 27) * 0x3F58476D1CE4E5B9 >> 20
    slot = code & len(slots) - 1
    while slots[slot] >= 0:
        other = literals[starts[slots[slot]] : starts[slots[slot] + 1]]
        same = len(other) == len(own)
        for literal in other:
            same &= marks[literal] != 0
        if same:
            break
        slot = slot + 1 & len(slots) - 1
    for literal in own:
        marks[images[literal]] = 0
    return slot


def _link(
    sets: Any, slots: Array, images: Array, marks: Array, moved: Array, parents: Array, adding: bool
) -> None:
    """Join each moved clause to its image, or to the last node if that is no clause."""
    for clause in moved:
        slot = _slot(sets, slots, images, marks, clause)
        if adding and slots[slot] < 0:
            slots[slot] = clause
        image = slots[slot] if slots[slot] >= 0 else len(parents) - 1
        parents[_root(parents, clause)] = _root(parents, image)


@np.errstate(over="ignore")  # of the hash, where it runs as plain Python
def closed_subset(formula: Formula, permutations: list[Array]) -> Array:
    """By clause: whether its whole orbit lies in the formula."""
    count = len(formula)
    named = np.unique(np.concatenate([np.abs(formula.literals), *(p[:, 0] for p in permutations)]))

    def coded(literals: Array) -> Array:
        return 2 * np.searchsorted(named, np.abs(literals)) + (literals < 0)

    keys = np.sort(
        np.repeat(np.arange(count), np.diff(formula.offsets)) << 32 | coded(formula.literals)
    )
    keys = keys[np.diff(keys, prepend=-1) != 0]
    owners, literals = keys >> 32, (keys & 0xFFFFFFFF).astype(np.int32)
    sets = np.searchsorted(owners, np.arange(count + 1)), literals
    order = np.argsort(literals, kind="stable")
    lists = np.split(owners[order], np.searchsorted(literals[order], 2 * np.arange(1, len(named))))
    slots, parents = np.full(4 << count.bit_length() >> 1, -1, np.int64), np.arange(count + 1)
    images, marks = np.arange(2 * len(named), dtype=np.int32), np.zeros(2 * len(named), np.int8)
    _link(sets, slots, images, marks, np.arange(count), parents, True)
    for pairs in filter(len, permutations):
        sources, targets = coded(pairs[:, 0]), coded(pairs[:, 1])
        images[sources], images[sources ^ 1] = targets, targets ^ 1
        moved = np.concatenate([lists[variable] for variable in (sources >> 1).tolist()])
        _link(sets, slots, images, marks, moved, parents, False)
        images[sources], images[sources ^ 1] = sources, sources ^ 1
    while not np.array_equal(parents, parents[parents]):
        parents = parents[parents]
    return parents[:-1] != parents[-1]


_SETS = numba.types.Tuple((int64[::1], int32[::1]))
_ARGUMENTS = int64[::1], int32[::1], int8[::1], int64[::1], int64[::1], numba.boolean
_link = plain_entry(_link, numba.void(_SETS, *_ARGUMENTS))
