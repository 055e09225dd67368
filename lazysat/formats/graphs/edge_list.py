"""Edge lists as networkx, Gephi, pandas, R and Excel write them: from lines to pairs of nodes.

A line that could be an edge is never left out: it is read as one, or refused.
"""

import csv
import re
import unicodedata
from pathlib import Path

import attrs

from lazysat.errors import InputError

_ATTRIBUTES = re.compile(r"""[\s,;]+"?\{.*\}"?\s*(#.*)?$""")
_BEFORE_COMMENT = re.compile(r"""(?:"[^"]*"|.)*?(?=\s#|\s%\s|$)""")
_QUOTED = re.compile(r""""[^"]*"|\([^()]*\)""")
_FIELD = re.compile(r""""([^"]*)"|(\([^()]*\)|[^\s,;]+)""")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?|-?inf|nan?", re.I)
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}(\.0*)?|[0-9](\.[0-9]+)?[eE]\+0[0-9]")
_COLUMNS = "source target,from to,src dst,head tail,node1 node2,v1 v2,x1 x2,fromnodeid tonodeid"
_COLUMNS += ",u v,i j"
COMMENT = re.compile(r"[cC](\s|$|[-=*_#~]{2})")
_PUNCTUATION = re.compile(r"^[:=<>|]|[:=<>|]$|--|->")
_ADVICE = "to read two columns of many, add a header that names them source and target"


@attrs.frozen
class Fields:
    line: int
    fields: list[str]
    text: str


def without_comment(line: str) -> str:
    line = re.sub(r"^([-+0-9\s,;.]+)#.*", r"\1", line)
    found = _BEFORE_COMMENT.match(line)
    return (found[0] if found else line).strip()


def whole(field: str) -> int | None:
    """The integer, which may be written as 3.0 too."""
    field = unicodedata.normalize("NFKC", field)
    return int(float(field)) if _WHOLE.fullmatch(field) and float(field).is_integer() else None


def _is_numbered(fields: list[str]) -> bool:
    return len(fields) > 1 and None not in map(whole, fields[:2])


def _separator(texts: list[str]) -> str | None:
    """The one that every line has, unless blanks part numbers within its fields."""
    bare = [_QUOTED.sub("x", text).strip(" \t,;") for text in texts[1:] or texts]
    bare = [text for text in bare if not re.match(r"[cC] [^\t,;]*$", text)]
    for separator in "\t;,":
        if bare and all(separator in text for text in bare):
            firsts = (re.split(r"[\s,;]+", text.split(separator)[0].strip()) for text in bare)
            return None if any(map(_is_numbered, firsts)) else separator
    return None


def _ambiguous(row: Fields, other: str, path: str | Path) -> InputError:
    cause = f"{row.text[:40]!r} may be an edge or {other}; if it is none, put # before it, and "
    return InputError(f"{cause}if it is one, begin with the header 'source target'", path, row.line)


def _could_be_edge(words: list[str]) -> bool:
    return len(words) == 2 or (len(words) == 3 and bool(_NUMBER.fullmatch(words[2])))


def rows_of(lines: list[tuple[int, str]], path: str | Path) -> list[Fields]:
    """The fields of each line that is no comment."""
    texts = [(at, without_comment(_ATTRIBUTES.sub("", text))) for at, text in lines]
    texts = [(at, text) for at, text in texts if text.strip(" \t,;")]
    if texts and re.fullmatch(r'"?sep=.?"?', texts[0][1]):  # Excel's
        texts = texts[1:]
    separator, rows = _separator([text for _, text in texts]), list[Fields]()
    if separator and len(texts) > 1 and separator not in texts[0][1].rstrip(" \t,;"):
        words = ["".join(word) for word in _FIELD.findall(texts[0][1])]
        if words and whole(words[0]) is None and not _named_columns(Fields(0, words, ""), []):
            title = Fields(texts[0][0], words, texts.pop(0)[1])
            has_header = _named_columns(Fields(0, texts[0][1].split(separator), ""), [])
            is_title = has_header or separator in lines[0][1] or COMMENT.match(title.text)
            if _could_be_edge(words) and not is_title:
                raise _ambiguous(title, "a title", path)
    for at, text in texts:
        if text.count('"') % 2 and re.search('(^|[\t;,])"', text):
            raise InputError("a quote is never closed on its line", path, at)
        if separator and separator in text and not text.startswith("("):
            try:
                cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(str(error), path, at) from None
            fields = [cell.strip() for cell in cells]
        else:
            fields = ["".join(groups) for groups in _FIELD.findall(text)]
        while fields and not fields[-1]:
            fields.pop()
        if not rows and not any(fields[:1]) and _is_numbered(fields[1:]) and fields[1] != "0":
            fields.pop(0)  # an empty first column, and no header of an index
        elif rows and not any(fields[:1]) and any(rows[0].fields[:1]):
            fields = fields[1:] if _is_numbered(fields[1:]) else fields
        rows.append(Fields(at, fields, text))
    return _without_c_comments([row for row in rows if row.fields], path)


def _without_c_comments(rows: list[Fields], path: str | Path) -> list[Fields]:
    """Among numbered nodes, `c` starts a comment. Among named ones it is a name."""
    others = [row for row in rows if not COMMENT.match(row.text)]
    if not all(_is_numbered(row.fields) for row in others[len(others) > 1 :]):
        return rows
    for row in rows:
        if len(row.fields) == 2 and re.fullmatch(r"[cC]\s+[0-9]+", row.text):
            cause = f"{row.text[:40]!r} may be an edge or a comment; write # for c, or quote the c"
            raise InputError(cause, path, row.line)
    return others


def _named_columns(header: Fields, rest: list[Fields]) -> tuple[int, int] | None:
    names = [re.sub(r"[\W_]", "", field.lower()) for field in header.fields]
    shift = int(bool(rest) and all(len(row.fields) == len(names) + 1 for row in rest))  # R's index
    for first, second in map(str.split, _COLUMNS.split(",")):
        if first in names and second in names:
            columns = names.index(first), names.index(second)
            nodes = {field for row in rest for field in row.fields}
            if nodes.isdisjoint(header.fields[column] for column in columns):
                return columns[0] + shift, columns[1] + shift
    return (1, 2) if len(names) > 2 and not header.fields[0] else None


def take_header(
    rows: list[Fields], path: str | Path
) -> tuple[list[Fields], tuple[int, int] | None]:
    """The rows after a title or a header, and the columns of the nodes if it tells them."""
    first, *rest = rows
    if columns := _named_columns(first, rest):
        return rest, columns
    ends = first.fields[:2]
    if rest and whole(ends[0]) is None and all(_is_numbered(row.fields) for row in rest):
        counts_follow = len(rest[0].fields) == 3 and all(len(r.fields) == 2 for r in rest[1:])
        if _could_be_edge(first.fields) and not counts_follow:
            raise _ambiguous(first, "a title", path)
        return rest, None
    others = {field for row in rest for field in row.fields[:2]}
    may_be_header = first.text in ("0,1", "0;1") or not _is_numbered(ends)
    if rest and may_be_header and others.isdisjoint(ends):
        check_names([Fields(first.line, ends, first.text)], path)
        raise _ambiguous(first, "a header", path)
    return rows, None


def ends_of(rows: list[Fields], columns: tuple[int, int] | None, path: str | Path) -> list[Fields]:
    """Each row cut down to its two nodes."""
    if columns is None:
        _check_weights(rows, path)
    chosen = columns or (0, 1)
    for row in rows:
        if len(row.fields) <= max(chosen) or not all(row.fields[column] for column in chosen):
            raise InputError(f"an edge is two nodes, not {row.text[:40]!r}", path, row.line)
    return [Fields(row.line, [row.fields[column] for column in chosen], row.text) for row in rows]


def _check_weights(rows: list[Fields], path: str | Path) -> None:
    """What follows the two nodes must be a weight, and not more nodes."""
    even = len({len(row.fields) for row in rows}) == 1
    binary = {field for row in rows for field in row.fields} <= {"0", "1"}
    for row in rows:
        if extra := row.fields[2:]:
            is_weight = len(extra) == 1 and _NUMBER.fullmatch(extra[0])
            if not is_weight or not (even or "." in extra[0]) or (binary and len(rows) == 3):
                cause = f"an edge is two nodes and perhaps a weight, not {row.text[:40]!r}"
                raise InputError(f"{cause}; {_ADVICE}", path, row.line)
    for column in (0, 1):  # as in `arc 1 2` and `1 to 2`
        word = rows[0].fields[column] if len(rows[0].fields) == 3 else "0"
        others = [row.fields[:column] + row.fields[column + 1 :] for row in rows]
        is_constant = all(row.fields[column : column + 1] == [word] for row in rows)
        if whole(word) is None and is_constant and all(map(_is_numbered, others)):
            cause = f"{word[:40]!r} stands in every line, and is taken for no node; remove it, or "
            raise InputError(cause + _ADVICE, path, rows[0].line)
    firsts = [whole(row.fields[0]) for row in rows]
    counts_up = any(firsts == list(range(low, low + len(rows))) for low in (0, 1))
    if counts_up and all(len(row.fields) == 3 and row.fields[2].isdigit() for row in rows):
        raise InputError(f"the first column may be an index, or the third weights; {_ADVICE}", path)


def check_names(rows: list[Fields], path: str | Path) -> None:
    """Punctuation in a node's place belongs to some notation that is not known here."""
    for row in rows:
        for name in row.fields:
            is_open = any(name.count(pair[0]) != name.count(pair[1]) for pair in ("()", "[]", "{}"))
            is_marked = is_open or _PUNCTUATION.search(name) or not re.search(r"\w", name)
            if is_marked and f'"{name}"' not in row.text:
                cause = f"{name[:40]!r} is taken for no node's name; if it is one, put it in quotes"
                raise InputError(cause, path, row.line)
