"""Rows as CSV, Markdown and LaTeX. In each, a name stays text."""

import csv
import io
import json
import re
from typing import Any

from lazysat.errors import import_extra
from lazysat.lab.summary import UNITS, Row

Table = tuple[list[str], list[list[str]]]  # headings and cells; the first column holds names

_COLUMNS = {
    "configuration": ("Configuration", ""),
    "runs": ("Runs", "d"),
    "timed_out": ("Timed out", "d"),
    "failed": ("Failed", "d"),
    "time": ("Time (s)", ".2f"),
    "cpu_seconds": ("CPU (s)", ".2f"),
    "spread": ("Seed SD (s)", ".2f"),
    "par2": ("PAR-2 (s)", ".2f"),
    "conflicts": ("Conflicts", ",.0f"),
    "e_clauses": ("e-clauses", ",.0f"),
    "generators": ("Generators", ",.0f"),
    "overhead": ("Overhead (s)", ".2f"),
    "active_e": ("Active-E", ".3f"),
    "active_c": ("Active-C", ".3f"),
    "peak_memory": ("Peak MB", ".0f"),
    "lemmas": ("Lemmas", ",.0f"),
    "store_bytes": ("Store bytes", ",.0f"),
}


def summary_table(rows: list[Row]) -> Table:
    cells = [
        ["-" if row[key] is None else format(row[key], form) for key, (_, form) in _COLUMNS.items()]
        for row in rows
    ]
    return [heading for heading, _ in _COLUMNS.values()], cells


def ratio_table(rows: list[Row], measure: str = "seconds") -> Table:
    def cells(row: Row) -> list[str]:
        ratio = "-" if row["ratio"] is None else f"{row['ratio']:.2f}"
        has_interval = row["low"] is not None and row["verdict"] != "baseline"
        interval = f"{row['low']:.2f} to {row['high']:.2f}" if has_interval else "-"
        parts = ("-" if row[key] is None else f"{row[key]:.2f}" for key in ("on_sat", "on_unsat"))
        counts = str(row["pairs"]), str(row["timed_out"])
        return [row["configuration"], ratio, interval, row["verdict"], *counts, *parts]

    ratio = "Times as fast" if measure == "seconds" else f"Times fewer {UNITS[measure]}"
    headings = ["Configuration", ratio, "95% interval", "Verdict", "Pairs", "Timed out"]
    return [*headings, "On SAT", "On UNSAT"], list(map(cells, rows))


def as_csv(rows: list[Row]) -> str:
    def cell(value: Any) -> Any:
        text = json.dumps(value) if isinstance(value, dict | list) else value
        is_formula = isinstance(text, str) and re.match(r"\s*[-=+@]|[\t\r]", text)
        return f"'{text}" if is_formula else text  # or a spreadsheet would compute it

    output = io.StringIO()
    writer = csv.DictWriter(output, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows({key: cell(value) for key, value in row.items()} for row in rows)
    return output.getvalue()


def _tabulated(headings: list[str], cells: list[list[str]], form: str) -> str:
    tabulate = import_extra("tabulate", "lab").tabulate
    aligned = ["left"] + ["right"] * (len(headings) - 1)
    return str(tabulate(cells, headings, form, disable_numparse=True, colalign=aligned)) + "\n"


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", " ".join(text.split()))


def as_markdown(table: Table) -> str:
    headings, *cells = (list(map(markdown_text, row)) for row in [table[0], *table[1]])
    return _tabulated(headings, cells, "pipe")


def as_latex(table: Table) -> str:
    """A `tabular` for the booktabs package."""
    names = {"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum"}
    names |= {"<": "textless", ">": "textgreater", "|": "textbar"}
    special = {sign: f"\\{name}{{}}" for sign, name in names.items()}
    special |= {sign: f"\\{sign}" for sign in "&%$#_{}"}
    special |= {sign: f"{{{sign}}}" for sign in "[*"}  # after \\ they would be its options

    def line(cells: list[str]) -> str:
        texts = (" ".join(cell.split()).translate(str.maketrans(special)) for cell in cells)
        return " & ".join(texts).replace("--", "-{}-") + r" \\"

    headings, cells = table
    opening = [rf"\begin{{tabular}}{{l{'r' * (len(headings) - 1)}}}", r"\toprule", line(headings)]
    return "\n".join([*opening, r"\midrule", *map(line, cells), r"\bottomrule", "\\end{tabular}\n"])
