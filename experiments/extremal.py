"""`optimum` beside CP-SAT and RC2: the largest n that is proved in 30 s, and a record in 10 s.

python -m experiments.extremal RESULTS.jsonl [SOLVER...]

Each run has a process of its own, and is added to the file as it ends. It needs OR-Tools.
"""

import collections
import itertools
import json
import multiprocessing
import sys
import time
from pathlib import Path

from pysat.card import CardEnc, EncType
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import lazysat
from experiments.common import show
from experiments.extremal_problems import PROBLEMS
from lazysat.model.formula import model_values
from lazysat.tasks.optimum_table import OptimumRequest
from lazysat.tasks.series import Series

TO_PROVE, TO_FIND = 30, 10


def ours(formula, tell):
    result = OptimumRequest(on_better=tell).run(formula, Series(lazysat.Options(threads=2)), None)
    assert result.optimal


def cp_sat(formula, tell):
    from ortools.sat.python import cp_model

    model, objective = cp_model.CpModel(), formula.objective
    x = [model.new_bool_var(str(variable)) for variable in range(formula.variables + 1)]

    def own(literals):
        return [x[literal] if literal > 0 else ~x[-literal] for literal in literals]

    class Telling(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            tell(objective.sign * round(self.objective_value))

    for clause in formula:
        model.add_bool_or(own(clause))
    for literals, bound in formula.atmost:
        model.add(sum(own(literals)) <= bound)
    model.minimize(objective.cost.constant + sum(own(objective.cost.literals)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    assert solver.solve(model, Telling()) == cp_model.OPTIMAL


def rc2(formula, tell):
    wishes, top = WCNF(), formula.variables
    wishes.extend(list(formula))
    for literals, bound in formula.atmost:
        counter = CardEnc.atmost(literals, bound, top_id=top, encoding=EncType.kmtotalizer)
        wishes.extend(counter.clauses)
        top = max(top, counter.nv)
    for literal in formula.objective.cost.literals:
        wishes.append([-literal], weight=1)
    with RC2(wishes, solver="g4", adapt=True, exhaust=True, minz=True) as search:
        model = search.compute()
    tell(formula.objective.value(model_values(model, top)))


SOLVERS = {"lazysat": ours, "CP-SAT": cp_sat, "RC2": rc2}


def attempt(solver, formula, limit, enough=None):
    """Its best value, whether that is proved, and the seconds. It ends once it has enough."""
    news, pipe = multiprocessing.Pipe(duplex=False)

    def work():
        solver(formula, pipe.send)
        pipe.send(None)

    child, best, is_proved = multiprocessing.get_context("fork").Process(target=work), None, False
    start, sign = time.perf_counter(), formula.objective.sign
    child.start()
    while not is_proved and news.poll(max(start + limit - time.perf_counter(), 0)):
        is_proved = (value := news.recv()) is None
        best = best if is_proved else value
        if enough is not None and sign * best <= sign * enough:
            break
    seconds = time.perf_counter() - start
    child.kill()
    child.join()
    return best, is_proved, seconds


def main(path, *names):
    path, names = Path(path), names or list(SOLVERS)
    lines = path.read_text().splitlines() if path.exists() else []
    runs = {tuple(key): outcome for key, outcome in map(json.loads, lines)}
    lazysat.optimum(lazysat.Formula.of([[1, 2]], minimise=[1, 2]), break_symmetry=True)  # compiles
    if "CP-SAT" in names:
        from ortools.sat.python import cp_model  # noqa: F401 - loaded before any clock starts

    def measured(name, make, n, *limits):
        if (key := (name, make.__name__, n)) not in runs:
            runs[key] = attempt(SOLVERS[name], make(n), *limits)
            with path.open("a") as file:
                print(json.dumps([key, runs[key]]), file=file)
        return runs[key]

    rows = collections.defaultdict(list)
    for (make, (_, n, record)), name in itertools.product(PROBLEMS.items(), names):
        if name != "RC2":  # it has no model before the optimum
            best, _, seconds = measured(name, make, n, TO_FIND, record)
            rows[make].append(f"{seconds:.2f} s" if best == record else f"({best})")
    for (make, (values, _, _)), name in itertools.product(PROBLEMS.items(), names):
        largest = "-"
        for n, value in values.items():
            best, is_proved, seconds = measured(name, make, n, TO_PROVE)
            if not is_proved:
                break
            assert best == value, (name, make, n, best)
            largest = f"{n} ({seconds:.1f} s)"
        rows[make].append(largest)
    headings = [f"{name} finds it" for name in names if name != "RC2"] + [
        f"{n} proves" for n in names
    ]
    table = [[m.__name__, f"{record} at {n}", *rows[m]] for m, (_, n, record) in PROBLEMS.items()]
    show(["", "record", *headings], table)


if __name__ == "__main__":
    main(*sys.argv[1:])
