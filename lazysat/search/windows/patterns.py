"""The patterns that windows try to refute: a few strong literals near the middle, densest first.

A literal is strong if it shortens heavy clauses, as the rarer colour of a colouring does.
"""

import functools
import itertools

import numpy as np

from lazysat.engine.weighted.templates import Templates
from lazysat.engine.weighted.weigh import FREE_WEIGHT
from lazysat.model.arrays import Bools, Ints

_MOST_PATTERNS = 8000
_WIDEST = 40  # positions from a pattern's first literal to its last
_MOST_CHAINS = 3  # signs count as chains
_LEAST_STRENGTH = 0.25  # over the strongest literal's
_SHIFTS = 31  # a colouring has a model of the patterns that it has so near the middle


def strong_literals(templates: Templates, distances: np.ndarray, steps: Ints) -> Ints:
    """Those in the middle of their chains."""
    moving = np.flatnonzero(steps)
    padded = np.where(steps > 0, distances, 1.0)
    below = padded[np.maximum(moving - steps[moving] // 2, 0)]
    above = np.append(padded, 1.0)[np.minimum(moving + steps[moving] // 2, len(steps))]
    middles = moving[(padded[moving] <= below) & (padded[moving] < above)]
    sizes = np.diff(templates.offsets)
    weights, counts = np.repeat(FREE_WEIGHT**sizes, sizes), np.repeat(templates.counts, sizes)

    def strength(literal: int) -> float:
        index, rest = np.divmod((literal ^ 1) - templates.literals, steps[literal >> 1])
        return float(weights[(rest == 0) & (index >= 0) & (index < counts)].sum())

    literals = np.concatenate([2 * middles, 2 * middles + 1])
    strengths = np.array([strength(literal) for literal in literals.tolist()])
    best = np.argsort(-strengths, kind="stable")[:_MOST_CHAINS]
    return literals[best[strengths[best] > _LEAST_STRENGTH * strengths.max(initial=0)]]


def pattern_size(templates: Templates, chains: int) -> int:
    """Four literals of one colour force much only where two of them make a clause unit."""
    return 4 if chains == 1 and np.diff(templates.offsets).min() <= 3 else 6


@functools.cache
def _layouts(size: int, chains: int) -> tuple[Ints, Ints]:
    """A row of positions from 0 and a row of chains for each pattern, by rising width."""
    spaced = (
        (0, *inner, width)
        for width in range(size - 1, _WIDEST + 1)
        for inner in itertools.combinations(range(1, width), size - 2)
    )
    choices = np.indices((chains,) * size).reshape(size, -1).T
    positions = np.array(list(itertools.islice(spaced, max(_MOST_PATTERNS // len(choices), 1))))
    return np.repeat(positions, len(choices), axis=0), np.tile(choices, (len(positions), 1))


class Patterns:
    """`literals` has a row for each, and of those that are images of each other, for one."""

    def __init__(self, strong: Ints, size: int, steps: Ints, tables: Ints) -> None:
        self._tables, self._reach = tables, _WIDEST // 2 + _SHIFTS
        self._positions = np.arange(-self._reach, self._reach + 1)
        grid = strong[:, None] + self._positions * steps[strong >> 1][:, None]
        moves = steps[np.clip(grid >> 1, 0, len(steps) - 1)] > 0
        self._grid = grid * (moves & (grid > 1) & (grid < 2 * len(steps)))  # 0 where there is none
        positions, chains = _layouts(size, len(strong))
        places = positions - positions[:, -1:] // 2 + self._reach
        literals = self._grid[chains, places]
        ordered = np.sort(literals >> 1, axis=1)
        kept = (np.diff(ordered, axis=1, prepend=0) > 0).all(axis=1) & self._are_first(literals)
        self.literals: Ints = literals[kept].astype(np.int32)
        self.widths: Ints = positions[kept, -1]
        self._cells = (chains * (_WIDEST + 1) + positions - positions[:, -1:] // 2)[kept].T

    def _are_first(self, literals: Ints) -> Bools:
        """Whether no image of the pattern, wherever it lies, has a lower key."""
        width = max(self._tables.shape[1], int(self._grid.max()) + 1)
        cell_of = np.full(width, -1)
        cell_of[self._grid] = np.arange(self._grid.size).reshape(self._grid.shape)
        cell_of[0] = -1
        marks = np.random.default_rng(0).integers(1 << 40, size=self._grid.size)

        def keys(rows: Ints) -> np.ndarray:
            cells = cell_of[rows]
            lowest = (cells % len(self._positions)).min(axis=1, keepdims=True)
            return np.where(cells.min(axis=1) >= 0, marks[cells - lowest].sum(axis=1), 1 << 62)

        own, first = keys(literals), np.ones(len(literals), bool)
        for table in self._tables:
            first &= own <= keys(table[literals * (literals < len(table))])
        return first

    def seen_in(self, values: Bools, length: int) -> Bools:
        """The patterns in the middle `length` positions of this assignment or of its images."""
        true = np.stack([values, ~values], axis=1).ravel()
        inside = (self._grid > 0) & (2 * np.abs(self._positions) < length)
        seen, bits = np.zeros(len(self.literals), bool), 1 << np.arange(2 * _SHIFTS + 1)
        for grid in (self._grid, *(t[self._grid * (self._grid < len(t))] for t in self._tables)):
            runs = np.lib.stride_tricks.sliding_window_view(true[grid] & inside, len(bits), axis=1)
            masks = (runs @ bits).ravel()
            seen |= np.bitwise_and.reduce(masks[self._cells + _WIDEST // 2]) != 0
        return seen
