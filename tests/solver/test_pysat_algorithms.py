"""PySAT's own algorithms, with only the class swapped, against their results on its solvers."""

import inspect
import random
from pathlib import Path

import pysat.solvers
import pytest
from pysat.card import CardEnc
from pysat.examples import bbscan, fm, hitman, lbx, lsu, mcsls, musx, optux, rc2
from pysat.formula import CNF, WCNF, CNFPlus

import lazysat
from lazysat import InputError, Solver
from tests.support import is_satisfiable, signed

MODULES = (bbscan, fm, hitman, lbx, lsu, mcsls, musx, optux, rc2)


def clause(rng, size):
    return signed(rng, rng.sample(range(1, 8), size))


def overconstrained(rng, heaviest=1):
    formula = WCNF()
    formula.extend([clause(rng, 3) for _ in range(6)])
    while is_satisfiable(formula.hard + formula.soft) or len(formula.soft) < 10:
        formula.append(clause(rng, rng.randint(1, 2)), weight=rng.randint(1, heaviest))
    return formula


def sets(found):
    return sorted(map(sorted, found))


def costs_by_rc2(rng):
    kind = rng.choice([rc2.RC2, rc2.RC2Stratified])
    with kind(overconstrained(rng, 9), adapt=True, exhaust=True, minz=True, trim=2) as search:
        return [search.cost for _, _ in zip(range(5), search.enumerate(), strict=False)]


def cost_by_lsu(rng):
    search = lsu.LSU(overconstrained(rng))
    return search.solve(), search.cost


def cost_by_fm(rng):
    with fm.FM(overconstrained(rng, 5), verbose=0) as search:
        return search.compute(), search.cost


def correction_sets(rng):
    with rng.choice([lbx.LBX, mcsls.MCSls])(overconstrained(rng), use_cld=True) as search:
        return sets(search.block(found) or found for found in search.enumerate())


def smallest_cores(rng):
    with optux.OptUx(overconstrained(rng)) as search:
        return sets(search.enumerate())


def one_core_is_minimal(rng):
    formula = overconstrained(rng)
    with musx.MUSX(formula, verbosity=0) as search:
        core = [formula.soft[number - 1] for number in search.compute()]
    smaller = (core[:left] + core[left + 1 :] for left in range(len(core)))
    return is_satisfiable(formula.hard + core), all(
        is_satisfiable(formula.hard + c) for c in smaller
    )


def hitting_sets(rng):
    kind, name = rng.choice([("sorted", "g3"), ("lbx", "m22"), ("sat", "mgh"), ("sat", "cd15")])
    targets = [rng.sample(range(1, 9), 3) for _ in range(6)]
    with hitman.Hitman(bootstrap_with=targets, htype=kind, solver=name) as search:
        return sets(search.enumerate())


def backbone(rng):
    clauses = [clause(rng, 1)]
    while is_satisfiable([*clauses, more := clause(rng, 2)]):
        clauses.append(more)
    with bbscan.BBScan(CNF(from_clauses=clauses), rotate=True) as search:
        return sorted(search.compute(algorithm=rng.choice(["iter", "compl", "chunk", "core"])))


@pytest.mark.parametrize(
    "task",
    [
        costs_by_rc2,
        cost_by_lsu,
        cost_by_fm,
        correction_sets,
        smallest_cores,
        one_core_is_minimal,
        hitting_sets,
        backbone,
    ],
)
def test_the_results_are_those_with_pysats_solver(task, monkeypatch):
    expected, made = [task(random.Random(seed)) for seed in range(12)], []

    def ours(*arguments, **keywords):
        made.append(Solver(*arguments, **keywords))
        return made[-1]

    for module in MODULES:
        monkeypatch.setattr(module, "Solver", ours)
    assert [task(random.Random(seed)) for seed in range(12)] == expected
    assert len(made) >= 12


def test_every_method_is_there_with_its_arguments_or_says_that_it_is_not():
    for name, theirs in inspect.getmembers(pysat.solvers.Solver, inspect.isfunction):
        if name.startswith("_"):
            continue
        own = inspect.signature(getattr(Solver, name)).parameters
        if "NotImplementedError" in (getattr(Solver, name).__doc__ or ""):
            with pytest.raises(NotImplementedError):
                getattr(Solver(), name)([1], 1)
        elif name != "new":
            assert [key for key in own if key != "up_to_symmetry"] == list(
                inspect.signature(theirs).parameters
            ), name


def test_a_name_changes_nothing_and_clauses_may_still_come_first():
    clauses = [[1, 2], [-1]]
    made = Solver(clauses), Solver("g4", clauses, True), Solver(name="m22", bootstrap_with=clauses)
    assert [solver.solve() and solver.get_model() for solver in made] == [[-1, 2]] * 3
    with pytest.raises(InputError, match="twice"):
        Solver(clauses, clauses)
    for name in "formula.cnf", "f.knf", "vdw:3,3,9", Path("formula"):
        with pytest.raises(InputError, match="no solver's name"):
            Solver(name)
    cardinal = CNFPlus()
    cardinal.append([[1, 2], 1], is_atmost=True)
    assert Solver(bootstrap_with=cardinal).solve([1, 2]) is False


def test_each_named_class_is_there_and_takes_its_arguments_in_order():
    for name, theirs in inspect.getmembers(pysat.solvers, inspect.isclass):
        if hasattr(theirs, "solve") and name[0] != "_" and name != "Solver":
            with getattr(lazysat, name)([[1], [-1]], False, False, True) as solver:
                assert (solver.solve(), solver.get_proof()[-1]) == (False, "0")


def test_variables_that_only_nv_names_are_not_enumerated():
    formula = CardEnc.atleast([1, 2, 3], 1, top_id=10)
    ours, theirs = (kind(bootstrap_with=formula) for kind in (Solver, pysat.solvers.Solver))
    assert ours.solve() and len(ours.get_model()) == ours.nof_vars() == 10
    assert sorted(ours.enum_models()) == sorted(theirs.enum_models())


@pytest.mark.parametrize("kind", [lazysat.Glucose3, pysat.solvers.Glucose3])
def test_status_and_proof_between_answers_are_pysats(kind):
    solver = kind([[1, 2]], with_proof=True)
    assert (solver.solve(), solver.get_proof()) == (True, [])
    solver.add_clause([-1])
    assert solver.get_status() is True
    solver.add_clause([-2])
    assert (solver.get_status(), solver.get_model()) == (False, None)
