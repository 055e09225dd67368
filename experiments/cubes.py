"""Cube and conquer on one and two workers, and an estimate for many from the stored cube times."""

import heapq
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from experiments.common import show
from lazysat.cubes.tree import Tree
from lazysat.storage.database import open_store

RUNS = [("vdw:3,13,160", 1), ("vdw:3,13,160", 2), ("vdw:3,14,186", 2)]


def replay(rows: list[dict[str, Any]], workers: int, hand_out: float) -> float:
    """The time if every task took as long as it did, and one coordinator handed them all out."""
    tasks: dict[tuple[int, ...], list[dict[str, Any]]] = {}
    for row in reversed(rows):
        tasks.setdefault(tuple(row["cube"] or ()), []).append(row)
    tree, running, now = Tree(), [], 0.0
    while True:
        while len(running) < workers and (cube := tree.take()) is not None:
            now += hand_out
            row = tasks[cube].pop() if tasks.get(cube) else {"seconds": 0.0, "path": None}
            heapq.heappush(running, (now + row["seconds"], cube, row["path"]))
        if not running:
            return now
        end, cube, path = heapq.heappop(running)
        now = max(now, end)
        if path is None:
            tree.refute(cube)
        else:
            tree.split(cube, tuple(path))


def refute(spec: str, *flags: object) -> dict[str, Any]:
    line = [sys.executable, "-m", "lazysat", spec, "--json", *map(str, flags)]
    result = json.loads(subprocess.run(line, capture_output=True, check=False).stdout)
    assert result["status"] == "UNSAT"
    return result


def without_cubes(spec: str) -> list[object]:
    result = refute(spec)
    return [spec, "no cubes", result["seconds"], result["statistics"]["conflicts"], *"-----"]


def measure(spec: str, workers: int, folder: Path) -> list[object]:
    result = refute(spec, "--workers", workers, "--out", folder)
    with open_store(folder) as store:
        rows = list(store.cubes(store.connection.execute("SELECT job FROM cubes").fetchone()[0]))
    work = sum(row["seconds"] for row in rows)
    hand_out = (workers * result["seconds"] - work) / len(rows) / workers
    estimates = [replay(rows, 1, hand_out) / replay(rows, many, hand_out) for many in (64, 1000)]
    measured = [result["seconds"], result["statistics"]["conflicts"], len(rows), 1000 * hand_out]
    return [spec, workers, *measured, *estimates, work / replay(rows, 10**9, 0)]


if __name__ == "__main__":
    headings = ["", "workers", "seconds", "conflicts", "tasks", "ms a hand-out"]
    headings += ["estimate, 64", "estimate, 1,000", "bound by depth"]
    with tempfile.TemporaryDirectory() as name:
        rows = [measure(*run, Path(name, str(i))) for i, run in enumerate(RUNS)]
    show(headings, [without_cubes(RUNS[0][0]), *rows])
