"""Van der Waerden formulas: against tawSolver and CaDiCaL, and where the lead comes from."""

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
LIMIT, SEEDS = 15, 5  # the time to find a model varies tenfold with the seed


def table(runs: Runs) -> str:
    def made(specs: list[str], known: str, solver: dict | str) -> list:
        seeds = range(SEEDS if known == "SAT" and isinstance(solver, dict) else 1)
        cases = [of_spec(f"vdw:{spec}", known) for spec in specs]
        return [runs.solve(case, solver, LIMIT, seed) for case in cases for seed in seeds]

    rows, lazy = [], [made(REFUTED, "UNSAT", MODES["lazy"]), made(SATISFIED, "SAT", MODES["lazy"])]
    for name, solver in SOLVERS.items():
        own = made(REFUTED, "UNSAT", solver)
        rows.append([name, *(cell([run]) for run in own), mean(own) / mean(lazy[0]), ""])
        if "activity" not in name:
            rows[-1][-1] = mean(made(SATISFIED, "SAT", solver)) / mean(lazy[1])
    return markdown(["", *REFUTED, "time over lazy's", "on four satisfiable ones"], rows)
