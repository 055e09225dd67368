"""Van der Waerden formulas: against tawSolver and CaDiCaL, and where the lead comes from."""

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
    def made(specs: list[str], known: str, names: list[str]) -> dict[str, list]:
        """The solvers take turns, so that a slow minute of the machine hits all alike."""
        found: dict[str, list] = {name: [] for name in names}
        for spec, seed, name in itertools.product(specs, range(SEEDS[known]), names):
            if known == "UNSAT" or isinstance(SOLVERS[name], dict) or not seed:
                case = of_spec(f"vdw:{spec}", known)
                found[name].append(runs.solve(case, SOLVERS[name], LIMIT, seed))
        return found

    refuted = made(REFUTED, "UNSAT", list(SOLVERS))
    satisfied = made(SATISFIED, "SAT", [name for name in SOLVERS if "activity" not in name])
    rows, each = [], SEEDS["UNSAT"]
    for name, own in refuted.items():
        cells = [cell(own[first : first + each]) for first in range(0, len(own), each)]
        on_models = mean(satisfied[name]) / mean(satisfied["lazy"]) if name in satisfied else ""
        rows.append([name, *cells, mean(own) / mean(refuted["lazy"]), on_models])
    return markdown(["", *REFUTED, "time over lazy's", "on four satisfiable ones"], rows)
