"""Time over another checkout's, on formulas with no useful group, and for the start-up.

python -m experiments.since_release CHECKOUT

The two take turns, each run in a fresh process, and each cell is the best of three.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from experiments.common import DATA, mean_ratio, show, timed

PROBLEMS = {
    "van der Waerden": ["vdw:4,6,73", "vdw:3,11,114", "vdw:5,5,178", "vdw:3,3,4,51"],
    "others": [
        "pythagorean:6400",
        "golomb:9,43",
        "sweep:10,10,65,4",
        f"bmc:{DATA}/aiger/eijkS820.aig,20",
        f"bmc:{DATA}/aiger/viscoherencep3.aig,20",
        f"{DATA}/cnf/bmc-ibm-13.cnf.xz",
        f"{DATA}/cnf/uuf200-01.cnf.xz",
    ],
    "easy ones": [
        f"{DATA}/cnf/{name}.cnf.xz" for name in ("bmc-ibm-1", "hanoi4", "qg4-08", "par16-1-c")
    ],
}


def run(checkout: Path, source: str) -> tuple[float, float, int]:
    """The seconds of the solve, those from start to exit, and the conflicts."""
    command = [sys.executable, "-P", "-m", "lazysat", source, "--json"]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    whole, done = timed(lambda: subprocess.run(command, env=environment, capture_output=True))
    result = json.loads(done.stdout)
    return result["seconds"], whole, result["statistics"]["conflicts"]


def best(checkouts: list[Path], source: str, rounds: int = 3) -> list[tuple[float, ...]]:
    runs = [[run(checkout, source) for checkout in checkouts] for _ in range(rounds)]
    return [tuple(map(min, zip(*own, strict=True))) for own in zip(*runs, strict=True)]


def main(other: Path) -> None:
    checkouts, rows = [Path(__file__).resolve().parents[1], other], []
    for kind, sources in PROBLEMS.items():
        pairs = [best(checkouts, source) for source in sources]
        same = sum(ours[2] == theirs[2] for ours, theirs in pairs)
        ratios = [(ours[0], theirs[0]) for ours, theirs in pairs]
        rows.append(
            [kind, mean_ratio(ratios), max(a / b for a, b in ratios), f"{same} of {len(pairs)}"]
        )
    ours, theirs = best(checkouts, "vdw:3,3,9", 10)
    rows.append(["start to exit, tiny", ours[1] / theirs[1], "", ""])
    show(["", "time over the other", "at worst", "same conflicts"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
