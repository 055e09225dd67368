"""The families of `own/` and the sweep, in each mode and under each of their mappings alone."""

import statistics
from pathlib import Path

import lazysat
from experiments.common import show

OWN = Path(__file__).parent / "own"
ALONE = {"searches": "main", "time_limit": 10}
SPECS = [  # the last of each three is untuned
    "copies.py:encode,8,5",
    "copies.py:encode,8,6",
    "copies.py:encode,8,6,1",
    "rado.py:encode,3,2,3,65",
    "rado.py:encode,3,1,4,75",
    "rado.py:encode,3,2,3,70",
    "grid.py:encode,12,13",
    "sweep:10,10,65,4,all",
    "sweep:9,11,65,4,all",
]


def cell(formula: lazysat.Formula, seeds: int, **options: object) -> str:
    runs = [lazysat.solve(formula, seed=seed, **ALONE, **options) for seed in range(seeds)]
    conflicts = statistics.median(run.statistics["conflicts"] for run in runs)
    return f"{statistics.median(run.seconds for run in runs):.2f} ({conflicts / 1000:.0f}K)"


if __name__ == "__main__":
    lazysat.solve("vdw:3,3,9")
    rows = []
    for spec in SPECS:
        formula = lazysat.problem(str(OWN / spec) if ".py" in spec else spec).encode()
        shared = {"symmetry": "none"} if "copies" in spec else {}  # else igraph finds the maps
        ways = [{"mode": mode} for mode in ("native", "eager", "lazy")]
        ways += [{"mapping": single} for single in formula.mapping[:2]]
        rows.append(
            [spec, *(cell(formula, 1 + 2 * ("grid" in spec), **way, **shared) for way in ways)]
        )
    show(["", "native", "eager", "lazy", "its first mapping", "its second"], rows)
