"""The small tables: library calls, proofs, a second core, and start-up."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from experiments import small_calls
from experiments.common import markdown, timed
from experiments.runs import MAIN, Runs, cell, mean, of_spec
from lazysat import Solver, check_proof, problem


def calls(runs: Runs) -> str:
    rows = runs.once("calls", small_calls.rows)
    return markdown(["", "lazysat, µs", "MiniSat 2.2, µs", "ratio"], rows)


def _proof_row(spec: str, forms: list[str]) -> list:
    formula, seconds = problem(spec).encode(), {False: [], True: []}
    for with_proof in (False, True) * 3:
        solver = Solver(formula, with_proof=with_proof, **MAIN)
        assert solver.solve() is False
        seconds[with_proof].append(solver.time())
    row = [spec, min(seconds[False]), min(seconds[True])]
    with tempfile.TemporaryDirectory() as folder:
        for form in forms:
            writing = timed(solver.write_proof, path := Path(folder, form), form)[0]
            checking, verdict = timed(check_proof, formula, path)
            assert verdict
            row += [verdict.steps, path.stat().st_size / 1e6, writing + checking]
    return row + [""] * 3 * (2 - len(forms))


def proofs(runs: Runs) -> str:
    both = ["slrat", "lrat"]
    cases = [("vdw:3,11,114", both), ("vdw:5,5,178", both), ("pigeonhole:51,50", ["slrat"])]
    rows = runs.once("proofs", lambda: [_proof_row(*case) for case in cases])
    each = ["MB", "write and check"]
    return markdown(["", "solve", "with a log", "SLRAT steps", *each, "LRAT steps", *each], rows)


def _command(*arguments: object, status: int, **environment: str) -> float:
    line = [sys.executable, "-m", "lazysat", *map(str, arguments)]
    seconds, done = timed(
        lambda: subprocess.run(line, env=os.environ | environment, capture_output=True)
    )
    assert done.returncode == status, done
    return seconds


def two_cores(runs: Runs) -> str:
    cases = [of_spec(f"vdw:{spec}", "UNSAT") for spec in ("3,11,114", "5,5,178", "3,3,4,51")]
    ways = {"one thread": {}}
    ways |= {
        f"`--split {how}`": {"threads": 2, "split": how} for how in ("first", "better", "scan")
    }
    made = {
        name: [runs.solve(case, MAIN | way, 60) for case in cases] for name, way in ways.items()
    }
    rows = [
        [name, *(cell([run]) for run in own), mean(own) / mean(made["one thread"])]
        for name, own in made.items()
    ]

    def cubes() -> list[float]:
        with tempfile.TemporaryDirectory() as folder:
            flags = [], ["--workers", 2, "--out", folder]
            return [_command("vdw:3,13,160", *own, status=20) for own in flags]

    alone, together = runs.once("cubes", cubes)
    text = markdown(["", *(case.name for case in cases), "time over one thread's"], rows)
    times = f"{alone:.1f} s on one thread, and {together:.1f} s in cubes on two workers"
    return f"{text}\n\nFrom start to exit, `vdw:3,13,160` takes {times}."


def start(runs: Runs) -> str:
    def work() -> list[float]:
        with tempfile.TemporaryDirectory() as cache:
            return [_command("vdw:3,3,9", status=20, LAZYSAT_CACHE_DIR=cache) for _ in range(4)]

    first, *later = runs.once("start", work)
    times = f"{first:.0f} s the first time, which compiles, and then {sorted(later)[1]:.1f} s"
    return f"A tiny formula takes {times} from start to exit."
