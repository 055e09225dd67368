"""What the default check costs: a whole call with no flag, over one with `verify=False`."""

import time

import lazysat
from experiments.common import markdown, mean_ratio
from experiments.modes import SETS, Circuit
from experiments.runs import Case, Runs, of_spec

ROUNDS = 3
_SLOW = ("schur", "analog", "eijkS820", "visbakery", "golomb:9,43", "golomb:9,44", "copies:8,6")
REFUTED = {
    "van der Waerden": [
        *(of_spec(f"vdw:{spec}") for spec in ("4,6,73", "3,11,114", "5,5,178")),
        *(of_spec(f"vdw:{spec}", is_untuned=True) for spec in ("3,10,97", "3,12,135")),
    ],
    **{
        name: [
            case for case in cases if not case.name.startswith(_SLOW) and "grid" not in case.name
        ]
        for name, cases in SETS.items()
    },
    "large groups": [
        *map(of_spec, ["pigeonhole:51,50", "ramsey:4,4,18", "ramsey:3,6,18"]),
        *(of_spec(spec, is_untuned=True) for spec in ("pigeonhole:71,70", "ramsey:3,5,14")),
    ],
}
SATISFIED = list(map(of_spec, ["vdw:4,6,72", "vdw:3,11,113", "vdw:5,5,177", "golomb:9,44"]))


def _seconds(runs: Runs, case: Case | Circuit, is_refuted: bool) -> list[float]:
    """CPU seconds without and with the check, each the least of rounds that alternate."""

    def call(verify: bool | None) -> float:
        formula, start = isinstance(case, Case) and runs.formula(case), time.process_time()
        if isinstance(case, Circuit):
            result = case.check(verify=verify)
        else:
            result = lazysat.solve(formula, verify=verify)
        assert result.verified == (is_refuted and verify is None), case.name
        return time.process_time() - start

    def work() -> list[float]:
        rounds = [[call(False), call(None)] for _ in range(ROUNDS)]
        return [min(column) for column in zip(*rounds, strict=True)]

    return runs.once([case.name, "checking"], work)


def table(runs: Runs) -> str:
    seconds = {case: _seconds(runs, case, True) for cases in REFUTED.values() for case in cases}
    untuned = [case for case in seconds if case.is_untuned]
    parts = REFUTED | {"untuned": untuned, "**all refutations**": [*seconds]}
    seconds |= {case: _seconds(runs, case, False) for case in SATISFIED}

    def row(name: str, cases: list) -> list:
        ratios = [seconds[case][1] / seconds[case][0] for case in cases]
        return [name, len(cases), mean_ratio((ratio, 1) for ratio in ratios), max(ratios)]

    rows = [row(*part) for part in (parts | {"satisfiable: the log alone": SATISFIED}).items()]
    return markdown(["", "formulas", "checked over unchecked", "at most"], rows)
