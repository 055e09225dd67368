"""Timed runs, each made once. An UNSAT counts only if it is the known answer, or certified."""

import json
import math
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import attrs

import lazysat
from lazysat.analysis.analysis import analyse
from lazysat.lab import run as process
from lazysat.storage.provenance import source_version

UNCHECKED = {"verify": False}
DEFAULTS = {"verify": None}  # as users have them, with the check
ALONE = DEFAULTS | {"less_check": True}  # the same runs, less the time of their check
CHECKED = {"the defaults": DEFAULTS, "their search alone": ALONE}
MAIN = {"searches": "main"}
MODES = {
    "native": MAIN | {"mode": "native"},
    "eager": MAIN | {"mode": "eager"},
    "`--watch all`": MAIN | {"watch": "all"},
    "lazy": MAIN,
}
CADICAL = "pysat:cadical300"
PROGRAMS = {  # the formula's file is $0
    "tawSolver": 'exec tawSolver "$0"',
    "satsuma": 'satsuma fix --file "$0" --out-file out >log && exec cadical -q -n out',
}
_TO_CERTIFY = 120  # seconds


@attrs.frozen
class Case:
    name: str
    make: Callable[[], lazysat.Formula]
    known: str | None = None  # SAT or UNSAT, from the literature or the files' publishers
    is_untuned: bool = False


@attrs.frozen
class Run:
    """An unsolved one has its limit for its seconds."""

    status: str
    seconds: float
    conflicts: int = 0
    store_bytes: int = 0
    check_seconds: float = 0.0  # of its seconds
    verified: bool = False
    left_out: Iterable[str] = ()  # of the portfolio

    @property
    def is_solved(self) -> bool:
        return self.status in ("SAT", "UNSAT")

    def less_check(self) -> "Run":
        """One that is unsolved keeps its limit."""
        return attrs.evolve(self, seconds=self.seconds - self.check_seconds * self.is_solved)


def mean(runs: Iterable[Run], key: str = "seconds") -> float:
    return statistics.geometric_mean(getattr(run, key) or 1 for run in runs)


def cell(runs: list[Run]) -> str:
    """Seconds and conflicts."""
    if not any(run.is_solved for run in runs):
        return f"over {runs[0].seconds:g}"
    conflicts = f" ({mean(runs, 'conflicts') / 1000:,.0f}K)" if runs[0].conflicts else ""
    return f"{mean(runs):.2f}{conflicts}"


def cpu_timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """With several threads it is the wall time that counts."""
    start, result = time.process_time(), work(*arguments, **options)
    is_parallel = options.get("threads", 1) > 1
    return result, result.seconds if is_parallel else time.process_time() - start


def of_result(status: str, result: Any, seconds: float) -> list:
    counts = result.statistics
    checked = result.check_seconds, result.verified
    return [status, seconds, counts["conflicts"], counts["store_bytes"], *checked]


def _peer(name: str) -> process.Peer:
    if name not in PROGRAMS:
        return process.Peer(name)
    if not shutil.which(name):
        raise SystemExit(f"this benchmark needs {name} on the PATH")
    return process.Peer(command=(str(shutil.which("sh")), "-c", PROGRAMS[name]))


class Runs:
    def __init__(self, folder: str) -> None:
        self._path, self._last = Path(folder, "runs.jsonl"), ("", None)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        lines = self._path.read_text().splitlines() if self._path.exists() else []
        self._kept = {json.dumps(key): value for key, value in map(json.loads, lines)}
        if (version := self.once("version", source_version)) != source_version():
            print(f"{folder} has runs of lazysat {version}, which are reused", file=sys.stderr)

    def once(self, key: Any, work: Callable[[], Any]) -> Any:
        if (text := json.dumps(key)) not in self._kept:
            self._kept[text] = json.loads(json.dumps(work()))
            with self._path.open("a") as file:
                print(json.dumps([key, self._kept[text]]), file=file)
        return self._kept[text]

    def formula(self, case: Case) -> lazysat.Formula:
        if self._last[0] != case.name:
            self._last = case.name, case.make()
        return self._last[1]

    def solve(self, case: Case, solver: dict | str, limit: float, seed: int = 0) -> Run:
        """`solver` is our options, or the name of a peer."""
        if solver is ALONE:
            return self.solve(case, DEFAULTS, limit, seed).less_check()

        def work() -> list:
            if isinstance(solver, str):
                outcome = process.run(process.Trial(self.formula(case), _peer(solver), limit))
                assert outcome.status not in (process.WRONG, process.CRASH), outcome
                # Its CPU time is that of a whole process, with its exit, in ticks of the clock.
                return [outcome.status, min(outcome.cpu_seconds or math.inf, outcome.seconds)]
            result, seconds = cpu_timed(
                lazysat.solve, self.formula(case), time_limit=limit, seed=seed, **UNCHECKED | solver
            )
            left_out = [search["name"] for search in result.searches if "left_out" in search]
            return [*of_result(result.status, result, seconds), left_out]

        def certify() -> bool:
            result = lazysat.solve(self.formula(case), verify=True, time_limit=_TO_CERTIFY)
            assert result.status != "SAT", f"{case.name} has a model, but {solver} refutes it"
            return bool(result.verified)

        run = Run(*self.once([case.name, solver, limit, seed], work))
        return self.counted(case.name, run, limit, case.known, certify)

    def counted(
        self, name: str, run: Run, limit: float, known: str | None, certify: Callable[[], bool]
    ) -> Run:
        assert not (known and run.is_solved and run.status != known), f"{name} is {known}"
        if run.verified:
            self.once([name, "certified"], lambda: True)
        is_sure = run.status != "UNSAT" or known or self.once([name, "certified"], certify)
        if is_sure and run.is_solved and run.seconds < limit:
            return run
        return attrs.evolve(run, status="UNKNOWN", seconds=float(limit))


def of_spec(spec: str, known: str | None = None, is_untuned: bool = False) -> Case:
    return Case(spec, lambda: lazysat.problem(spec).encode(), known, is_untuned)


def longest_range(case: Case) -> int:
    """Of its input clauses, under one glide or one scale."""
    return int(analyse(case.make(), lazysat.Options()).ranges.up.max()) + 1


def solved_table(runs: Runs, cases: list[Case], solvers: dict, limit: float) -> tuple[list, list]:
    """For each solver, how many it solves and its time over the first's. Untuned ones apart."""
    made = [[runs.solve(case, solver, limit) for solver in solvers.values()] for case in cases]
    headings, rows = [""], [[name] for name in solvers]
    for word, is_untuned in ("tuned", False), ("untuned", True):
        part = [row for row, case in zip(made, cases, strict=True) if case.is_untuned == is_untuned]
        columns = list(zip(*part, strict=True))
        headings += [f"solved, of {len(part)} {word}", "time"]
        for row, column in zip(rows, columns, strict=True):
            row += [sum(run.is_solved for run in column), mean(column) / mean(columns[0])]
    return headings, rows
