"""Graph colouring: give each node one of so many colours, with neighbours different."""

from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

from lazysat.formats.graphs.files import Graph, read_graph
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import (
    clauses_of,
    column_symmetries,
    first_true,
    pairs_in_lines,
    plot_on_circle,
)
from lazysat.problems.family import Problem, at_least, files_and_number

_MOST_NAMES = 60  # in a picture


@attrs.frozen
class GraphColouring(Problem):
    """Variable (v - 1) * colours + c says that node v may have colour c.

    A model may allow a node several. An answer lists the first of each.
    """

    usage = "colouring:FILE,K"
    graph: Graph
    colours: int = attrs.field(validator=at_least(0))
    path: Path | None = None

    def __attrs_post_init__(self) -> None:
        nodes, edges = self.graph.nodes, len(self.graph.edges)
        check_spec_size(nodes * self.colours, (nodes + 2 * edges) * self.colours)

    @classmethod
    def parse(cls, arguments: str) -> Self:
        (path,), colours = files_and_number(arguments, cls.usage)
        return cls(read_graph(path), colours, path)

    def encode(self) -> Formula:
        has = 1 + np.arange(self.graph.nodes * self.colours).reshape(self.graph.nodes, self.colours)
        ends = np.array(self.graph.edges, int).reshape(-1, 2) - 1
        differ = clauses_of(-has[ends[:, 0]], -has[ends[:, 1]])
        return from_blocks([has, differ], has.size, symmetries=column_symmetries(has))

    def decode(self, model: list[int]) -> list[int]:
        return first_true(model, self.graph.nodes, self.colours)

    def verify(self, answer: list[int]) -> bool:
        if len(answer) != self.graph.nodes or not all(1 <= c <= self.colours for c in answer):
            return False
        return all(answer[u - 1] != answer[v - 1] for u, v in self.graph.edges)

    def draw(self, answer: list[int]) -> list[str]:
        return ["node:colour", *pairs_in_lines(self.graph.node_names(), answer)]

    def plot(self, answer: list[int], axes: Any) -> None:
        """Nodes of one colour lie side by side, and no edge joins them."""
        seat = np.argsort(np.argsort(answer, kind="stable"))
        edges = seat[np.array(self.graph.edges, int) - 1] + 1
        places = plot_on_circle(axes, len(answer), edges, color="grey", linewidth=0.4)[:, seat]
        axes.scatter(*places, c=answer, cmap="turbo", edgecolors="black", linewidths=0.3, zorder=3)
        for name, place in zip(self.graph.node_names(), 1.1 * places.T, strict=True):
            if len(answer) <= _MOST_NAMES:
                axes.text(*place, str(name), ha="center", va="center", size=7, parse_math=False)
        axes.set_title(f"{len(set(answer))} colours", pad=14)
