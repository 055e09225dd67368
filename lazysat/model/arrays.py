"""Arrays of integers, and rows of different lengths that lie in one array, with offsets."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def distinct(values: Ints) -> Ints:
    """As `np.unique` for numbers from 0 up; its hashing takes many times as long."""
    if (highest := int(values.max(initial=0))) < 16 * len(values):
        is_there = np.zeros(highest + 1, bool)
        is_there[values] = True
        return np.flatnonzero(is_there).astype(values.dtype)
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-1) != 0]


def offsets_of(sizes: ArrayLike) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def ragged_range(starts: Ints, sizes: Ints) -> Ints:
    """The ranges start..start + size, one after another."""
    offsets = offsets_of(sizes)
    return np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])


def select(literals: Ints, offsets: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The literals and offsets of the chosen clauses."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    return literals[ragged_range(offsets[chosen], sizes)], offsets_of(sizes)
