"""Graphs that are written with punctuation: DOT, logic facts, lists, and graph6.

Each reader gives rows of one node or two, or None if the text is not in its notation.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import InputError, import_extra
from lazysat.formats.graphs.edge_list import Fields

Line = tuple[int, str]

_NAME = r""""[^"]+"|'[^']+'|\w+(?:[.-]\w+)*"""
_LINK = r"\s*(?:--|->|<->|\s-\s)\s*"
_PATH = re.compile(rf"(?:{_NAME})(?:{_LINK}(?:{_NAME}))*")
_DOT_HEAD = re.compile(rf"(strict\s+)?(di)?graph\s*({_NAME})?\s*(\{{|$)", re.IGNORECASE)
_DOT_SETTING = re.compile(rf"node|edge|graph|\w+\s*=\s*({_NAME})", re.IGNORECASE)
_FACT = re.compile(rf"([a-z]\w*)\(\s*({_NAME})\s*(?:(,|\.\.)\s*({_NAME})\s*)?\)\s*\.?\s*", re.I)
_EDGE_FACTS, _NODE_FACTS = ("edge", "e", "arc", "link"), ("node", "vertex", "vtx", "v", "n")
_SHOW = re.compile(r"#show\b[^.]*\.")  # it changes no fact
_NO_FACTS = {
    r"^#include": "#include is not followed",
    r"^#": "a directive is not obeyed",
    r"%\*": "this comment is never closed",
    r":-": "a rule is not applied",
    r"\([^()]*,[^()]*,": "an edge is two nodes and no more",
    r";": "a pool, with ';', is not expanded",
}
_PAIR = re.compile(rf"[\[({{]\s*({_NAME})\s*[,\s]\s*({_NAME})\s*[\])}}]")
_NEIGHBOURS = re.compile(rf"({_NAME})\s*:((?:[\s,\[\]]|{_NAME})*+)")
_GRAPH6 = re.compile(r"(?:>>graph6<<)?[?-~]+")
_OTHERS = {
    r"<\?xml|<graphml|<gexf": "GraphML or GEXF",
    r"(creator\s.*\s)?graph\s*\[": "GML",
    r"\*(vertices|network)": "Pajek",
    r"leda\.graph": "LEDA",
    r"\{\s*[\"']": "JSON",
    r">>sparse6<<|:[?-~]+$": "sparse6",
    r">>digraph6<<|&[?-~]+$": "digraph6",
    r"p\s+w?cnf\s": "DIMACS CNF",
}


def _row(line: Line, *names: str) -> Fields:
    return Fields(line[0], [name.strip("\"'") for name in names], line[1])


def _unreadable(line: Line, expected: str, path: str | Path) -> InputError:
    return InputError(f"expected {expected}, not {line[1][:40]!r}", path, line[0])


def _dot(lines: list[Line], path: str | Path) -> Iterator[Fields]:
    """Statements such as `a -- b`, with or without DOT's frame around them."""
    head = _DOT_HEAD.match(lines[0][1])
    for line in lines:
        text = line[1][head.end() :] if head and line is lines[0] else line[1]
        if head:
            text = re.sub(r"\[[^\[\]]*\]|(^|\s)//.*|^\{", "", text)
            text = text.removesuffix("}") if line is lines[-1] else text
        for statement in filter(None, (part.strip(" \t,") for part in text.split(";"))):
            if head and _DOT_SETTING.fullmatch(statement):
                continue
            names = re.findall(_NAME, statement)
            if not _PATH.fullmatch(statement) or (len(names) == 1 and not head):
                raise _unreadable(line, "a DOT edge such as 'a -- b'", path)
            yield from (_row(line, *names[i : i + 2]) for i in range(max(len(names) - 1, 1)))


def _facts(lines: list[Line], path: str | Path, most_nodes: int) -> Iterator[Fields]:
    for line in lines:
        if _FACT.sub("", line[1]):
            for pattern, what in _NO_FACTS.items():
                if re.search(pattern, line[1]):
                    cause = f"{what}; give plain facts such as 'edge(1,2).'"
                    raise InputError(cause, path, line[0])
            raise _unreadable(line, "a fact such as 'edge(1,2).'", path)
        for predicate, first, sign, second in _FACT.findall(line[1]):
            span = re.fullmatch(r"([0-9]{1,9})\.\.([0-9]{1,9})", first + sign + second)
            if predicate.lower() in _EDGE_FACTS and sign == ",":
                yield _row(line, first, second)
            elif predicate.lower() not in _NODE_FACTS or (sign and not span):
                raise _unreadable(line, "the facts 'edge(U,V).' and 'node(U).'", path)
            elif span:
                nodes = range(int(span[1]), int(span[2]) + 1)[: most_nodes + 1]
                yield from (_row(line, str(node)) for node in nodes)
            else:
                yield _row(line, first)


def _pairs(lines: list[Line]) -> list[Fields] | None:
    """Two pairs on a line with nothing around them are one edge of a grid, as networkx has it."""
    rests = [_PAIR.sub("", text).strip(" \t,;") for _, text in lines]
    found = [_PAIR.findall(text) for _, text in lines]
    frame = "".join(rests).replace(",", "").replace(" ", "")
    is_listed = frame in ("[]", "{}", "()")
    if not is_listed and (frame or any(len(pairs) != 1 for pairs in found)):
        return None
    return [_row(line, *pair) for line, pairs in zip(lines, found, strict=True) for pair in pairs]


def _adjacency(lines: list[Line]) -> list[Fields] | None:
    """Lines such as `1: 2 3`. Names such as `chr1:5` have no blank after their colon."""
    rows = []
    for line in lines:
        if not (found := _NEIGHBOURS.fullmatch(line[1])):
            return None
        rows += [_row(line, found[1], name) for name in re.findall(_NAME, found[2])]
        rows.append(_row(line, found[1]))
    return rows if any(re.search(r":\s", text) for _, text in lines) else None


def _graph6(lines: list[Line], path: str | Path) -> list[Fields] | None:
    if not all(_GRAPH6.fullmatch(text) for _, text in lines):
        return None
    networkx = import_extra("networkx", "graphs")
    try:
        graph = networkx.from_graph6_bytes(lines[0][1].encode())
    except (networkx.NetworkXError, IndexError):
        return None
    if len(lines) > 1:
        raise InputError(f"this graph6 file has {len(lines)} graphs; give one", path, lines[1][0])
    rows = [*([node] for node in graph), *graph.edges]
    return [_row(lines[0], *(str(node + 1) for node in row)) for row in rows]


def _lines(text: str, comments: str) -> list[Line]:
    """Without these comments, which may span lines."""

    def blank(found: re.Match[str]) -> str:
        return found[0] if found[0][0] == '"' else " " + "\n" * found[0].count("\n")

    lines = enumerate(re.sub(rf'"[^"\n]*"|{comments}', blank, text).split("\n"), 1)
    return [(at, line.strip()) for at, line in lines if line.strip()]


def rows_in_language(text: str, path: str | Path, most_nodes: int) -> list[Fields] | None:
    """DOT within its frame, or logic facts. In both a number is a name like any other."""
    lines = _lines(text, r"/\*(?s:.*?)\*/|(?<!\S)[#%].*|//.*")
    if lines and _DOT_HEAD.match(lines[0][1]) and "{" in "".join(line for _, line in lines[:3]):
        return list(_dot(lines, path))
    lines = _lines(text, r"%\*(?s:.*?)\*%|%(?!\*).*|(?<!\S)(//|#(?![a-z])).*")
    lines = [line for line in lines if not _SHOW.fullmatch(line[1])]
    first = next((line for _, line in lines if not line.startswith(("#", "%"))), "")
    is_plain = not _FACT.sub("", first) and "," in first
    if is_plain or (re.match(r"[a-z]\w*\(", first, re.I) and re.search(r"\)\s*\.$", first)):
        return list(_facts(lines, path, most_nodes))
    return None


def rows_in_notation(lines: list[Line], path: str | Path) -> list[Fields] | None:
    """None for what may be a plain edge list. A notation that is not read is refused by name."""
    first, start = lines[0][1], " ".join(text for _, text in lines[:3])
    for pattern, name in _OTHERS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"this is {name}, which is not read; write an edge list", path)
    if _PATH.fullmatch(first.split(";")[0].strip(" ,")) and re.search(_LINK, first):
        return list(_dot(lines, path))
    return _graph6(lines, path) or _pairs(lines) or _adjacency(lines)
