"""Tell whether a formula that glides is a grid or a torus, cell by cell or layer by layer.

The layouts in which clauses are most compact are tried on a sample.
"""

import heapq
import math
from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.mappings.clause_set import ClauseSet
from lazysat.model.arrays import Bools, Ints
from lazysat.model.grid import Grid
from lazysat.model.limits import MAX_SIDE

_LEAST_SIDE, _MOST_SLENDER = 5, 8  # a longer strip is searched as a line
_LEAST_KEPT = 0.25  # of each kind of clause, by a step in each direction
_ON_A_LINE, _NEARLY_ALL = 0.25, 0.9  # of the clauses, which are still there when moved
_MOST_LITERALS, _MOST_TRIED, _MOST_LAYERS = 1000, 3, 1000
_MARGIN = 0.05  # a less compact layout must keep so much more


@attrs.frozen
class _Layout:
    rows: int
    columns: int
    width: int
    is_layered: bool

    @property
    def steps(self) -> tuple[int, int]:
        """What a row and a column add to a variable."""
        across = 1 if self.is_layered else self.width
        return across * self.columns, across

    def places(self, literals: Ints) -> tuple[Ints, Ints]:
        along, across = (((literals >> 1) - 1) // step for step in self.steps)
        return along % self.rows, across % self.columns

    def moved(self, literals: Ints, rows: Ints | int, columns: Ints | int) -> Ints:
        """As on a torus."""
        row, column = self.places(literals)
        rows, columns = (row + rows) % self.rows - row, (column + columns) % self.columns - column
        return literals + 2 * (rows * self.steps[0] + columns * self.steps[1])

    def spread(self, literals: Ints, firsts: Ints) -> float:
        """The mean distance within a clause, as a share of the sides."""
        sides = np.array([[self.rows], [self.columns]])
        apart = (np.subtract(self.places(literals), self.places(firsts)) % sides) / sides
        return float(np.minimum(apart, 1 - apart).mean())

    def grid(self, wrap: bool) -> Grid:
        plain = Grid.numbered(self.rows, self.columns, self.width, wrap)
        if not self.is_layered:
            return plain
        layers = np.arange(1, plain.size + 1).reshape(self.width, self.rows, self.columns)
        return Grid(np.moveaxis(layers, 0, 2).tolist(), wrap)


def _sides(cells: int) -> range:
    if cells * _MOST_SLENDER > MAX_SIDE**2:
        return range(0)
    least = max(math.isqrt(cells // _MOST_SLENDER) + 1, _LEAST_SIDE)
    return range(least, min(math.isqrt(cells * _MOST_SLENDER), cells // _LEAST_SIDE) + 1)


def _layouts(variables: int, stride: int) -> Iterator[_Layout]:
    """Cell by cell, a few variables may follow the grid."""
    for columns in _sides(cells := variables // stride):
        yield _Layout(cells // columns, columns, stride, False)
    most_layers = min(variables // _LEAST_SIDE**2, _MOST_LAYERS) if stride == 1 else 0
    for width in range(2, most_layers + 1):
        for columns in () if variables % width else _sides(cells := variables // width):
            if not cells % columns:
                yield _Layout(cells // columns, columns, width, True)


def _forms(layout: _Layout, literals: Ints, firsts: Ints) -> Iterator[Ints]:
    """Four steps. With the first literal in two corners, as on a torus and as on a line. Last, with
    the rows shuffled, and with the columns.
    """
    yield from (layout.moved(literals, *step) for step in ((0, 1), (0, -1), (1, 0), (-1, 0)))
    row, column = layout.places(firsts)
    for side in 0, -1:
        yield layout.moved(literals, side - row, side - column)
        yield literals + 2 * layout.steps[1] * (side % layout.columns - column)
    rng, (row, column) = np.random.default_rng(0), layout.places(literals)
    yield layout.moved(literals, rng.permutation(layout.rows)[row] - row, 0)
    yield layout.moved(literals, 0, rng.permutation(layout.columns)[column] - column)


def _judged(layout: _Layout, held: Bools, apart: Bools, each: int) -> tuple[float, bool]:
    """The share of the sample that steps keep, or 0 if it is no grid; and whether it wraps."""
    kept, (is_tall, is_wide) = held[:4].reshape(2, 2, -1, each).mean(axis=(1, 3)), apart
    if kept.min() < _LEAST_KEPT or not is_wide.any() or not is_tall.any():
        return 0, False
    if max(held[8][is_tall].mean(), held[9][is_wide].mean()) >= _NEARLY_ALL:
        return 0, False  # a matrix, whose group gives far more than its shifts
    wraps = bool((held[4] & held[6])[is_wide | is_tall].mean() >= _NEARLY_ALL)
    is_line = not wraps and (held[5] & held[7])[is_wide].mean() >= _ON_A_LINE
    return 0 if is_line else kept.mean(), wraps


def detect_grid(
    clauses: ClauseSet, sample: tuple[Ints, Ints], each: int, width: int
) -> Grid | None:
    """The sample has so many clauses of each kind, and `width` is the least good stride."""
    literals, offsets = sample
    firsts = np.repeat(literals[offsets[:-1]], np.diff(offsets))
    few = np.random.default_rng(0).integers(len(literals), size=_MOST_LITERALS)
    span = int(np.abs(literals - firsts).max()) >> 1  # on a line, no clause reaches the next row
    layouts = _layouts(int(clauses.literals.max()) >> 1, width)
    layouts = (layout for layout in layouts if 2 * span > layout.steps[0])
    some = literals[few], firsts[few]
    tried = heapq.nsmallest(_MOST_TRIED, layouts, lambda own: own.spread(*some))
    if not tried:
        return None
    forms = [form for layout in tried for form in _forms(layout, literals, firsts)]
    best, found = 0.0, None
    by_layout = np.split(clauses.holds(forms, offsets), len(tried))
    for layout, held in zip(tried, by_layout, strict=True):
        differ = np.not_equal(layout.places(literals), layout.places(firsts))
        apart = np.logical_or.reduceat(differ, offsets[:-1], axis=1)
        share, wraps = _judged(layout, held, apart, each)
        if share > best + _MARGIN:
            best, found = share, (layout, wraps)
    return found and found[0].grid(found[1])
