"""`bmc` and `plan --optimal` in each mode, beside CaDiCaL on the same unrolling, and ABC's bmc3."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from typing import Any

from pysat.solvers import Solver as Peer

from experiments.common import DATA, answers, mean_ratio, show, timed
from lazysat import Options
from lazysat.problems.bmc import ModelChecking
from lazysat.problems.plan import Planning
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.deepen import deepen
from lazysat.tasks.series import Series

MODES: dict[str, dict[str, Any]] = {
    "native": {"mode": "native"},
    "eager": {"mode": "eager"},
    "lazy": {},
    "lazy, no input copied": {"shared_size": 2},
}
LEAST_CONFLICTS = 2000


def ours(system: TransitionSystem, depth: int, mode: str) -> tuple[float, int]:
    series = Series(Options(**MODES[mode]))
    next(filter(None, deepen(system, depth, series)), None)
    return series.seconds, series.statistics["conflicts"]


def cadical(system: TransitionSystem, depth: int) -> float:
    """The time inside `solve`, with the same clauses, goals and lemmas, frame by frame."""
    total = 0.0
    with Peer(name="cadical300", bootstrap_with=system.initial) as peer:
        for frame in range(depth + 1):
            for clause in system.repeating:
                if (shift := frame - (max(map(abs, clause)) - 1) // system.width) >= 0:
                    peer.add_clause([system.at(literal, shift) for literal in clause])
            seconds, found = timed(peer.solve, [system.at(system.goal, frame)])
            total += seconds
            if found:
                break
            peer.add_clause([-system.at(system.goal, frame)])
    return total


def abc(name: str, depth: int) -> float | None:
    """The time that bmc3 itself reports. ABC reads binary AIGER only."""
    if not shutil.which("berkeley-abc") or not name.endswith(".aig"):
        return None
    command = ["berkeley-abc", "-c", f"read {name}; fold; bmc3 -F {depth + 1} -T 60"]
    text = subprocess.run(
        command, cwd=DATA / "aiger", capture_output=True, text=True, check=False
    ).stdout
    found = re.findall(r"Time =\s*([0-9.]+) sec", text)
    return max(float(found[-1]), 0.01) if found else None


def circuits() -> Iterator[tuple[str, TransitionSystem, int]]:
    for row in answers("aiger"):
        depth = int(row["depth"])
        yield row["file"], ModelChecking.read(DATA / "aiger" / row["file"], depth).system(), depth


def tasks() -> Iterator[tuple[str, TransitionSystem, int]]:
    for row in answers("pddl"):
        path = DATA / "pddl" / row["problem"]
        task = Planning.read(path.with_name("domain.pddl"), path, 100)
        yield row["problem"], task.system(sequential=True, idling=False), 100


def compare(instances: Iterator[tuple[str, TransitionSystem, int]]) -> None:
    names, runs = [], []
    for name, system, depth in instances:
        if (native := ours(system, depth, "native"))[1] > LEAST_CONFLICTS:
            others = {mode: ours(system, depth, mode) for mode in list(MODES)[1:]}
            peers = {"CaDiCaL": cadical(system, depth), "bmc3": abc(name, depth)}
            names.append(name[:28])
            runs.append({"native": native, **others} | {k: (s, 0) for k, s in peers.items() if s})

    def cell(seconds: float, conflicts: int) -> str:
        return f"{seconds:.2f}" + (f" ({conflicts / 1000:.0f}K)" if conflicts else "")

    def mean(column: str, field: int) -> float | str:
        pairs = [(run[column][field], run["lazy"][field]) for run in runs if column in run]
        return mean_ratio(pairs) if pairs[0][0] else "-"

    columns = list(dict.fromkeys(column for run in runs for column in run))
    rows = [
        [n, *(cell(*r[c]) if c in r else "-" for c in columns)]
        for n, r in zip(names, runs, strict=True)
    ]
    means = [
        [f"{what} over lazy", *(mean(c, i) for c in columns)]
        for i, what in enumerate(["time", "conflicts"])
    ]
    show(["", *columns], rows + means)


if __name__ == "__main__":
    compare(circuits())
    compare(tasks())
