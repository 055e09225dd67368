"""A store's median seconds (conflicts) by problem, and each configuration's time over another's.

python -m experiments.ratios FOLDER CONFIGURATION
"""

import statistics
import sys
from pathlib import Path

from experiments.common import mean_ratio, show
from lazysat import load_runs
from lazysat.lab.summary import Row, grouped, is_solved, median_times


def cell(runs: list[Row], seconds: float) -> str:
    if 2 * sum(map(is_solved, runs)) <= len(runs):
        return f"over {seconds:.0f}"
    conflicts = statistics.median(run.get("conflicts", 0) for run in runs)
    return f"{seconds:.2f}" + (f" ({conflicts / 1000:,.0f}K)" if conflicts else "")


def main(folder: str, base: str) -> None:
    runs = load_runs(folder)
    times, problems = median_times(runs), sorted(grouped(runs, "problem"))
    rows = []
    for name, group in grouped(runs, "configuration").items():
        cells = [cell(grouped(group, "problem")[p], times[name][p]) for p in problems]
        rows.append([name, *cells, mean_ratio((times[name][p], times[base][p]) for p in problems)])
    table = [["", *(Path(p).name for p in problems), f"time over {base}"], *rows]
    headings, *body = table if len(rows) > len(problems) else zip(*table, strict=True)
    show(list(headings), body)
    own = grouped(runs, "configuration")[base]
    shares = (
        f"{Path(r['problem']).name} {r['moving'] / max(r['conflicts'], 1):.0%}"
        for r in own
        if not r["seed"] and "moving" in r
    )
    print(f"Learned clauses that move, in {base}:", "; ".join(shares))


if __name__ == "__main__":
    main(*sys.argv[1:])
