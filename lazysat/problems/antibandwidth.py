"""Anti-bandwidth: label a graph's nodes 1..n so that neighbours lie at least `width` apart."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

from lazysat.formats.graphs.files import Graph, read_graph
from lazysat.model.arrays import Ints
from lazysat.model.declarations import Glide, Symmetry
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import clauses_of, first_true, pairs_in_lines
from lazysat.problems.family import Problem, at_least, files_and_number


@attrs.frozen
class AntiBandwidth(Problem):
    """Variable (v - 1) * n + l says that node v has the label l. Helpers follow.

    At most one end of an edge may lie in each window of `width` labels. A ladder for each node
    gives it one label, and tells with two literals whether that lies in a window.
    """

    usage = "antibandwidth:FILE,K"
    graph: Graph
    width: int = attrs.field(validator=at_least(0))
    path: Path | None = None

    def __attrs_post_init__(self) -> None:
        n = self.graph.nodes
        check_spec_size(4 * n * n, n * (26 * n + 2 * len(self.graph.edges)))

    @classmethod
    def parse(cls, arguments: str) -> Self:
        (path,), width = files_and_number(arguments, cls.usage)
        return cls(read_graph(path), width, path)

    def _clauses(self, x: Ints, ladder: Ints, window: Ints, taken: Ints) -> Iterator[Ints]:
        yield clauses_of(np.concatenate([-ladder[:, 0], ladder[:, -1]]))
        yield clauses_of(-ladder[:, :-1], ladder[:, 1:])
        for within in (x, window):  # ladder[v, l] says that v's label is at most l
            span = ladder.shape[1] - within.shape[1]
            low, high = ladder[:, :-span], ladder[:, span:]
            yield clauses_of(-within, -low)
            yield clauses_of(-within, high)
            yield clauses_of(within, low, -high)
        yield x.T
        yield clauses_of(-x[:-1], taken)  # taken[v, l]: one of the nodes up to v has the label l
        yield clauses_of(-taken[:-1], taken[1:])
        yield clauses_of(-taken, -x[1:])
        ends = np.array(self.graph.edges, int).reshape(-1, 2) - 1
        yield clauses_of(-window[ends[:, 0]], -window[ends[:, 1]])

    def encode(self) -> Formula:
        n, count, parts = self.graph.nodes, 0, []
        windows = n + 1 - min(max(self.width, 1), n)
        for rows, columns in (n, n), (n, n + 1), (n, windows), (n - 1, n):
            parts.append(count + 1 + np.arange(rows * columns).reshape(rows, columns))
            count += rows * columns
        mirror: dict[int, int] = {}
        for part, sign in zip(parts, (1, -1, 1, 1), strict=True):
            mirror.update(np.stack([part, sign * part[:, ::-1]], -1).reshape(-1, 2).tolist())
        glide = Glide(chains=[chain for part in parts for chain in part.tolist()])
        symmetries = [Symmetry.from_images(mirror)]
        return from_blocks(self._clauses(*parts), count, mapping=glide, symmetries=symmetries)

    def shown(self) -> list[int]:
        return list(range(1, self.graph.nodes**2 + 1))

    def decode(self, model: list[int]) -> list[int]:
        return first_true(model, self.graph.nodes, self.graph.nodes)

    def width_of(self, labels: list[int]) -> int:
        gaps = (abs(labels[u - 1] - labels[v - 1]) for u, v in self.graph.edges)
        return min(gaps, default=self.graph.nodes)

    def verify(self, answer: list[int]) -> bool:
        if sorted(answer) != list(range(1, self.graph.nodes + 1)):
            return False
        return not self.graph.edges or self.width_of(answer) >= self.width

    def draw(self, answer: list[int]) -> list[str]:
        return ["node:label", *pairs_in_lines(self.graph.node_names(), answer)]

    def plot(self, answer: list[int], axes: Any) -> None:
        turn = np.linspace(0, np.pi, 40)
        for u, v in self.graph.edges:
            middle = (answer[u - 1] + answer[v - 1]) / 2
            radius = abs(answer[u - 1] - answer[v - 1]) / 2
            arc = middle + radius * np.cos(turn), radius * np.sin(turn)
            axes.plot(*arc, color="grey", linewidth=0.6)
        axes.plot(answer, [0] * len(answer), "ko")
        title = f"Neighbours at least {self.width_of(answer)} apart"
        axes.set(title=title, xlabel="label", yticks=[])
