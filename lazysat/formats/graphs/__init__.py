"""A graph as the library takes it: a path, pairs of nodes, or a networkx graph."""

import contextlib
import os
from collections.abc import Iterable
from typing import Any

from lazysat.errors import InputError
from lazysat.formats.graphs.files import Graph, check_nodes, graph_of, read_graph


def _ends(edge: Any) -> tuple[Any, Any]:
    if not isinstance(edge, str | bytes):
        with contextlib.suppress(TypeError, ValueError):
            first, second = edge.tolist() if hasattr(edge, "tolist") else edge
            hash((first, second))
            return first, second
    raise InputError(f"an edge is a pair of nodes, not {edge!r}")


def as_graph(given: Any) -> Graph:
    """A networkx graph keeps its order of nodes. Of pairs, whole numbers are sorted."""
    if isinstance(given, str | os.PathLike):
        return read_graph(os.fspath(given))
    if callable(getattr(given, "edges", None)):
        names, pairs = list(given.nodes), list(given.edges())
    elif isinstance(given, Iterable):
        pairs = list(map(_ends, given))
        names = list(dict.fromkeys(node for pair in pairs for node in pair))
        names = sorted(names) if all(isinstance(name, int) for name in names) else names
    else:
        raise InputError(f"a graph is a path, pairs of nodes or a networkx graph, not {given!r}")
    check_nodes(len(names))
    number = {name: place for place, name in enumerate(names, 1)}
    edges = [(number[first], number[second]) for first, second in pairs]
    return graph_of(len(names), edges, "the graph", names)
