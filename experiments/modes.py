"""Native, eager and lazy on the families, on other maps, and on circuits frame by frame."""

import functools
from pathlib import Path

import attrs
from pysat.solvers import Solver as Peer

import lazysat
from experiments.common import DATA, HERE, answers, markdown, mean_ratio, public, timed
from experiments.runs import (
    CHECKED,
    DEFAULTS,
    MODES,
    UNCHECKED,
    Case,
    Run,
    Runs,
    cell,
    cpu_timed,
    longest_range,
    mean,
    of_result,
    of_spec,
)
from lazysat.problems.bmc import ModelChecking
from lazysat.tasks.frames.small_frame import SmallFrame

LIMIT, SEEDS = 15, 2
ORDERS = {"first": {"generators_first": True}, "last": {"generators_first": False}}


@attrs.frozen
class Circuit:
    """It has no bad state up to this depth."""

    file: str
    depth: int
    is_untuned: bool = False

    @property
    def name(self) -> str:
        return f"{self.file[:18].rstrip('_')}, {self.depth}"

    @property
    def path(self) -> Path:
        return next(public("aiger").glob(f"{self.file}.a[ai]g"))

    def check(self, **options):
        return lazysat.bmc(self.path, self.depth, **options)

    def run(self, runs: Runs, options: dict, seed: int) -> Run:
        def work() -> list:
            result, seconds = cpu_timed(
                self.check, time_limit=LIMIT, seed=seed, **UNCHECKED | options
            )
            assert result.frame is None
            return of_result("UNSAT" if result.complete else "UNKNOWN", result, seconds)

        listed = next(row for row in answers("aiger") if row["file"] == self.path.name)
        known = "UNSAT" if self.depth <= int(listed["depth"]) else None
        run = Run(*runs.once([self.name, options, seed], work))
        return runs.counted(self.name, run, LIMIT, known, lambda: self.check(verify=True).verified)

    def by_cadical(self) -> float:
        """The time inside `solve`, on our simplified frame, with the same goals and lemmas."""
        circuit = ModelChecking.read(self.path, 0)
        system, total = SmallFrame(circuit.system(), 1).system, 0.0
        with Peer(name="cadical300", bootstrap_with=system.initial) as peer:
            for frame in range(self.depth + 1):
                for clause in system.repeating:
                    if (shift := frame - (max(map(abs, clause)) - 1) // system.width) >= 0:
                        peer.add_clause([system.at(literal, shift) for literal in clause])
                total += timed(peer.solve, [system.at(system.goal, frame)])[0]
                if total > LIMIT:
                    return LIMIT
                peer.add_clause([-system.at(system.goal, frame)])
        return total


def _own(spec: str, is_untuned: bool = False) -> Case:
    case = of_spec(str(HERE / "own" / spec), is_untuned=is_untuned)
    return attrs.evolve(case, name=spec.replace(".py:encode,", ":").replace(".py:", ":"))


_untuned = functools.partial(of_spec, is_untuned=True)
_PORES = of_spec(f"antibandwidth:{DATA}/graphs/pores_1.mtx.rnd,7")
SETS = {
    "families": [
        of_spec("vdw:3,3,4,51", "UNSAT"),
        of_spec("vdw:2,3,7,55", "UNSAT"),
        of_spec("golomb:9,43", "UNSAT"),
        of_spec("sweep:10,10,65,4,rows"),
        attrs.evolve(_PORES, name="antibandwidth:pores_1,7"),
        _untuned("schur:4,45", "UNSAT"),
        _untuned("sweep:10,10,65,4,diagonals"),
        _untuned("golomb:9,44", "SAT"),
    ],
    "maps": [
        _own("copies.py:encode,8,5"),
        _own("copies.py:random_parts,8,170,2"),
        _own("rado.py:encode,3,2,3,65"),
        _own("rado.py:encode,3,1,4,75"),
        _own("grid.py:encode,12,13"),
        of_spec("sweep:10,10,65,4,all"),
        _own("copies.py:encode,8,6", True),
        _own("copies.py:random_parts,8,170,7", True),
        _own("rado.py:encode,3,2,3,70", True),
        _untuned("sweep:9,11,65,4,all"),
    ],
    "circuits": [
        Circuit("eijkS382", 36),
        Circuit("nusmvbrp", 18),
        Circuit("pdtpmsheap", 16),
        Circuit("pdtvisvending01", 17),
        Circuit("visbakery", 38),
        Circuit("eijkS820", 80),
        Circuit("viscoherencep3", 120),
        Circuit("analog_estimation_convergence", 500),
        Circuit("cmudme2", 45, True),
        Circuit("vis_arrays_buf_bug", 17, True),
    ],
}


def _runs(runs: Runs, case: Case | Circuit, options: dict, seeds: int = SEEDS) -> list[Run]:
    if isinstance(case, Circuit):
        return [case.run(runs, options, seed) for seed in range(seeds)]
    shared = {"symmetry": "none"} if "copies" in case.name else {}  # else igraph finds the maps
    return [runs.solve(case, options | shared, LIMIT, seed) for seed in range(seeds)]


def leads_by_range(runs: Runs) -> list[tuple[int, float]]:
    """Eager's time over lazy's, for those that have one glide or one scale."""

    def longest(case: Case | Circuit) -> int:
        return case.depth if isinstance(case, Circuit) else longest_range(case)

    def lead(case: Case | Circuit) -> float:
        return mean(_runs(runs, case, MODES["eager"])) / mean(_runs(runs, case, MODES["lazy"]))

    return [(longest(case), lead(case)) for case in SETS["families"] + SETS["circuits"]]


def table(runs: Runs) -> str:
    rows, seconds = [], {}
    for case in (case for cases in SETS.values() for case in cases):
        made = {mode: _runs(runs, case, options) for mode, options in MODES.items()}
        seconds[case] = own = {mode: mean(made[mode]) for mode in MODES}
        own["the better"] = min(own["native"], own["eager"])
        for name, order in ORDERS.items():  # one seed
            ratio = mean(_runs(runs, case, MODES["lazy"] | order, 1)) / made["lazy"][0].seconds
            own[name] = ratio * own["lazy"]
        name = case.name + " (untuned)" * case.is_untuned
        rows.append([name, *map(cell, made.values()), own["the better"] / own["lazy"]])
    for case in SETS["circuits"]:
        checked = case.run(runs, DEFAULTS, 0)
        seconds[case] |= zip(CHECKED, (checked.seconds, checked.less_check().seconds), strict=True)
        seconds[case]["CaDiCaL"] = runs.once([case.name, "CaDiCaL"], case.by_cadical)

    def over_lazy(cases: list, column: str) -> float | str:
        if not all(column in seconds[case] for case in cases):
            return ""
        return mean_ratio((seconds[case][column], seconds[case]["lazy"]) for case in cases)

    parts = SETS | {"untuned": [case for case in seconds if case.is_untuned], "**all**": [*seconds]}
    columns = ["native", "eager", "`--watch all`", "the better", *ORDERS, *CHECKED, "CaDiCaL"]
    means = [[part, *(over_lazy(cases, c) for c in columns)] for part, cases in parts.items()]
    headings = ["time over lazy's", *columns[:4], "lazy, e-clauses first", "last", *columns[-3:]]
    return markdown(headings, means) + "\n\n" + markdown(["", *MODES, "the better over lazy"], rows)
