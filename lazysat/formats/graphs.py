"""Graphs: Matrix Market, DIMACS .col, the anti-bandwidth literature's files, or an edge list."""

import io
import logging
import re
from pathlib import Path

import attrs

from lazysat.errors import InputError, import_extra
from lazysat.formats import edge_list
from lazysat.formats.edge_list import Row, whole
from lazysat.formats.source import integers, read_text

log = logging.getLogger("lazysat")
MAX_NODES = 10_000
Line = tuple[int, str]


@attrs.frozen
class Graph:
    """Nodes count from 1. Each edge stands once, lower node first, and none is a loop."""

    nodes: int
    edges: tuple[tuple[int, int], ...]
    names: tuple[str | int, ...] = attrs.field(default=(), eq=False, repr=False)

    def node_names(self) -> list[str | int]:
        """What the file calls each node."""
        return list(self.names or range(1, self.nodes + 1))


def _graph(nodes: int, edges: list[tuple[int, int]]) -> Graph:
    return Graph(nodes, tuple(sorted({(min(e), max(e)) for e in edges if e[0] != e[1]})))


def _check_nodes(nodes: int, path: str | Path, line: int | None) -> None:
    if not 0 < nodes <= MAX_NODES:
        raise InputError(f"a graph has from 1 to {MAX_NODES:,} nodes, not {nodes}", path, line)


def read_graph(path: str | Path) -> Graph:
    text = read_text(path)
    if text.lstrip().lower().startswith("%%matrixmarket"):
        return _matrix_market(text, path)
    trimmed = enumerate((line.replace("\xa0", " ").strip() for line in text.split("\n")), 1)
    lines = [(at, line) for at, line in trimmed if line and line[0] not in "#%"]
    spaced = [(at, line.replace(";", " ").strip(" ,")) for at, line in lines]
    spaced = [(at, line) for at, line in spaced if line and not re.match(r"[cC](\s|$)", line)]
    if spaced and re.match(r"p\s+(edges?|col)\s", spaced[0][1], re.IGNORECASE):
        return _dimacs([(at, edge_list.without_comment(line)) for at, line in spaced], path)
    rows, columns = edge_list.rows_of(lines, path), None
    if rows:
        rows, columns = edge_list.take_header(rows, path)
    if not rows:
        raise InputError("the file holds no graph", path)
    if columns is None and _starts_with_counts(rows):
        nodes, _, edges = integers(" ".join(rows[0].fields), path, rows[0].line)
        ends = edge_list.ends_of(rows[1:], None, path) if rows[1:] else []
        return _counted(nodes, edges, _as_lines([rows[0], *ends]), path)
    ends = edge_list.ends_of(rows, columns, path)
    named = [(row.line, field) for row in ends for field in row.fields if whole(field) is None]
    if len(named) == 1:  # a slip, sooner than a name
        raise InputError(f"{named[0][1][:40]!r} is not an integer", path, named[0][0])
    if named:
        return _named(ends, path)
    return _numbered(_as_lines(ends), path, may_count=columns is None and len(rows[0].fields) == 2)


def _as_lines(rows: list[Row]) -> list[Line]:
    def plain(field: str) -> str:
        return field if whole(field) is None else str(whole(field))

    return [(row.line, " ".join(map(plain, row.fields))) for row in rows]


def _starts_with_counts(rows: list[Row]) -> bool:
    """Whether the first row is `NODES IGNORED EDGES`, and no edge with a weight."""
    first, rest = rows[0].fields, rows[1:]
    if len(first) != 3 or not all(map(str.isdecimal, first)):
        return False
    if not rest:
        return first[0] == first[1] or first[2] == "0"
    weighted = all(len(row.fields) == 3 for row in rest)
    return not weighted or (first[0] == first[1] and first[2] == str(len(rest)))


def _named(rows: list[Row], path: str | Path) -> Graph:
    names = dict.fromkeys(field for row in rows for field in row.fields)
    _check_nodes(len(names), path, None)
    number = {name: node for node, name in enumerate(names, 1)}
    edges = [(number[row.fields[0]], number[row.fields[1]]) for row in rows]
    return attrs.evolve(_graph(len(names), edges), names=tuple(names))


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


def _numbered(lines: list[Line], path: str | Path, *, may_count: bool) -> Graph:
    edges = _edges(lines, 0, MAX_NODES, path)
    (nodes, count), rest = edges[0], edges[1:]
    if may_count and rest and count == len(rest) and nodes >= max(map(max, rest)):
        cause = "this may be an edge or the header 'NODES EDGES'; for a header write "
        cause += "'NODES 0 EDGES', and for an edge put another edge first"
        raise InputError(cause, path, lines[0][0])
    if min(map(min, edges)) == 0:
        log.warning("%s counts nodes from 0, so its node 0 is the first in each answer", path)
        graph = _graph(max(map(max, edges)) + 1, [(u + 1, v + 1) for u, v in edges])
        return attrs.evolve(graph, names=tuple(range(graph.nodes)))
    return _graph(max(map(max, edges)), edges)


def _matrix_market(text: str, path: str | Path) -> Graph:
    scipy_io = import_extra("scipy.io", "graphs")
    banner, _, rest = text.lstrip().partition("\n")
    clean = f"%%MatrixMarket{banner[14:].lower()}\n{rest}\n".encode()
    try:
        rows, columns, entries, *_ = scipy_io.mminfo(io.BytesIO(clean))
        _check_nodes(rows, path, None)
        stored = (entries - rows) // 2 if "array" in banner.lower() else entries
        if rows != columns or stored > len(clean):
            shape = f"{rows} x {columns} with {entries} entries"
            raise InputError(f"expected a whole square matrix, not {shape}", path)
        matrix = scipy_io.mmread(io.BytesIO(clean))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise error if isinstance(error, InputError) else InputError(str(error), path) from None
    ends = (matrix.row, matrix.col) if hasattr(matrix, "row") else matrix.nonzero()
    return _graph(rows, list(zip((ends[0] + 1).tolist(), (ends[1] + 1).tolist(), strict=True)))
