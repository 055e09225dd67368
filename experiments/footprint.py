"""Compiling, start-up, a large file, a deep horizon, and the memory that e-clauses take."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from experiments.common import DATA, show, timed
from lazysat import Options, Solver, problem, read_dimacs, write_dimacs
from lazysat.analysis.analysis import analyse
from lazysat.engine.store.arena import HEADER_WORDS
from lazysat.model.declarations import Glide
from lazysat.model.formula import from_blocks
from lazysat.problems.bmc import ModelChecking
from lazysat.solver import portfolio_of
from lazysat.tasks.series import Series

WATCHER_BYTES, INSTANCE_WATCHER_BYTES, PARKED_BYTES = 8, 16, 48


def command(*arguments: object, **environment: str) -> tuple[float, float]:
    """A command's seconds from start to exit, and its peak MB (on Linux, sampled)."""
    line = [sys.executable, "-m", "lazysat", *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(line, env=os.environ | environment, **quiet) as process:
        status = Path(f"/proc/{process.pid}/status")
        while process.poll() is None:
            marks = [row.split()[1] for row in status.read_text().splitlines() if "VmHWM" in row]
            peak = max([peak, *map(int, marks)])
            time.sleep(0.01)
    return time.perf_counter() - start, peak * 1024 / 10**6


def starting(folder: Path) -> list[list[object]]:
    (folder / "tiny.cnf").write_text("p cnf 2 1\n1 2 0\n")
    cache = {"LAZYSAT_CACHE_DIR": str(folder / "cache")}
    first, *later = (command(folder / "tiny.cnf", **cache) for _ in range(4))
    return [
        ["first run, which compiles", *first],
        ["a tiny formula, start to exit", *sorted(later)[1]],
    ]


def large_file(folder: Path) -> list[list[object]]:
    rng, template, path = np.random.default_rng(0), (4_150_000, 3), folder / "large.cnf"
    clauses = rng.integers(1, 10**6 + 1, template) * rng.choice([-1, 1], template)
    write_dimacs(from_blocks([clauses], 10**6), path)
    seconds, formula = timed(read_dimacs, path)
    bare = timed(analyse, formula, Options(mapping="none", symmetry="none"))[0]
    return [
        [f"reading {path.stat().st_size // 10**6} MB of random 3-SAT", seconds, "-"],
        [
            "looking for its mapping and symmetries",
            timed(analyse, formula, Options())[0] - bare,
            "-",
        ],
        ["searching it for 20 s", *command(path, "--time-limit", 20)],
    ]


def deep_horizon() -> list[list[object]]:
    system, rows = ModelChecking.read(DATA / "aiger" / "cmudme2.aig", 0).system(), []
    for depth in (300, 3000):
        before, start = psutil.Process().memory_info().rss, time.perf_counter()
        solver = Series(Options()).solver(mapping=Glide(system.width), symmetry="none")
        for clause in system.repeating:
            solver.add_repeating_clause(clause)
        for frames in range(1, depth + 1):
            solver.extend_horizon(frames)
            solver.propagate()
        grown = (psutil.Process().memory_info().rss - before) / 10**6
        rows.append(
            [
                f"setting up cmudme2 frame by frame to depth {depth}",
                time.perf_counter() - start,
                grown,
                solver,
            ]
        )
    return [row[:3] for row in rows]


def pigeonhole() -> list[list[object]]:
    pigeons = np.arange(1, 111).reshape(11, 10)
    pairs = [np.stack([-a, -b], 1) for a, b in itertools.combinations(pigeons, 2)]
    solver = Solver(from_blocks([pigeons, *pairs], 110), symmetry="detect", break_symmetry=True)
    assert solver.solve() is False
    return [["10 holes, `--symmetry detect --break-symmetry`", solver.time(), "-"]]


def held_e_clauses(spec: str) -> list[object]:
    """The bytes of the generators that lazy mode holds, against those of eager's copies of them."""
    solver = Solver(problem(spec).encode(), search="activity", conflict_limit=30_000)
    solver.solve()
    generators, s = solver.generators(), portfolio_of(solver).search.engine.state
    sizes = [(len(generator.literals), len(generator)) for generator in generators]
    lazy = sum(4 * (HEADER_WORDS + size + count + 1) for size, count in sizes)
    lazy += INSTANCE_WATCHER_BYTES * sum(map(len, s.watches.instances))
    lazy += PARKED_BYTES * sum(len(bucket.parked) for bucket in s.generators.buckets)
    eager = sum(
        count * (4 * (HEADER_WORDS + size + 1) + 2 * WATCHER_BYTES) for size, count in sizes
    )
    return [
        spec,
        len(sizes),
        sum(count for _, count in sizes),
        lazy / 10**6,
        eager / 10**6,
        lazy / eager,
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        rows = [*deep_horizon(), *starting(Path(name)), *large_file(Path(name)), *pigeonhole()]
    show(["", "seconds", "MB"], rows)
    headings = ["", "generators", "e-clauses", "lazy MB", "as copies MB", "ratio"]
    show(headings, map(held_e_clauses, ["vdw:4,6,73", "vdw:3,12,135", "vdw:5,5,178"]))
