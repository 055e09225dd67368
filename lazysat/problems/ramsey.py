"""Ramsey: colour the edges of a complete graph, with no large clique of one colour."""

import itertools
import math
from typing import Any

import attrs
import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import plot_on_circle
from lazysat.problems.family import Problem, at_least

Edges = list[tuple[int, int]]


def _has_clique(neighbours: list[int], among: int, size: int) -> bool:
    """The sets of nodes are bit masks."""
    while size and among.bit_count() >= size:
        node = among.bit_length() - 1
        among ^= 1 << node
        if _has_clique(neighbours, among & neighbours[node], size - 1):
            return True
    return not size


@attrs.frozen
class Ramsey(Problem):
    """The variables are the edges (1,2), (1,3), ... An answer lists their colours, 1 for true."""

    usage = "ramsey:S,T,N"
    true_clique: int = attrs.field(validator=at_least(1))
    false_clique: int = attrs.field(validator=at_least(1))
    n: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        check_spec_size(edges := math.comb(self.n, 2), 0)
        sizes = self.true_clique, self.false_clique
        check_spec_size(edges, sum(math.comb(self.n, k) * math.comb(k, 2) for k in sizes))

    def edges(self) -> Edges:
        return list(itertools.combinations(range(1, self.n + 1), 2))

    def _cliques(self, variable: Ints, size: int) -> Ints:
        if size > self.n:
            return np.empty((0, 1), np.int32)
        nodes = itertools.chain.from_iterable(itertools.combinations(range(self.n), size))
        cliques = np.fromiter(nodes, np.int32).reshape(-1, size)
        first, second = np.triu_indices(size, 1)
        return variable[cliques[:, first], cliques[:, second]]

    def encode(self) -> Formula:
        ends, variable = np.triu_indices(self.n, 1), np.zeros((self.n, self.n), np.int32)
        variable[ends] = variable[ends[::-1]] = edges = 1 + np.arange(len(ends[0]))
        orders = [np.r_[1, 0, 2 : self.n], np.roll(np.arange(self.n), -1)] * (self.n > 2)
        images = [variable[order[ends[0]], order[ends[1]]] for order in orders]
        images += [-edges] * (self.true_clique == self.false_clique and self.n > 1)
        symmetries = [Symmetry.from_images(dict(enumerate(i.tolist(), 1))) for i in images]
        true, false = (self._cliques(variable, k) for k in (self.true_clique, self.false_clique))
        return from_blocks([-true, false], len(edges), symmetries=symmetries)

    def decode(self, model: list[int]) -> list[int]:
        return [int(literal > 0) for literal in model[: math.comb(self.n, 2)]]

    def _coloured(self, answer: list[int], colour: int) -> Edges:
        return [edge for edge, own in zip(self.edges(), answer, strict=True) if own == colour]

    def verify(self, answer: list[int]) -> bool:
        if len(answer) != math.comb(self.n, 2) or not set(answer) <= {0, 1}:
            return False
        for colour, size in ((1, self.true_clique), (0, self.false_clique)):
            neighbours = [0] * self.n
            for lower, higher in self._coloured(answer, colour):
                neighbours[higher - 1] |= 1 << lower - 1
            if _has_clique(neighbours, (1 << self.n) - 1, size):
                return False
        return True

    def draw(self, answer: list[int]) -> list[str]:
        cells = [["."] * self.n for _ in range(self.n)]
        for (u, v), colour in zip(self.edges(), answer, strict=True):
            cells[u - 1][v - 1] = cells[v - 1][u - 1] = str(colour)
        rows = [f"{node:>6}  {''.join(row)}" for node, row in enumerate(cells, 1)]
        return [f"the colours of the edges among {self.n} nodes:", *rows]

    def plot(self, answer: list[int], axes: Any) -> None:
        faint = {"color": "#56b4e9", "linewidth": 0.6, "linestyle": "--"}
        plot_on_circle(axes, self.n, self._coloured(answer, 0), **faint)
        axes.plot(*plot_on_circle(axes, self.n, self._coloured(answer, 1), color="#d55e00"), "ko")
        title = f"No solid {self.true_clique}-clique, and no dashed {self.false_clique}-clique"
        axes.set_title(title)
