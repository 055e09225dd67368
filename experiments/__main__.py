"""Run the benchmarks, and write their tables and the plot into this folder.

python -m experiments FOLDER [NAME...]

FOLDER keeps each run as it ends, so the command may be stopped and run again.
"""

import re
import sys

import lazysat
from experiments import (
    checking,
    classes,
    extremal,
    general,
    grids,
    groups,
    lines,
    modes,
    natural,
    paper,
    portfolio,
    scan,
    small,
    weights,
)
from experiments import van_der_waerden as vdw
from experiments.common import HERE
from experiments.runs import Runs
from experiments.written import counting, users

BENCHMARKS = {
    "natural": natural.table,
    "scan": scan.table,
    "grids": grids.table,
    "lines": lines.table,
    "modes": modes.table,
    "portfolio": portfolio.table,
    "extremal": extremal.table,
    "weights": weights.table,
    "vdw": vdw.table,
    "groups": groups.table,
    "users": users,
    "counting": counting,
    "paper": paper.table,
    "general": general.table,
    "classes": classes.table,
    "calls": small.calls,
    "checking": checking.table,
    "proofs": small.proofs,
    "two-cores": small.two_cores,
    "start": small.start,
}


def with_table(page: str, name: str, table: str) -> str:
    """The page has each table between two comments."""
    place = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", page, re.DOTALL)
    return page[: place.start(1)] + table + "\n" + page[place.end(1) :]


def main(folder: str, *names: str) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"unknown: {', '.join(unknown)}; the benchmarks are {', '.join(BENCHMARKS)}")
    for spec in "vdw:3,5,22", "ramsey:3,4,9":  # so that loading the solver is never timed
        lazysat.solve(spec, verify=True, turn_conflicts=1)
    runs, page = Runs(folder), HERE / "README.md"
    for name in names or BENCHMARKS:
        print(table := BENCHMARKS[name](runs), end="\n\n", flush=True)
        page.write_text(with_table(page.read_text(), name, table))


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
