"""Repeating clauses, each held once, and the horizon up to which they hold."""

import numpy as np

from lazysat.model.arrays import Ints, ragged_range, select
from lazysat.model.formula import Formula, join

_NO_CLAUSES = Formula.of([])


class Horizon:
    """Frame f holds the variables (f - 1) * stride + 1 to f * stride."""

    def __init__(self, stride: int) -> None:
        self.stride = stride
        self.frames = 0
        self.clauses = _NO_CLAUSES

    def add(self, clauses: Formula) -> None:
        self.clauses = join([self.clauses, clauses])

    def reach(self, variables: Ints, offsets: Ints) -> Ints:
        """The highest frame of each clause; none may be empty."""
        return -(-np.maximum.reduceat(variables, offsets[:-1]) // self.stride)

    def counts(self) -> Ints:
        """How many instantiations of each clause lie within the horizon."""
        reach = self.reach(np.abs(self.clauses.literals), self.clauses.offsets)
        return np.maximum(self.frames + 1 - reach, 0)

    def unrolled(self) -> Formula:
        counts = self.counts()
        chosen = np.repeat(np.arange(len(counts)), counts)
        literals, offsets = select(self.clauses.literals, self.clauses.offsets, chosen)
        index = np.repeat(ragged_range(np.zeros_like(counts), counts), np.diff(offsets))
        moved = literals + np.sign(literals) * index * self.stride
        return Formula(moved.astype(np.int32), offsets, self.frames * self.stride)
