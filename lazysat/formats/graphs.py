"""Graphs: Matrix Market, DIMACS .col, the anti-bandwidth literature's files, or an edge list."""

import io
import logging
import re
from pathlib import Path

import attrs

from lazysat.errors import InputError, import_extra
from lazysat.formats.source import integers, read_text

log = logging.getLogger("lazysat")
MAX_NODES = 10_000
Line = tuple[int, str]


@attrs.frozen
class Graph:
    """Nodes count from 1. Each edge stands once, lower node first, and none is a loop."""

    nodes: int
    edges: tuple[tuple[int, int], ...]


def _graph(nodes: int, edges: list[tuple[int, int]]) -> Graph:
    return Graph(nodes, tuple(sorted({(min(e), max(e)) for e in edges if e[0] != e[1]})))


def _check_nodes(nodes: int, path: str | Path, line: int | None) -> None:
    if not 0 < nodes <= MAX_NODES:
        raise InputError(f"a graph has from 1 to {MAX_NODES:,} nodes, not {nodes}", path, line)


def read_graph(path: str | Path) -> Graph:
    text = read_text(path)
    if text.lstrip().lower().startswith("%%matrixmarket"):
        return _matrix_market(text, path)
    trimmed = enumerate((line.replace(";", " ").strip(" \t\xa0,") for line in text.split("\n")), 1)
    lines = [(at, line) for at, line in trimmed if line and not re.match(r"[#%]|[cC](\s|$)", line)]
    if not lines:
        raise InputError("the file holds no graph", path)
    if re.match(r"p\s+(edges?|col)\s", lines[0][1], re.IGNORECASE):
        return _dimacs(lines, path)
    if re.search(r"[^-+0-9\s,.]", lines[0][1]) and len(lines) > 1:  # a title, or column names
        lines = lines[1:]
    first = integers(lines[0][1], path, lines[0][0])
    if len(first) == 3:
        return _counted(first[0], first[2], lines, path)
    return _edge_list(lines, path)


def _edges(lines: list[Line], low: int, high: int, path: str | Path) -> list[tuple[int, int]]:
    edges = []
    for at, line in lines:
        ends = integers(line, path, at)
        if len(ends) != 2:
            raise InputError(
                f"an edge is two nodes, but this line has {len(ends)} numbers", path, at
            )
        if not all(low <= node <= high for node in ends):
            raise InputError(f"the edge {line!r} leaves the nodes {low}..{high}", path, at)
        edges.append((ends[0], ends[1]))
    return edges


def _counted(nodes: int, declared: int, lines: list[Line], path: str | Path) -> Graph:
    """The first line is a header, and has said how many nodes and edges follow."""
    _check_nodes(nodes, path, lines[0][0])
    edges = _edges(lines[1:], 1, nodes, path)
    graph = _graph(nodes, edges)
    both_ways = declared == 2 * len(edges) == 2 * len(graph.edges) and lines[0][1][0] in "pP"
    if declared not in (len(edges), len(graph.edges)) and not both_ways:
        cause = f"the header declares {declared} edges, but {len(edges)} follow"
        raise InputError(cause, path, lines[0][0])
    return graph


def _dimacs(lines: list[Line], path: str | Path) -> Graph:
    at, header = lines[0]
    counts = integers(header.split(None, 2)[2], path, at)
    if len(counts) != 2:
        raise InputError("the header must be 'p edge NODES EDGES'", path, at)
    edges = [(at, line) for at, line in lines[1:] if not re.match(r"[nN]\s", line)]
    for at, line in edges:
        if not re.match(r"[eE]\s", line):
            raise InputError(f"expected 'e NODE NODE', not {line[:40]!r}", path, at)
    return _counted(counts[0], counts[1], [lines[0], *((at, line[2:]) for at, line in edges)], path)


def _edge_list(lines: list[Line], path: str | Path) -> Graph:
    edges = _edges(lines, 0, MAX_NODES, path)
    (nodes, count), rest = edges[0], edges[1:]
    if rest and count == len(rest) and nodes >= max(map(max, rest)):
        cause = "this may be an edge or the header 'NODES EDGES'; for a header write "
        cause += "'NODES 0 EDGES', and for an edge put another edge first"
        raise InputError(cause, path, lines[0][0])
    if min(map(min, edges)) == 0:
        log.warning("%s counts nodes from 0, so its node 0 is reported as node 1", path)
        edges = [(u + 1, v + 1) for u, v in edges]
    return _graph(max(map(max, edges)), edges)


def _matrix_market(text: str, path: str | Path) -> Graph:
    scipy_io = import_extra("scipy.io", "graphs")
    banner, _, rest = text.lstrip().partition("\n")
    clean = f"%%MatrixMarket{banner[14:].lower()}\n{rest}\n".encode()
    try:
        rows, columns, entries, *_ = scipy_io.mminfo(io.BytesIO(clean))
        _check_nodes(rows, path, None)
        if rows != columns or entries > len(clean):
            shape = f"{rows} x {columns} with {entries} entries"
            raise InputError(f"expected a whole square matrix, not {shape}", path)
        matrix = scipy_io.mmread(io.BytesIO(clean))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise error if isinstance(error, InputError) else InputError(str(error), path) from None
    ends = (matrix.row, matrix.col) if hasattr(matrix, "row") else matrix.nonzero()
    return _graph(rows, list(zip((ends[0] + 1).tolist(), (ends[1] + 1).tolist(), strict=True)))
