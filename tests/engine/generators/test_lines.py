"""Wide generators on long lines."""

import random

import pytest
from attrs import evolve

from experiments.line_problems import random_rule, roster, tiling
from experiments.natural_problems import packing
from lazysat import Formula, Solver, check_proof, solve
from lazysat.analysis import analysis
from lazysat.engine.store.arena import Form
from tests.engine.generators.test_propagation import fixpoint, root_literals
from tests.support import TINY, is_satisfiable, not_implied, signed

SHORT_LINES = {"line_length": 4, "search": "activity", "searches": "main", "look_after": 0}


def rules(satisfiable, count, positions=14):
    formulas = (random_rule(10, seed, positions) for seed in range(1000))
    chosen = (formula for formula in formulas if is_satisfiable(list(formula)) == satisfiable)
    return [next(chosen) for _ in range(count)]


def wide(solver):
    return sum(item.form == Form.WIDE for item, _ in solver._portfolio.search.learned())


@pytest.mark.parametrize("options", [{}, TINY, {"eliminate_interval": 1}])
def test_wide_generators_are_implied_under_assumptions_and_later_clauses(options):
    made = fired = 0
    for seed, formula in enumerate(rules(True, 10)):
        rng, clauses, events = random.Random(seed), list(formula), []
        with Solver(formula, trace=events.append, seed=seed, **SHORT_LINES, **options) as solver:
            for _ in range(12):
                assumed = signed(rng, rng.sample(range(1, formula.variables + 1), 3))
                assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
                if rng.random() < 0.2 and solver.get_status():
                    clauses.append([assumed[0], -assumed[1], -assumed[2]])
                    solver.add_clause(clauses[-1])
            held = [clause for generator in solver.generators() for clause in generator]
            assert not not_implied(clauses, held + [event.clause for event in events])
            made, fired = made + wide(solver), fired + solver.accum_stats()["e_propagations"]
    assert made > 20 and fired > 100


def test_a_range_that_is_too_wide_shows_in_a_wide_generator(monkeypatch):
    """The test above can fail: here the rule stops short of the end, and is taken to go on."""
    read = analysis.ranges_in
    formula = rules(True, 1)[0]
    clauses = [clause for clause in formula if max(map(abs, clause)) <= formula.variables - 10]

    def held():
        ragged = Formula.of(clauses, variables=formula.variables)
        with Solver(ragged, mapping="glide:10", **SHORT_LINES) as solver:
            for seed in range(30):
                solver.solve(signed(rng := random.Random(seed), rng.sample(range(1, 100), 3)))
            assert wide(solver)
            return [clause for generator in solver.generators() for clause in generator]

    assert not not_implied(clauses, held())
    monkeypatch.setattr(analysis, "ranges_in", lambda *of: evolve(r := read(*of), up=r.up + 1))
    assert not_implied(clauses, held())


def test_a_wide_rule_reaches_the_fixpoint_of_its_copies():
    for seed, formula in enumerate(rules(True, 10)):
        rng, clauses = random.Random(seed), list(formula)
        with Solver(formula, mapping="glide:10", **SHORT_LINES) as solver:
            assert solver.propagate()[0]
            state = solver._portfolio.search.engine.state
            assert len(state.generators.chains) and len(state.store.arena) < len(clauses) * 4
            roots = root_literals(solver)
            for _ in range(30):
                assumed = signed(rng, rng.sample(range(1, formula.variables + 1), 12))
                consistent, literals = solver.propagate(assumed)
                found = {*literals, *roots} if consistent else None
                assert found == fixpoint(clauses, assumed + roots)


@pytest.mark.parametrize("form", ["slrat", "lrat"])
def test_a_refutation_on_a_line_has_a_proof(form, tmp_path):
    for formula in [*rules(False, 6), tiling("N", 5, 30)]:
        with Solver(formula, with_proof=True, **SHORT_LINES) as solver:
            assert solver.solve() is False
            solver.write_proof(tmp_path / "proof", form)
        assert check_proof(formula, tmp_path / "proof")


def test_a_line_with_a_hole_is_not_taken_for_whole():
    """The unit chain x1 -> x2 -> ... lacks one link."""
    links = [[-v, v + 1] for v in range(1, 200) if v != 90]
    with Solver(Formula.of(links), look_after=0) as solver:
        assert solver.solve([1, -200]) and not solver.solve([91, -200])


def test_lazy_stores_a_line_by_its_rule_and_the_others_by_its_length():
    def stored(mode, n):
        return solve(roster(6, 0, n), mode=mode, searches="main").statistics["store_bytes"]

    assert stored("lazy", 4000) < 2 * stored("lazy", 300) < stored("eager", 300)
    assert stored("eager", 4000) > 10 * stored("eager", 300)


def test_a_long_clause_on_a_line_is_parked_and_woken():
    with Solver(packing((1, 6), 7, 400), searches="main", look_after=0, check=True) as solver:
        solver.conf_budget(1600)
        solver.solve_limited()
        long = [g for g in solver.generators() if len(g.literals) > 14]
        assert solver._portfolio.search.engine.state.mapping.line
        assert long and all(g.parked for g in long)
        assert solver.accum_stats()["woken"] > 50


def test_eager_ends_its_slices_though_each_clause_has_thousands_of_copies():
    copies = [0]
    options = {"mode": "eager", "filters": False, "restart_interval": 300, "mode_interval": 0}
    with Solver(random_rule(20, 7, 5000), searches="main", look_after=0, **options) as solver:
        solver.set_callback(lambda counts: copies.append(counts["e_clauses"]) or copies[-1] > 0)
        solver.solve()
    assert 200_000 < copies[-1] < 600_000
