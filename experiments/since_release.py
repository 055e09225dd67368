"""Another checkout's time over this one's, on formulas with no large group, and for the start-up.

python -m experiments.since_release CHECKOUT

The two take turns, each run in a fresh process. A run under two seconds is the best of three.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from experiments.common import DATA, mean_ratio, show, timed

_NUMBERS = "4,6,73 3,11,114 5,5,178 3,12,135 4,7,109 3,13,160 3,12,145 4,7,120 5,5,200"
PROBLEMS = {
    "van der Waerden": [f"vdw:{numbers}" for numbers in _NUMBERS.split()],
    "others": [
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


def run(checkout: Path, *arguments: object) -> tuple[float, float, int]:
    """The seconds of the solve, those from start to exit, and the conflicts."""
    command = [sys.executable, "-P", "-m", "lazysat", *map(str, arguments), "--json"]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    whole, done = timed(lambda: subprocess.run(command, env=environment, capture_output=True))
    result = json.loads(done.stdout)
    return result["seconds"], whole, result["statistics"]["conflicts"]


def best(checkouts: list[Path], source: str, rounds: int = 3) -> list[tuple[float, ...]]:
    runs = [[run(checkout, source) for checkout in checkouts]]
    while len(runs) < rounds and runs[0][0][0] < 2:
        runs.append([run(checkout, source) for checkout in checkouts])
    return [tuple(map(min, zip(*own, strict=True))) for own in zip(*runs, strict=True)]


def main(other: Path) -> None:
    checkouts, rows = [other, Path(__file__).resolve().parents[1]], []
    for kind, sources in PROBLEMS.items():
        pairs = [best(checkouts, source) for source in sources]
        times, counts = ([(theirs[i], ours[i]) for theirs, ours in pairs] for i in (0, 2))
        rows.append([kind, mean_ratio(times), min(a / b for a, b in times), mean_ratio(counts)])
    theirs, ours = best(checkouts, "vdw:3,3,9", 5)
    rows.append(["start to exit, tiny", theirs[1] / ours[1], "", ""])
    show(["", "its time over ours", "at least", "its conflicts over ours"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
