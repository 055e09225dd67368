"""Symmetry files, as BreakID and Shatter write them."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import InputError, located, logger
from lazysat.formats.source import integers, numbered_lines
from lazysat.model.declarations import Symmetry

_CYCLE = re.compile(r"\(([^()]*)\)|\[([^\[\]()]*)\]")
_MATRIX = re.compile(r"rows\s+([0-9]{1,9})\s+columns\s+([0-9]{1,9})", re.IGNORECASE)
_SHATTER_CYCLE = re.compile(r"\(\s*[0-9]+\s*,")


def _cycles(text: str, path: str | Path, line: int) -> list[list[int]]:
    if rest := _CYCLE.sub("", text).strip(" \t,[];"):
        cause = f"expected cycles such as ( 1 3 ) ( -1 -3 ), not {rest[:40]!r}"
        raise InputError(cause, path, line)
    return [integers(round_ or square, path, line) for round_, square in _CYCLE.findall(text)]


def _symmetry(cycles: list[list[int]], path: str | Path, line: int) -> Symmetry:
    """BreakID may write a cycle again, from another start."""
    turned = ((*c[c.index(min(c)) :], *c[: c.index(min(c))]) if c else () for c in cycles)
    first_of: dict[tuple[int, ...], list[int]] = {}
    for key, cycle in zip(turned, cycles, strict=True):
        first_of.setdefault(key, cycle)
    with located(path, line):
        return Symmetry(first_of.values())


def parse_cycles(text: str, path: str | Path, line: int) -> Symmetry:
    return _symmetry(_cycles(text, path, line), path, line)


def read_symmetries(path: str | Path, variables: int) -> list[Symmetry]:
    """The generators in a file. Shatter's numbering needs the formula's number of variables."""
    lines = list(numbered_lines(path, "[#cC]"))
    whole = " ".join(text for _, text in lines)
    if _SHATTER_CYCLE.search(whole) and "-" not in whole:
        found = list(_read_shatter(lines, path, variables))
    else:
        found = list(_read_breakid(iter(lines), path))
    if not found:
        logger.warning("%s lists no symmetry", path)
    return found


def _read_breakid(lines: Iterator[tuple[int, str]], path: str | Path) -> Iterator[Symmetry]:
    for line, text in lines:
        if not (matrix := _MATRIX.fullmatch(text)):
            if (symmetry := parse_cycles(text, path, line)).cycles:
                yield symmetry
            continue
        height, width = int(matrix[1]), int(matrix[2])
        rows = [(at, integers(row, path, at)) for at, row in itertools.islice(lines, height)]
        if len(rows) < height:
            raise InputError(f"{height} rows are announced, but {len(rows)} follow", path, line)
        for at, row in rows:
            if len(row) != width:
                raise InputError(f"a row of {len(row)} literals, not {width}", path, at)
        for (_, upper), (at, lower) in itertools.pairwise(rows):
            yield _symmetry([list(pair) for pair in zip(upper, lower, strict=True)], path, at)


def _read_shatter(
    lines: list[tuple[int, str]], path: str | Path, variables: int
) -> Iterator[Symmetry]:
    """Shatter permutes graph nodes: 1..n are the variables, n + 1..2n their negations."""
    held, is_list = "", lines[0][1].startswith("[")
    for line, text in lines:
        held += text
        # In a list, only a comma ends a generator, and a line may end anywhere.
        if held.count("(") > held.count(")") or (is_list and not held.endswith((",", "]", ";"))):
            continue
        for generator in re.split(r"(?<=\))\s*,", held):
            cycles = [
                [node if node <= variables else variables - node for node in cycle]
                for cycle in _cycles(generator, path, line)
                if cycle and min(cycle) <= 2 * variables  # higher nodes are clauses
            ]
            if cycles:
                yield _symmetry(cycles, path, line)
        held = ""
    if held:
        raise InputError("a closing bracket is missing", path, lines[-1][0])
