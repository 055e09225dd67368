"""Output that several commands share."""

import itertools
import json
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lazysat.model.assignment import model_pieces
from lazysat.model.formula import Formula
from lazysat.tasks.results import Tallied

_VALUES_A_LINE = 16
EXIT_STATUS = {"UNKNOWN": 0, "SAT": 10, "UNSAT": 20, "OPTIMUM": 30}
_IN_FULL = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "OPTIMUM": "OPTIMUM FOUND"}


def print_comments(lines: Iterable[str], marker: str = "c") -> None:
    for line in lines:
        for part in line.splitlines() or [""]:  # a file's name may hold a line end
            print(f"{marker} {part}".rstrip())


def print_json(**fields: Any) -> None:
    """A model as an array of values by variable is printed in pieces, to spare memory."""
    for place, (name, value) in enumerate(fields.items()):
        print(", " if place else "{", json.dumps(name), ": ", sep="", end="")
        if isinstance(value, np.ndarray):
            print(end="[")
            for number, piece in enumerate(model_pieces(value)):
                print(", " * bool(number), json.dumps(piece)[1:-1], sep="", end="")
            print(end="]")
        else:
            print(json.dumps(value), end="")
    print("}")


def print_status(status: str) -> None:
    print("s", _IN_FULL.get(status, status))


def print_model(model: Iterable[int], source: Formula | None) -> None:
    """For an OPB or a WCNF file as its competition has it, without helpers."""
    words: Iterator[str] = map(str, itertools.chain(model, [0]))
    if source is not None and source.is_maxsat:
        print("v", "".join("01"[literal > 0] for literal in model))
        return
    if source is not None and (names := source.names) is not None:
        own = itertools.islice(model, len(source.projection or ()) or None)
        words = ("-" * (x < 0) + names.get(abs(x), f"x{abs(x)}") for x in own)
    while line := " ".join(itertools.islice(words, _VALUES_A_LINE)):
        sys.stdout.write(f"v {line}\n")


def statistics_lines(result: Tallied) -> list[str]:
    counts = result.statistics.items()
    shown = {name: count for name, count in counts if count or name == "conflicts"}
    return [
        f"{name:<16}{count:>14.3f}" if isinstance(count, float) else f"{name:<16}{count:>14}"
        for name, count in (shown | {"seconds": result.seconds}).items()
    ]


def setup_lines(setup: dict[str, Any]) -> list[str]:
    mapping = f"mapping {setup['mapping']}"
    if setup["mapping"] != "none":
        origin = "detected" if setup["detected"] else "declared"
        mapping += f" ({origin}): {setup['repeating_share']:.1%} of the clauses repeat"
    lines = [mapping, f"search {setup['search']}"]
    if setup.get("unused_mapping"):
        lines.insert(1, f"it repeats by {setup['unused_mapping']} too, which would not pay")
    if setup["symmetries"]:
        share = f"{setup['symmetric_share']:.1%} of the clauses are symmetric"
        lines.append(f"symmetries {setup['symmetries']}: {share}")
    if setup.get("group"):
        lines.append(f"group of order 10^{setup['group']['log10_order']:.1f} or more")
    if any((counts := setup.get("cardinality", {})).values()):
        both = "{given} given, {recovered} recovered".format_map(counts)
        lines.append(f"cardinality constraints: {both}")
    if setup["breaking_clauses"]:
        lines.append(f"symmetry-breaking clauses {setup['breaking_clauses']}")
    if setup.get("answered_by") not in (None, "search"):
        lines.append(f"answered by {setup['answered_by']}")
    return lines


def searches_lines(searches: list[dict[str, Any]]) -> list[str]:
    lines = [f"{'search':<18}{'conflicts':>12}{'work':>16}"] if searches else []
    for row in searches:
        if "left_out" in row:
            lines.append(f"{row['name']:<18}left out: {row['left_out']}")
        else:
            lines.append(f"{row['name']:<18}{row['conflicts']:>12}{row['work']:>16}")
    return lines


def print_table(headings: list[str], cells: list[list[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="right" if place else "left", no_wrap=True)
    for row in cells:
        table.add_row(*map(Text, row))
    Console(width=400).print(table)  # a narrow terminal may wrap a line, but never cuts a figure
