"""Public OPB and WCNF files: `optimum` beside Sat4j's resolution-based solver, RC2 and CP-SAT.

It needs Debian's `sat4j`, OR-Tools and `python-sat[pb]`.
"""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import lazysat
from experiments.common import markdown, public
from experiments.extremal import Attempt, attempt, cp_sat, ours, rc2
from experiments.runs import Runs
from lazysat.model.weights import weights_of
from lazysat.problems import load

LIMIT = 10
_JAR = "/usr/share/java/org.ow2.sat4j.pb.jar"


def _as_opb(formula) -> str:
    """In the competition's strictest form, so that Sat4j has the very formula that we have."""

    def terms(pairs) -> str:
        return " ".join(f"{w * x // abs(x):+} x{abs(x)}" for x, w in pairs)

    def at_least(pairs, bound) -> str:
        return f"{terms(pairs)} >= {bound - sum(w for x, w in pairs if x < 0)} ;"

    lines = [at_least([(x, 1) for x in set(clause)] or [(1, 0)], 1) for clause in formula]
    for own in formula.atmost:
        lines.append(
            at_least([(x, -w) for x, w in zip(own[0], weights_of(own), strict=True)], -own[1])
        )
    head = f"* #variable= {formula.variables} #constraint= {len(lines)}"
    return "\n".join([head, f"min: {terms(formula.objective.cost.terms())} ;", *lines, ""])


def sat4j(formula, tell):
    cost = formula.objective.cost
    offset = cost.constant + sum(weight for literal, weight in cost.terms() if literal < 0)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "f.opb")).write_text(_as_opb(formula))
        command = ["timeout", "-s", "KILL", str(LIMIT), "java", "-jar", _JAR, "Default", path]
        lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    for line in (line for line in lines if line.startswith("o ")):
        tell(formula.objective.sign * (int(line.split()[1]) + offset))
    if not {"s OPTIMUM FOUND", "s UNSATISFIABLE"} & set(lines):
        raise SystemExit


SOLVERS = {
    "lazysat": partial(ours, threads=1),
    "Sat4j": sat4j,
    "RC2": rc2,
    "CP-SAT": partial(cp_sat, workers=8),
}


def table(runs: Runs) -> str:
    lazysat.optimum(lazysat.Formula.of([[1, 2]], minimise={1: 2, 2: 3}), verify=True)  # loads it
    from ortools.sat.python import cp_model  # noqa: F401 - loaded before any clock starts

    rows, proved = [], {"tuned": [], "untuned": []}
    for place, path in enumerate(sorted(public("weights").iterdir())):
        formula, part = load(path, may_be_soft=True)[0], "untuned" if place % 3 == 2 else "tuned"
        made = [
            Attempt(*runs.once([path.name, name], partial(attempt, solver, formula, LIMIT)))
            for name, solver in SOLVERS.items()
        ]
        assert len({own.best for own in made if own.is_proved}) <= 1, (path, made)
        proved[part].append([own.is_proved for own in made])
        cells = [f"{own.seconds:.2f}" if own.is_proved else "" for own in made]
        cells.insert(1, f"{made[0].search_seconds:.2f}" if made[0].is_proved else "")
        rows.append([path.name[:24] + " (untuned)" * (part == "untuned"), *cells])
    counts = [
        [f"of {len(own)} {part}", *map(sum, zip(*own, strict=True))] for part, own in proved.items()
    ]
    headings = ["", "lazysat", "its search alone", *list(SOLVERS)[1:]]
    return markdown(["proved", *SOLVERS], counts) + "\n\n" + markdown(headings, rows)
