"""Two workers against one thread, from the command's start to its exit.

python -m experiments.cubes [SPEC...]
"""

import json
import subprocess
import sys
import tempfile

from experiments.common import show, timed

SPECS = ["vdw:3,13,160", "vdw:3,14,186"]


def refute(spec: str, *flags: object) -> tuple[float, float, int]:
    """The seconds from start to exit, those of the solve, and the conflicts."""
    line = [sys.executable, "-m", "lazysat", spec, "--json", *map(str, flags)]
    whole, done = timed(lambda: subprocess.run(line, capture_output=True, check=False))
    result = json.loads(done.stdout)
    assert result["status"] == "UNSAT"
    return whole, result["seconds"], result["statistics"]["conflicts"]


def rows_of(spec: str) -> list[list[object]]:
    alone = refute(spec)
    with tempfile.TemporaryDirectory() as folder:
        together = refute(spec, "--workers", 2, "--out", folder)
    return [
        [spec, "one thread", *alone, ""],
        ["", "two workers", *together, alone[0] / together[0]],
    ]


if __name__ == "__main__":
    rows = [row for spec in sys.argv[1:] or SPECS for row in rows_of(spec)]
    show(["", "", "start to exit, s", "solving, s", "conflicts", "speed-up"], rows)
