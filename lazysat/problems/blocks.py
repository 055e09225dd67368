"""What several families encode, decode and draw with."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lazysat.model.arrays import Ints
from lazysat.model.declarations import Symmetry


def clauses_of(*literals: ArrayLike) -> Ints:
    """A block of clauses, with one literal from each array. The arrays are broadcast."""
    return np.stack(np.broadcast_arrays(*literals), -1)


def at_most_one(rows: Ints) -> Ints:
    """A block of clauses: no two literals of a row are true."""
    first, second = np.triu_indices(rows.shape[1], 1)
    return clauses_of(-rows[:, first], -rows[:, second])


def column_symmetries(table: Ints) -> list[Symmetry]:
    """A swap and a rotation, which generate all permutations of the columns."""
    generators = [Symmetry(table[:, :2].tolist()), Symmetry(table.tolist())]
    return generators[: max(table.shape[1] - 1, 0)] if len(table) else []


def first_true(model: list[int], *shape: int) -> Any:
    """The first variables have this shape. Along its last axis, the first true place, from 1."""
    true = np.reshape(model[: math.prod(shape)], shape) > 0
    return (true.argmax(-1) + 1).tolist() if true.size else []


def pairs_in_lines(names: Iterable[object], values: list[int]) -> list[str]:
    cells = [f"{name}:{value}" for name, value in zip(names, values, strict=True)]
    return [" ".join(cells[first : first + 12]) for first in range(0, len(cells), 12)]


def plot_on_circle(axes: Any, nodes: int, edges: ArrayLike, **style: Any) -> Any:
    """Draw the edges between nodes from 1 on a circle, and give the nodes' places."""
    angles = 2 * np.pi * np.arange(nodes) / max(nodes, 1)
    places = np.stack([np.sin(angles), np.cos(angles)])
    ends = np.reshape(edges, (-1, 2)).astype(int)
    lines = np.pad(places[:, ends - 1], [(0, 0), (0, 0), (0, 1)], constant_values=np.nan)
    axes.plot(*lines.reshape(2, -1), **style)
    axes.set_aspect("equal")
    axes.axis("off")
    return places
