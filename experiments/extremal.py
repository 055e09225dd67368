"""`optimum` beside CP-SAT and RC2: the largest n that is proved in 30 s, and a record in 10 s.

Each run has a process of its own. It needs OR-Tools.
"""

import collections
import itertools
import multiprocessing
import time
from typing import NamedTuple

from pysat.card import CardEnc, EncType
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import lazysat
from experiments.common import markdown
from experiments.extremal_problems import PROBLEMS
from experiments.runs import Runs
from lazysat.model.assignment import model_values
from lazysat.model.weights import weights_of
from lazysat.tasks.request import Request
from lazysat.tasks.results import OptimumResult
from lazysat.tasks.series import Series

TO_PROVE, TO_FIND = 30, 10


def ours(formula, tell, threads=2):
    """It returns the seconds of its check. Its value is compared with a known one later."""
    series = Series(Request(lazysat.Options(threads=threads)))
    result = series.run(
        OptimumResult(), formula, False, listen=lambda r: tell(r.result.best)
    ).result
    assert result.status in ("OPTIMUM", "UNSAT")
    return result.check_seconds


def cp_sat(formula, tell, workers=8):
    from ortools.sat.python import cp_model

    model, objective = cp_model.CpModel(), formula.objective
    x = [model.new_bool_var(str(variable)) for variable in range(formula.variables + 1)]

    def own(literals):
        return [x[literal] if literal > 0 else ~x[-literal] for literal in literals]

    def load(constraint):
        return cp_model.LinearExpr.weighted_sum(own(constraint[0]), weights_of(constraint))

    class Telling(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            tell(objective.sign * (cost.constant + cost.unit * self.value(total)))

    for clause in formula:
        model.add_bool_or(own(clause))
    for constraint in formula.atmost:
        model.add(load(constraint) <= constraint[1])
    model.minimize(total := load((cost := objective.cost).at_most(0)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    assert solver.solve(model, Telling()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def rc2(formula, tell):
    wishes, top = WCNF(), formula.variables
    wishes.extend(list(formula))
    for literals, bound, *weights in formula.atmost:
        if weights:
            from pysat.pb import PBEnc

            counter = PBEnc.atmost(literals, *weights, bound, top_id=top)
        else:
            counter = CardEnc.atmost(literals, bound, top_id=top, encoding=EncType.kmtotalizer)
        wishes.extend(counter.clauses)
        top = max(top, counter.nv)
    for literal, weight in formula.objective.cost.terms():
        wishes.append([-literal], weight=weight)
    with (RC2Stratified if formula.objective.cost.weights else RC2)(
        wishes, solver="g4", adapt=True, exhaust=True, minz=True
    ) as search:
        model = search.compute()
    if model is not None:
        tell(formula.objective.value(model_values(model, top)))


SOLVERS = {"lazysat": ours, "CP-SAT": cp_sat, "RC2": rc2}


class Attempt(NamedTuple):
    best: int | None
    is_proved: bool
    seconds: float
    check_seconds: float  # of its seconds

    @property
    def search_seconds(self) -> float:
        return self.seconds - self.check_seconds


def attempt(solver, formula, limit, enough=None) -> Attempt:
    """It ends once it has enough."""
    news, pipe = multiprocessing.Pipe(duplex=False)
    checking = multiprocessing.RawValue("d")

    def work():
        checking.value = solver(formula, pipe.send) or 0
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
    assert not child.exitcode, "a solver crashed, which is no time-out"
    child.kill()
    child.join()
    return Attempt(best, is_proved, seconds, checking.value)


def table(runs: Runs) -> str:
    lazysat.optimum(lazysat.Formula.of([[1, 2]], minimise=[1, 2]), break_symmetry=True)  # loads it
    from ortools.sat.python import cp_model  # noqa: F401 - loaded before any clock starts

    def measured(name, make, n, *limits):
        key = [name, make.__name__, n, limits[0]]
        return Attempt(*runs.once(key, lambda: attempt(SOLVERS[name], make(n), *limits)))

    rows = collections.defaultdict(list)
    finders = list(SOLVERS)[:2]  # RC2 has no model till the end
    for name, (make, (_, n, record)) in itertools.product(finders, PROBLEMS.items()):
        made = measured(name, make, n, TO_FIND, record)
        rows[make].append(f"{made.seconds:.2f}" if made.best == record else f"({made.best})")
    for name, (make, (values, _, _)) in itertools.product(SOLVERS, PROBLEMS.items()):
        largest, alone = "none", ""
        for n, value in values.items():
            made = measured(name, make, n, TO_PROVE)
            if not made.is_proved:
                break
            assert made.best == value, (name, make, n, made.best)
            largest, alone = f"{n} ({made.seconds:.1f})", f"{made.search_seconds:.1f}"
        rows[make] += [largest, alone] if name == "lazysat" else [largest]
    headings = [f"{name} finds it" for name in finders]
    headings += ["lazysat proves", "its search alone", "CP-SAT proves", "RC2 proves"]
    cells = [
        [make.__name__ + " (untuned)" * (place % 3 == 2), f"{record} at {n}", *rows[make]]
        for place, (make, (_, n, record)) in enumerate(PROBLEMS.items())
    ]
    return markdown(["", "record", *headings], cells)
