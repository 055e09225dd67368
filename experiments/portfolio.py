"""The defaults against each search alone, and on two threads. Half of the formulas have a model.

python -m experiments.portfolio RESULTS.jsonl [ROW...]

Each run is added to the file as it ends, so the command may be stopped and run again.
"""

import json
import statistics
import sys
from pathlib import Path

from experiments.common import mean_ratio, show
from experiments.written_formulas import COUNTING, SATISFIABLE, USERS, formula_of
from lazysat import solve

LIMIT, GRACE = 5, 0.25
ALONE = ["local", "breaking", "whole-constraints", "symmetric-models", "ordinary"]
ROWS = {"defaults": {}, "two threads": {"threads": 2}} | {n: {"searches": [n]} for n in ALONE}


def formulas():
    """Name, encoding, and whether it is untuned. Those of the counting set are KNF."""
    sets = [(COUNTING, "knf"), (USERS, "seq"), (SATISFIABLE, "knf")]
    found = {}
    for names, form in sets:
        for place, name in enumerate(names.split()):
            found.setdefault(name, (name, form, place % 3 == 2))
    return list(found.values())


def measure(path: Path, rows: list[str]) -> dict:
    """A search alone is stopped once it is slower than the best one so far, or cannot answer."""
    lines = path.read_text().splitlines() if path.exists() else []
    runs = {(row, name): outcome for row, name, outcome in map(json.loads, lines)}
    for name, form, _ in formulas():
        for row in (row for row in rows if (row, name) not in runs):
            own = [run for (_, other), run in runs.items() if other == name]
            answers = {run["status"] for run in own} - {"UNKNOWN"}
            assert len(answers) < 2, name
            limit = min(LIMIT, best_alone(runs, name)) if row in ALONE else LIMIT
            if row in ("local", "symmetric-models") and answers == {"UNSAT"}:
                continue
            if row in ALONE and row in runs.get(("defaults", name), {}).get("left_out", ()):
                continue
            found = solve(formula_of(name, form), time_limit=limit, **ROWS[row])
            left_out = [search["name"] for search in found.searches if "left_out" in search]
            runs[row, name] = {
                key: getattr(found, key) for key in ("status", "seconds", "searches")
            }
            runs[row, name] |= {"left_out": left_out, "by": found.answered_by}
            with path.open("a") as file:
                print(json.dumps([row, name, runs[row, name]]), file=file)
    return runs


def seconds(runs: dict, row: str, name: str) -> float:
    run = runs.get((row, name), {"status": "UNKNOWN"})
    return LIMIT if run["status"] == "UNKNOWN" else min(run["seconds"], LIMIT)


def best_alone(runs: dict, name: str) -> float:
    return min(seconds(runs, row, name) for row in ALONE)


def main(path: str, *rows: str) -> None:
    runs, table, late = measure(Path(path), list(rows or ROWS)), [], []
    for part, is_untuned in ("tuned", False), ("untuned", True):
        names = [name for name, _, untuned in formulas() if untuned == is_untuned]
        own = {name: seconds(runs, "defaults", name) for name in names}
        pairs = {n: (own[n], best_alone(runs, n)) for n in names}
        pairs = {name: pair for name, pair in pairs.items() if min(pair) < LIMIT}
        late += [[name, *pair] for name, pair in pairs.items() if pair[0] > 4 * pair[1] + GRACE]
        threads = [(own[n], seconds(runs, "two threads", n)) for n in names if own[n] > 1]
        threads = [pair for pair in threads if min(pair) < LIMIT]
        graced = statistics.geometric_mean(max(a - GRACE, b) / b for a, b in pairs.values())
        solved = sum(time < LIMIT for time in own.values())
        row = [part, len(names), solved, mean_ratio(pairs.values()), graced]
        table.append([*row, len(threads), mean_ratio(threads) if threads else "-"])
    headings = ["", "formulas", "solved", "over the best alone", "less a quarter of a second"]
    show([*headings, "runs over a second", "their speed on two threads"], table)
    show(["over 4 times and a quarter of a second", "defaults", "best alone"], late)


if __name__ == "__main__":
    main(*sys.argv[1:])
