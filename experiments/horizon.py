"""`bmc` and `plan --optimal` in each mode, beside CaDiCaL on the same unrolling, and ABC's bmc3.

python -m experiments.horizon circuits              the shared ones
python -m experiments.horizon deep [FILE[@DEPTH]...] by default as deep as native gets in 10 s
python -m experiments.horizon plans [FILE...]       each lies beside its domain.pddl
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from pysat.solvers import Solver as Peer

from experiments.common import DATA, answers, mean_ratio, show, timed
from lazysat import bmc, plan
from lazysat.problems.bmc import ModelChecking
from lazysat.problems.plan import Planning
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.small_frame import SmallFrame

Cells = dict[str, tuple[float, int]]  # seconds and conflicts, by column
LEAST_SECONDS, DEEP_SECONDS, LIMIT = 0.3, 10, 20


def cell_of(result: Any) -> tuple[float, int]:
    return min(result.seconds, LIMIT), result.statistics["conflicts"]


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
            if found or total > LIMIT:
                break
            peer.add_clause([-system.at(system.goal, frame)])
    return min(total, LIMIT)


def both_cadicals(system: TransitionSystem, depth: int) -> Cells:
    frames = {"CaDiCaL": system, "CaDiCaL, our frame": SmallFrame(system, 1).system}
    return {name: (cadical(frame, depth), 0) for name, frame in frames.items()}


def abc(path: Path, depth: int) -> Cells:
    """The time that bmc3 itself reports. ABC reads binary AIGER only."""
    if not shutil.which("berkeley-abc") or path.suffix != ".aig":
        return {}
    command = ["berkeley-abc", "-c", f"read {path.name}; fold; bmc3 -F {depth + 1} -T {LIMIT}"]
    text = subprocess.run(command, cwd=path.parent, capture_output=True, text=True).stdout
    found = re.findall(r"Time =\s*([0-9.]+) sec", text)
    return {"bmc3": (min(max(float(found[-1]), 0.01), LIMIT), 0)} if found else {}


def modes(path: Path, depth: int) -> Cells:
    names = ("native", "eager", "lazy")
    return {mode: cell_of(bmc(path, depth, mode=mode, time_limit=LIMIT)) for mode in names}


def circuits() -> dict[str, Cells]:
    table = {}
    for row in answers("aiger"):
        path, depth = DATA / "aiger" / row["file"], int(row["depth"])
        if (cells := modes(path, depth))["native"][0] > LEAST_SECONDS:
            cells |= both_cadicals(ModelChecking.read(path, 0).system(), depth) | abc(path, depth)
            table[path.stem[:20]] = cells
    return table


def deep(*files: str) -> dict[str, Cells]:
    """Of the shared circuits, those with no known bad state. Easy ones are left out."""
    safe = (row["file"] for row in answers("aiger") if row["first_bad_frame"] == "none")
    table = {}
    for name in files or [str(DATA / "aiger" / name) for name in safe]:
        path, given = Path(name.partition("@")[0]), name.partition("@")[2]
        if not given and bmc(path, 40, mode="native", time_limit=LEAST_SECONDS).complete:
            continue
        reached = given or bmc(path, 10**5, mode="native", time_limit=DEEP_SECONDS)
        depth = int(given or reached.frame or reached.depth or 0)
        frame = SmallFrame(ModelChecking.read(path, 0).system(), 1).system
        cells = modes(path, depth) | {"CaDiCaL, our frame": (cadical(frame, depth), 0)}
        table[f"{path.stem[:20]}, {depth}"] = cells
    return table


def plans(*files: str) -> dict[str, Cells]:
    table = {}
    for path in list(map(Path, files)) or [DATA / "pddl" / r["problem"] for r in answers("pddl")]:
        paths = path.with_name("domain.pddl"), path
        columns = {"native": {"mode": "native"}, "eager": {"mode": "eager"}, "lazy": {}}
        columns["lazy, no group"] = {"symmetry": "none"}
        cells = {}
        for name, options in columns.items():
            cells[name] = cell_of(plan(*paths, optimal=True, time_limit=LIMIT, **options))
            if cells["native"][0] <= LEAST_SECONDS:
                break
        else:
            system = Planning.read(*paths, 100).system(sequential=True, idling=False)
            table[f"{path.parent.name} {path.stem}"] = cells | {
                "CaDiCaL": (cadical(system, 100), 0)
            }
    return table


def show_table(table: dict[str, Cells]) -> None:
    def text(seconds: float, conflicts: int) -> str:
        counted = f" ({conflicts / 1000:.0f}K)" if conflicts else ""
        return f"over {LIMIT}" if seconds >= LIMIT else f"{seconds:.2f}{counted}"

    def pairs(column: str) -> list[tuple[float, float]]:
        return [(cells[column][0], cells["lazy"][0]) for cells in table.values() if column in cells]

    columns = list(dict.fromkeys(column for cells in table.values() for column in cells))
    rows: list[list[object]] = [
        [name, *(text(*cells[c]) if c in cells else "" for c in columns)]
        for name, cells in table.items()
    ]
    rows.append(["time over lazy", *(mean_ratio(pairs(c)) for c in columns)])
    rows.append(["at least", *(min(over / under for over, under in pairs(c)) for c in columns)])
    show(["", *columns], rows)


if __name__ == "__main__":
    show_table({"circuits": circuits, "deep": deep, "plans": plans}[sys.argv[1]](*sys.argv[2:]))
