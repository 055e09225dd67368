"""Van der Waerden formulas: against tawSolver and CaDiCaL, and where the lead comes from."""

import collections
import itertools

from experiments.common import markdown
from experiments.runs import CADICAL, CHECKED, MODES, Runs, cell, mean, of_spec

ACTIVITY = {"search": "activity"}
SOLVERS = {
    "lazy": MODES["lazy"],
    "lazy, `--watch all`": MODES["`--watch all`"],
    "eager": MODES["eager"],
    "lazy, `--no-gliding`": MODES["lazy"] | {"gliding": False},
    "native": MODES["native"],
    **CHECKED,
    "tawSolver": "tawSolver",
    "CaDiCaL": CADICAL,
    **{
        f"{mode}, `--search activity`": MODES[mode] | ACTIVITY
        for mode in ("lazy", "eager", "native")
    },
}
REFUTED = ["4,6,73", "3,11,114", "5,5,178", "3,12,135"]
SATISFIED = ["4,6,72", "3,11,113", "5,5,177", "3,12,130"]
LIMIT = 15
SEEDS = {"UNSAT": 3, "SAT": 5}  # the time to find a model varies tenfold with the seed


def table(runs: Runs) -> str:
    made = collections.defaultdict(list)  # by solver and formula
    for_models = [name for name in SOLVERS if "activity" not in name]
    for known, specs, names in ("UNSAT", REFUTED, SOLVERS), ("SAT", SATISFIED, for_models):
        # The solvers take turns, so that a slow minute of the machine hits all alike.
        for spec, seed, name in itertools.product(specs, range(SEEDS[known]), names):
            if known == "UNSAT" or isinstance(SOLVERS[name], dict) or not seed:
                case = of_spec(f"vdw:{spec}", known)
                made[name, spec].append(runs.solve(case, SOLVERS[name], LIMIT, seed))

    def over_lazy(name: str, specs: list[str]) -> float:
        own, lazy = ([run for spec in specs for run in made[who, spec]] for who in (name, "lazy"))
        return mean(own) / mean(lazy)

    rows = []
    for name in SOLVERS:
        cells = [cell(made[name, spec]) for spec in REFUTED]
        on_models = over_lazy(name, SATISFIED) if name in for_models else ""
        rows.append([name, *cells, over_lazy(name, REFUTED), on_models])
    return markdown(["", *REFUTED, "time over lazy's", "on four satisfiable ones"], rows)
