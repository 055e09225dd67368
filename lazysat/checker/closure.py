"""SLRAT's permutations, and the largest subset of the input that they all map onto itself."""

from typing import Any

import numba
import numpy as np
from numba import int32, int64

from lazysat.checker.reading import Array, inner, unsigned
from lazysat.jit.compiler import plain_entry
from lazysat.model.arrays import distinct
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
    """Where the clause's image is, or would be. Literals are coded, and none stands twice.

    A literal is marked by the count of this call, which is kept in the last place.
    """
    starts, literals, hashes = sets
    marks[-1] = mark = marks[-1] + 1
    start, end, code = starts[clause], starts[clause + 1], 0
    for place in range(start, end):
        image = unsigned(images[unsigned(literals[unsigned(place)])])
        marks[image], code = mark, code + hashes[image]
    slot = code & len(slots) - 1
    while slots[slot] >= 0:
        other = literals[starts[slots[slot]] : starts[slots[slot] + 1]]
        same = len(other) == end - start
        for literal in other:
            same &= marks[unsigned(literal)] == mark
        if same:
            break
        slot = slot + 1 & len(slots) - 1
    return slot


def _find(
    sets: Any, slots: Array, images: Array, marks: Array, chosen: Array, found: Array, adding: bool
) -> None:
    for place in range(len(chosen)):
        slot = _slot(sets, slots, images, marks, chosen[place])
        if adding and slots[slot] < 0:
            slots[slot] = chosen[place]
        found[place] = slots[slot]


def _link(parents: Array, clauses: Array, images: Array) -> None:
    """Join each clause to its image, or to the last node if that is no clause."""
    for place in range(len(clauses)):
        image = images[place] if images[place] >= 0 else len(parents) - 1
        parents[_root(parents, clauses[place])] = _root(parents, image)


class Index:
    """A formula's clauses as sets, to look their images up."""

    def __init__(self, formula: Formula) -> None:
        self._named, count = distinct(np.append(np.abs(formula.literals), 0)), len(formula)
        self._places = np.zeros(self._named[-1] + 2, np.int32)  # untouched pages take no memory
        self._places[self._named] = np.arange(len(self._named))
        owners = np.repeat(np.arange(count), np.diff(formula.offsets))
        keys = np.sort(owners << 32 | self._coded(formula.literals))
        keys = keys[np.diff(keys, prepend=-1) != 0]
        self._owners, literals = keys >> 32, (keys & 0xFFFFFFFF).astype(np.int32)
        hashes = np.random.default_rng(0).integers(1 << 32, size=2 * len(self._named))
        self._sets = np.searchsorted(self._owners, np.arange(count + 1)), literals, hashes
        self._slots = np.full(4 << count.bit_length(), -1, np.int64)
        self._images = np.arange(2 * len(self._named), dtype=np.int32)
        self._marks = np.zeros(len(self._images) + 1, np.int64)
        self.first_equal = self._look_up(np.arange(count), adding=True)

    def _coded(self, literals: Array) -> Array:
        """A variable that no clause has is taken for 0, which none has either."""
        return 2 * self._places.take(np.abs(literals), mode="clip") + (literals < 0)

    def _look_up(self, chosen: Array, *, adding: bool = False) -> Array:
        found = np.empty(len(chosen), np.int64)
        _find(self._sets, self._slots, self._images, self._marks, chosen, found, adding)
        return found

    def find(self, pairs: Array, chosen: Array, *, others_stay: bool = True) -> Array:
        """The images of these clauses, or -1. The pairs are variables and their images, or 0."""
        sources, targets = self._coded(pairs[:, 0]), self._coded(pairs[:, 1])
        if not others_stay:
            self._images[:] = 0
        self._images[sources], self._images[sources ^ 1] = targets, targets ^ 1
        found = self._look_up(chosen)
        sources = sources if others_stay else np.arange(len(self._images))
        self._images[sources], self._images[sources ^ 1] = sources, sources ^ 1
        return found

    def closed_subset(self, permutations: list[Array]) -> Array:
        """By clause: whether its whole orbit lies in the formula."""
        count, literals = len(self.first_equal), self._sets[1]
        order, parents = np.argsort(literals, kind="stable"), np.arange(count + 1)
        ends = np.searchsorted(literals[order], 2 * np.arange(1, len(self._named)))
        lists = np.split(self._owners[order], ends)
        _link(parents, np.arange(count), self.first_equal)
        last = np.zeros(count, np.int64)
        for pairs in filter(len, permutations):
            holders = [lists[v] for v in (self._coded(pairs[:, 0]) >> 1).tolist()]
            if sum(map(len, holders)) < 2 * count:
                moved = np.concatenate(holders)
                last[moved] = np.arange(len(moved))
                moved = moved[last[moved] == np.arange(len(moved))]  # each once
            else:  # it moves most of them
                moved = np.flatnonzero(self.first_equal == np.arange(count))
            _link(parents, moved, self.find(pairs, moved))
        while not np.array_equal(parents, parents[parents]):
            parents = parents[parents]
        return parents[:-1] != parents[-1]


def closed_subset(formula: Formula, permutations: list[Array]) -> Array:
    return (
        Index(formula).closed_subset(permutations) if permutations else np.ones(len(formula), bool)
    )


_SETS = numba.types.Tuple((int64[::1], int32[::1], int64[::1]))
_ARGUMENTS = int64[::1], int32[::1], int64[::1], int64[::1], int64[::1], numba.boolean
_find = plain_entry(_find, numba.void(_SETS, *_ARGUMENTS))
_link = plain_entry(_link, numba.void(int64[::1], int64[::1], int64[::1]))
