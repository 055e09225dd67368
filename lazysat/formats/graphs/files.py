"""Read a graph in any of the forms that design/problems.md lists, or refuse it with the cause."""

import io
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError, import_extra, logger
from lazysat.formats.graphs import edge_list
from lazysat.formats.graphs.edge_list import Fields, whole
from lazysat.formats.graphs.notations import Line, rows_in_language, rows_in_notation
from lazysat.formats.source import integers, read_text

MAX_NODES = 10_000
_PROBLEM_LINE = re.compile(r"p\s+(?:(?:edges?|col|tw|td|ds)\s+(.*)|([0-9]+\s+[0-9]+))", re.I)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")
_DIMACS_EDGE = re.compile(r"(?:e|edge|a)\s+(?=[0-9]+\s+[0-9])", re.I)


@attrs.frozen
class Graph:
    """Nodes count from 1. Each edge stands once, lower node first, and none is a loop."""

    nodes: int
    edges: tuple[tuple[int, int], ...]
    names: tuple[str | int, ...] = attrs.field(default=(), eq=False, repr=False)

    def node_names(self) -> list[str | int]:
        """What the file calls each node."""
        return list(self.names or range(1, self.nodes + 1))


def graph_of(
    nodes: int, edges: list[tuple[int, int]], source: str | Path, names: Sequence[Any] = ()
) -> Graph:
    """Nodes count from 1. Loops are left out, with a warning."""
    proper = {(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]}
    graph = Graph(nodes, tuple(sorted(proper)), tuple(names))
    if loops := sorted({first for first, second in edges if first == second}):
        others = f", and so are {len(loops) - 1} more" * (len(loops) > 1)
        name = graph.node_names()[loops[0] - 1]
        logger.warning("%s: the loop at node %s is left out%s", source, name, others)
    return graph


def check_nodes(nodes: int, path: str | Path | None = None, line: int | None = None) -> None:
    if not 0 < nodes <= MAX_NODES:
        raise InputError(f"a graph has from 1 to {MAX_NODES:,} nodes, not {nodes}", path, line)


def read_graph(path: str | Path) -> Graph:
    graph = _read(unicodedata.normalize("NFC", read_text(path)), path)
    logger.info("%s: %d nodes, %d edges", path, graph.nodes, len(graph.edges))
    return graph


def _read(text: str, path: str | Path) -> Graph:
    if text.lstrip().lower().startswith("%%matrixmarket"):
        return _matrix_market(text, path)
    visible = re.sub("[\0\u200b\u2060\ufeff]", "", text.replace("\xa0", " "))
    if error := _SPREADSHEET_ERROR.search(visible):
        line = visible.count("\n", 0, error.start()) + 1
        raise InputError(f"{error[0]} is a spreadsheet's error, and no node", path, line)
    trimmed = enumerate(map(str.lstrip, visible.split("\n")), 1)
    lines = [(at, line) for at, line in trimmed if line and not line.startswith(("#", "%", "//"))]
    bare = [(at, edge_list.without_comment(line)) for at, line in lines]
    spaced = [(at, re.sub("[;,]", " ", line).strip()) for at, line in bare if line[0] not in "cC"]
    if _is_dimacs(spaced := [(at, line) for at, line in spaced if line]):
        uncommented = [line for _, line in bare if not edge_list.COMMENT.match(line)]
        if _PROBLEM_LINE.fullmatch(spaced[0][1]) or len(uncommented) == len(spaced):
            return _dimacs(spaced, path)
    if rows := rows_in_language(visible, path, MAX_NODES):
        return _named(rows, path, sorting=True)
    if bare and (rows := rows_in_notation(bare, path)):
        if all(whole(field) is not None for row in rows for field in row.fields):
            return _numbered(rows, path)
        return _named(rows, path)
    return _edge_list(lines, path)


def _edge_list(lines: list[Line], path: str | Path) -> Graph:
    rows, columns = edge_list.rows_of(lines, path), None
    if rows:
        rows, columns = edge_list.take_header(rows, path)
    if not rows:
        raise InputError("the file holds no graph", path)
    if columns is None and _starts_with_counts(rows):
        nodes, _, edges = integers(" ".join(rows[0].fields), path, rows[0].line)
        ends = edge_list.ends_of(rows[1:], None, path) if rows[1:] else []
        return _counted(nodes, edges, [rows[0], *ends], path)
    ends = edge_list.ends_of(rows, columns, path)
    named = [(row.line, field) for row in ends for field in row.fields if whole(field) is None]
    if len(named) == 1:  # a slip, sooner than a name
        raise InputError(f"{named[0][1][:40]!r} is not an integer", path, named[0][0])
    if named:
        edge_list.check_names(ends, path)
        return _named(ends, path)
    if columns is None and len(rows[0].fields) == 2:
        _refuse_possible_header(ends, path)
    return _numbered(ends, path)


def _starts_with_counts(rows: list[Fields]) -> bool:
    """Whether the first row is `NODES IGNORED EDGES`, and no edge with a weight."""
    first, rest = rows[0].fields, rows[1:]
    if len(first) != 3 or not all(map(str.isdecimal, first)):
        return False
    if not rest:
        return first[0] == first[1] or first[2] == "0"
    weighted = all(len(row.fields) == 3 for row in rest)
    return not weighted or (first[0] == first[1] and first[2] == str(len(rest)))


def _named(rows: list[Fields], path: str | Path, *, sorting: bool = False) -> Graph:
    """With `sorting`, names that are all whole numbers count in their order, and are integers."""
    names: list[Any] = list(dict.fromkeys(field for row in rows for field in row.fields))
    check_nodes(len(names), path)
    _warn_of_lookalikes(names, path)
    for row in (row for row in rows if "\ufffd" in "".join(row.fields)):
        raise InputError("a name is no Unicode text; save the file as UTF-8", path, row.line)
    if sorting and all(str(whole(name)) == name for name in names):
        names = sorted(map(int, names))
    number = {str(name): node for node, name in enumerate(names, 1)}
    edges = [(number[row.fields[0]], number[row.fields[-1]]) for row in rows if row.fields[1:]]
    return graph_of(len(names), edges, path, names)


def _warn_of_lookalikes(names: list[str], path: str | Path) -> None:
    seen: dict[object, str] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).split())
        if (other := seen.setdefault(whole(plain) or plain.casefold(), name)) != name:
            logger.warning("%s: %r and %r are taken for two nodes", path, other, name)
            return


def _numbers(rows: list[Fields], high: int, path: str | Path) -> list[list[int]]:
    found = []
    for row in rows:
        plain = (field if whole(field) is None else str(whole(field)) for field in row.fields)
        found.append(integers(" ".join(plain), path, row.line))
        if not all(0 <= node <= high for node in found[-1]):
            raise InputError(f"{row.text[:40]!r} leaves the nodes, up to {high}", path, row.line)
    return found


def _numbered(rows: list[Fields], path: str | Path, nodes: int | None = None) -> Graph:
    """The nodes count from 0 if that one occurs. A row of one node is no edge."""
    numbers = _numbers(rows, nodes or MAX_NODES, path)
    shift = int(any(0 in ends for ends in numbers))
    if shift:
        numbers = _numbers(rows, (nodes or MAX_NODES) - 1, path)
        logger.warning("%s counts nodes from 0, so its node 0 is the first in each answer", path)
    count = nodes or max(map(max, numbers)) + shift
    edges = [(ends[0] + shift, ends[1] + shift) for ends in numbers if len(ends) == 2]
    return graph_of(count, edges, path, range(count * shift))


def _counted(nodes: int, declared: int, rows: list[Fields], path: str | Path) -> Graph:
    """The first row is a header, and has said how many nodes and edges follow."""
    header, *edges = rows
    check_nodes(nodes, path, header.line)
    graph = _numbered(edges, path, nodes)
    both_ways = declared == 2 * len(edges) == 2 * len(graph.edges) and header.text[0] in "pP"
    if declared not in (len(edges), len(graph.edges)) and not both_ways:
        cause = f"the header declares {declared} edges, but {len(edges)} follow"
        raise InputError(cause, path, header.line)
    return graph


def _is_dimacs(lines: list[Line]) -> bool:
    if lines and (header := _PROBLEM_LINE.fullmatch(lines[0][1])):
        return bool(header[1]) or all(_DIMACS_EDGE.match(text) for _, text in lines[1:2])
    return bool(lines) and all(re.fullmatch(r"[eE](\s+[0-9]+){2}", text) for _, text in lines)


def _dimacs(lines: list[Line], path: str | Path) -> Graph:
    """PACE's files are the same, without the `e`."""
    header, rows = _PROBLEM_LINE.fullmatch(lines[0][1]), []
    for at, text in lines[bool(header) :]:
        if not re.match(r"[nN]\s", text):
            rows.append(Fields(at, re.sub(r"(?i)^(e|edge|a)\s", "", text).split(), text))
            if len(rows[-1].fields) != 2:
                raise InputError(f"expected 'e NODE NODE', not {text[:40]!r}", path, at)
    if not header:
        return _numbered(rows, path)
    counts = integers(header[1] or header[2], path, lines[0][0])
    if len(counts) != 2:
        raise InputError("the header must be 'p edge NODES EDGES'", path, lines[0][0])
    return _counted(counts[0], counts[1], [Fields(lines[0][0], [], lines[0][1]), *rows], path)


def _refuse_possible_header(rows: list[Fields], path: str | Path) -> None:
    nodes, count = (whole(field) or 0 for field in rows[0].fields)
    if 0 < count == len(rows) - 1 and nodes >= max(map(max, _numbers(rows[1:], MAX_NODES, path))):
        cause = "this may be an edge or the header 'NODES EDGES'; for a header write "
        cause += f"'{nodes} 0 {count}', and for an edge put the line 'source target' before it"
        raise InputError(cause, path, rows[0].line)


def _matrix_market(text: str, path: str | Path) -> Graph:
    scipy_io = import_extra("scipy.io", "graphs")
    banner, _, rest = text.lstrip().partition("\n")
    clean = f"%%MatrixMarket{banner[14:].lower()}\n{rest}\n".encode()
    try:
        rows, columns, entries, *_ = scipy_io.mminfo(io.BytesIO(clean))
        check_nodes(rows, path)
        stored = (entries - rows) // 2 if "array" in banner.lower() else entries
        if rows != columns or stored > len(clean):
            shape = f"{rows} x {columns} with {entries} entries"
            raise InputError(f"expected a whole square matrix, not {shape}", path)
        matrix = scipy_io.mmread(io.BytesIO(clean))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise error if isinstance(error, InputError) else InputError(str(error), path) from None
    ends = (matrix.row, matrix.col) if hasattr(matrix, "row") else matrix.nonzero()
    edges = zip((ends[0] + 1).tolist(), (ends[1] + 1).tolist(), strict=True)
    return graph_of(rows, list(edges), path)
