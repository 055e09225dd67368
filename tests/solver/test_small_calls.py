"""Small calls, phases, and repetition that is looked for late."""

import itertools
import random

import pytest
from hypothesis import given

from lazysat import Glide, LazysatError, Solver, Symmetry, check_proof, problem
from tests.engine.test_soundness import learned_instances
from tests.solver.test_seams import ctrl_c_at
from tests.support import (
    brute_force,
    group_formula,
    group_options,
    is_satisfiable,
    not_implied,
    random_options,
    repeating_formula,
    seeds,
    signed,
)


def some_clause(rng, variables, size=3):
    return signed(rng, rng.choices(range(1, variables + 1), k=size))


@given(seeds)
def test_a_formula_built_in_steps_has_the_oracles_answers_and_cores(rng):
    n = rng.randint(16, 40)
    pending, declared = repeating_formula(rng, n)
    options = random_options(rng, look_after=rng.choice([1, 3, 200]), seed=rng.choice([0, 0, 1]))
    options |= {"search": "auto", "threads": 1} | (declared if rng.random() < 0.3 else {})
    solver, clauses = Solver(**options), []
    while pending:
        count = rng.choice([1, 5, len(pending) // 2 + 1])
        batch, pending = [*pending[:count], some_clause(rng, n + 3, 5)], pending[count:]
        solver.append_formula(batch)
        clauses += batch
        assumed = some_clause(rng, n + 5, rng.randrange(4))
        with ctrl_c_at(rng.randrange(150)):
            solver.solve(assumed)
        assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
        if model := solver.get_model():
            assert all(set(clause) & set(model) for clause in clauses)
            assert set(assumed) <= set(model) and len(model) == solver.nof_vars()
        else:
            assert set(core := solver.get_core()) <= set(assumed)
            assert not not_implied(clauses, [[-x for x in core]])
    assert solver.nof_clauses() == len(clauses)
    assert not not_implied(clauses, learned_instances(solver))


@pytest.mark.parametrize("with_proof", [False, True])
@pytest.mark.parametrize("spec", ["vdw:4,5,55", "pigeonhole:13,12"])
def test_repetition_is_found_though_the_clauses_came_in_batches(spec, with_proof, tmp_path):
    clauses = list(problem(spec).encode())
    random.Random(0).shuffle(clauses)
    solver = Solver(with_proof=with_proof)
    for part in range(4):
        assert solver.solve()
        solver.append_formula(clauses[part::4])
    solver.conf_budget(20_000)
    assert solver.solve_limited() is False
    assert solver.accum_stats()["images"] and solver.setup()["symmetric_share"] == 1
    if with_proof:
        solver.write_proof(tmp_path / "proof", "slrat")
        assert check_proof([c for part in range(4) for c in clauses[part::4]], tmp_path / "proof")


def test_only_what_is_declared_applies_before_a_search_is_hard():
    clauses = list(problem("vdw:3,4,18").encode())
    plain, declared = Solver(clauses), Solver(clauses, mapping=Glide(1))
    assert plain.solve() is declared.solve() is False
    assert plain.accum_stats()["moving"] == 0 < declared.accum_stats()["moving"]
    assert (plain.setup()["mapping"], plain.setup()["detected"]) == ("glide:1", True)
    assert plain.get_core() == []


def test_a_run_is_the_same_wherever_a_small_call_hands_over():
    def run(**options):
        solver = Solver(list(problem("vdw:4,5,54").encode()), **options)
        return solver.solve(), solver.get_model(), solver.accum_stats()["propagations"]

    assert run() == run(slice_work=100)


def test_a_model_that_fails_a_clause_is_never_given():
    for seed in range(30):
        rng = random.Random(seed)
        solver = Solver([some_clause(rng, 8) for _ in range(5)])
        first = [x for x in next(solver.enum_models()) if abs(x) <= 3]
        record, hidden = solver._calls._call.record, [-x for x in first]
        record.words.assign([*record.words.array, *hidden, 0])  # the search knows nothing of it
        with pytest.raises(AssertionError, match="does not satisfy"):
            for _ in solver.enum_models([-first[0]]):
                assert not set(first) <= set(solver.get_model())
            solver.solve(first)
        with pytest.raises(LazysatError, match="cannot go on"):
            solver.solve()


@given(seeds)
def test_a_projection_gives_each_restriction_once(rng):
    clauses = [some_clause(rng, 8) for _ in range(rng.randint(5, 25))] + [[8, -8]]
    shown = rng.sample(range(1, 9), rng.randint(1, 5))
    found = list(map(tuple, Solver(clauses).enum_models(projection=shown)))
    assert sorted(found) == sorted(
        {tuple(m[v - 1] for v in shown) for m in brute_force(clauses, 8)}
    )


@given(seeds)
def test_the_phases_of_a_model_give_that_model_on_every_call(rng):
    if rng.random() < 0.3:
        clauses, declared = group_formula(rng, satisfiable=True)
        options = group_options(rng, **declared)
    else:
        clauses, declared = repeating_formula(rng, rng.randint(16, 40), satisfiable=True)
        options = random_options(rng, **declared)
    models = list(itertools.islice(Solver(clauses, seed=rng.randrange(9)).enum_models(), 5))
    solver = Solver(clauses, **options)
    for model in rng.choices(models, k=2):
        solver.set_phases(model, hard=rng.random() < 0.5)
        for _ in range(2):
            assert solver.solve() and solver.get_model() == model
            solver.solve(some_clause(rng, len(model)) if model else [])


def test_a_budget_of_decisions_stops_a_limited_call_only():
    solver = Solver(list(problem("vdw:4,4,35").encode()))
    solver.dec_budget(5)
    assert solver.solve_limited() is None
    assert solver.accum_stats()["decisions"] == 5
    assert solver.solve() is False


def test_a_wrong_symmetry_draws_one_warning_however_often_the_formula_is_looked_at(caplog):
    clauses = list(problem("vdw:4,5,55").encode())
    with Solver(clauses, symmetry=[Symmetry([(1, 99)])], look_after=1) as solver:
        assert solver.solve([1, -1]) is False
        solver.add_clause([56, 1])
        assert solver.solve() is False
    assert sum("is dropped" in message for message in caplog.messages) == 1


@pytest.mark.parametrize("spec", ["pigeonhole:8,8", "vdw:4,4,30"])
def test_a_new_variable_needs_no_more_than_a_small_call(spec, monkeypatch):
    formula = problem(spec).encode()
    solver, clauses, rng = Solver(formula), list(formula), random.Random(0)
    assert solver.solve()
    with monkeypatch.context() as patch:
        patch.setattr(solver, "_search", None)
        for new in range(formula.variables + 1, formula.variables + 30):
            clauses.append([-new, *some_clause(rng, new - 1)])
            solver.add_clause(clauses[-1])
            assert solver.solve([new]) == is_satisfiable([*clauses, [new]])
    assert not not_implied(clauses, learned_instances(solver))
