"""Wrong answers and hangs that a release had, each with others of its kind."""

import itertools
import math
import random

import attrs
import numpy as np
import pytest

import lazysat
from lazysat import Formula, Glide, Solver, check_proof, problem, read_dimacs
from lazysat.groups.group import Group
from lazysat.model.counter import Recovered
from lazysat.model.lex_leader import Breaking
from tests.portfolio.test_seams import python
from tests.support import DATA, brute_force, is_satisfiable, signed, spelled_out

FAULTS = DATA.parent / "faults"
needs_faults = pytest.mark.skipif(not FAULTS.exists(), reason="the shared faults are absent")


def test_a_guessed_swap_of_true_and_false_keeps_a_model():
    assert lazysat.solve([[1, 2], [-1, -2]], break_symmetry=True).status == "SAT"


@pytest.mark.parametrize("mapping", ["auto", Glide(1), Glide(chains=[[1, 2], [3, 4, 5, 6]])])
@pytest.mark.parametrize("tracking", ["bit", "activation"])
def test_no_guess_moves_a_variable_that_the_formula_lacks(mapping, tracking):
    formula = Formula.of([[1, 2], [-1, -2], [3, 4], [-3, -4]])
    formula = Formula.of(formula, mapping=None if mapping == "auto" else mapping)
    found = lazysat.solve(formula, break_symmetry=True, tracking=tracking)
    assert (found.status, found.breaking_clauses > 0) == ("SAT", True)


def test_ramsey_as_plain_clauses_has_a_model():
    formula = list(problem("ramsey:4,4,16").encode())
    assert lazysat.solve(formula, turn_conflicts=5, symmetric_models=False).status == "SAT"


@needs_faults
def test_the_shared_ramsey_formula_has_a_model():
    assert lazysat.solve(FAULTS / "satisfiable-ramsey.cnf").status == "SAT"


@pytest.mark.parametrize("table", [[1, 0, 3, 2], [0, 1, 2, 2], [0, 1, 2, 4, 3, 5]])
def test_a_table_that_is_no_permutation_of_literals_is_refused(table):
    with pytest.raises(AssertionError, match="no permutation"):
        Group([np.array(table)])


@pytest.mark.parametrize("unit", [2, -1, 7, 26, -26])
def test_breaking_obeys_a_clause_that_a_callback_adds_while_it_looks(unit):
    solver = Solver(problem("pigeonhole:5,5").encode(), break_symmetry=True)

    def add(_):
        solver.set_callback(None)
        solver.add_clause([unit])

    solver.set_callback(add)
    assert solver.solve() and unit in solver.get_model()


def doubt(searched, given, recovered=(), broken=None):
    from lazysat.proof.vouch import vouch_for

    with pytest.raises(AssertionError, match="does not hold") as error:
        vouch_for(searched, given, list(recovered), broken)
    return str(error.value)


def test_the_checker_doubts_each_wrong_premise():
    def breaking(permutation, pair, order=(1, 2)):
        return Breaking(np.array(order), [np.array(permutation)], [np.array([pair])], 3)

    given, swap = [[1, 2], [-1, -2]], [[1, 2], [2, 1]]
    right = breaking(swap, [1, 2])
    of = Formula.of
    assert "none" in doubt(of(given), of(given), broken=breaking([[1, 2]], [1, 2]))
    assert "order" in doubt(of(given), of(given), broken=breaking(swap, [1, 2], (1, -1)))
    assert "[1, -2]" in doubt(of([*given, [1, -2]]), of(given), broken=right)
    assert "[1]" in doubt(of([*given, [1], [-1, 2]]), of([*given, [1]]), broken=right)
    assert "helper" in doubt(of(given), of([*given, [4]]), broken=right)
    counted = of(given, atmost=[([1, 3], 1)])
    assert "at most" in doubt(counted, counted, broken=right)
    claim = Recovered(([1, 2, 3], 1), np.array([1]), np.array([1]))
    assert "allow 2" in doubt(of([], atmost=[claim.constraint]), of(given, variables=3), [claim])


def ends_in_time(code):
    """In a process of its own, as nothing else can end a kernel."""
    done = python(f"import signal; from lazysat import *; signal.alarm(60)\n{code}")
    assert done.returncode == 0, done


@pytest.mark.slow
def test_a_search_that_starts_again_with_nothing_to_do_ends():
    ends_in_time("""
from lazysat.engine.driver.engine import NO_LIMIT, Engine
engine = Engine(Options())
engine.state.count.conflicts = 5000
engine.budget = engine.budget_after(None)
assert engine.search_slice(NO_LIMIT)
""")


@pytest.mark.slow
@needs_faults
def test_the_shared_formula_that_never_returned_keeps_its_limit():
    path = str(FAULTS / "never-returns.knf")
    ends_in_time(f"assert Solver(read_dimacs({path!r}), time_limit=8).solve() is not False")


@pytest.mark.parametrize("case", ["too many", "just enough", "assumed", "two bounds"])
def test_a_long_constraint_takes_linear_time(case):
    n = 6000
    every, half = range(1, n + 1), [[v] for v in range(1, n // 2 + 1)]
    clauses = {"too many": [*half, [n]], "just enough": half}.get(case, [])
    atmost = [(every, n // 2)] + [(range(-n, 0), n // 2 - 1)] * (case == "two bounds")
    solver = Solver(Formula.of(clauses, atmost=atmost), conflict_limit=3, symmetry="none")
    answer = solver.solve([*range(1, n // 2 + 1), n] if case == "assumed" else [])
    assert answer is {"just enough": True, "two bounds": None}.get(case, False)
    assert solver._portfolio.search.engine.effort[1] < 300 * n


def test_a_long_constraint_with_a_proof_is_stopped_within_a_slice():
    n = 40_000
    formula = Formula.of([[v] for v in range(1, n // 2 + 1)], atmost=[(range(1, n + 1), n // 2)])
    solver = Solver(formula, with_proof=True, symmetry="none")
    solver.set_callback(lambda counts: counts["propagations"] > 0)
    assert solver.solve() is None


def test_constraints_that_come_one_by_one_agree_with_an_oracle():
    for seed in range(40):
        rng, atmost, units = random.Random(seed), [], []
        solver = Solver(mapping=Glide(2), with_proof=True)
        solver.extend_horizon(5)  # under a horizon they stay whole
        while solver.solve():
            units.append(signed(rng, [rng.randint(1, 10)]))
            atmost.append((signed(rng, rng.choices(range(1, 11), k=5)), rng.randint(1, 4)))
            solver.add_clause(units[-1])
            assert solver.solve() == is_satisfiable(
                spelled_out(Formula.of(units, atmost=atmost[:-1]))
            )
            solver.add_atmost(*atmost[-1])
        assert not is_satisfiable(spelled_out(Formula.of(units, atmost=atmost)))


def test_a_model_is_checked_against_many_constraints_without_a_call_for_each(monkeypatch):
    solver, rng, calls = Solver(), random.Random(0), itertools.count()
    array = np.array
    monkeypatch.setattr(np, "array", lambda *a, **k: (next(calls), array(*a, **k))[1])
    for _ in range(300):
        solver.add_atmost(rng.sample(range(1, 300), 5), 2)
        assert solver.solve()
    assert next(calls) < 300 * 40


@pytest.mark.slow
def test_a_range_that_doubles_with_each_step_does_not_hang_the_checker(tmp_path):
    steps = [f"{n} u 1 0 {n - 1} {n - 1} 0" for n in range(3, 60)]
    (tmp_path / "p").write_text("\n".join(["slrat 2", "g 3 4 0", *steps, "60 u 1 0 59 1 0\n"]))
    ends_in_time(f"assert 'line 60' in check_proof([[2], [1]], {str(tmp_path / 'p')!r}).reason")


def test_a_wrong_line_of_slrat_is_not_taken_for_lpr(tmp_path):
    (tmp_path / "p").write_text("slrat 2\nr 1 1 2 3 0 1 0\n")
    assert "allow 2" in check_proof([[-1, -2], [3]], tmp_path / "p").reason


def classes_by_brute_force(formula, shown):
    """Under all signed permutations that keep the clauses and the constraints."""
    n = formula.variables

    def key(to):
        def image(row):
            return tuple(sorted(to[x - 1] if x > 0 else -to[-x - 1] for x in row))

        rows = {(image(row), k) for row, k in formula.atmost}
        return {frozenset(image(c)) for c in formula}, rows, {abs(x) for x in image(shown)}

    signs = list(itertools.product((1, -1), repeat=n))
    every = (
        np.multiply(p, s).tolist() for p in itertools.permutations(range(1, n + 1)) for s in signs
    )
    own = key(range(1, n + 1))
    group = [to for to in every if key(to) == own]
    models = {tuple(m[v - 1] for v in shown) for m in brute_force(spelled_out(formula), n)}

    def least(model):
        return min(sorted(to[x - 1] if x > 0 else -to[-x - 1] for x in model) for to in group)

    order = len({tuple(to[v - 1] for v in shown) for to in group})
    return len({tuple(least(model)) for model in models}), order


def test_classes_with_twins_unused_variables_and_repeated_literals():
    orders = set()
    for seed in range(40):
        rng = random.Random(seed)
        clauses = [signed(rng, rng.sample(range(1, 6), 2)) for _ in range(rng.randrange(3))]
        signs = dict(enumerate(signed(rng, range(1, 6)), 1))
        row = [signs[v] for v in rng.choices(range(1, 6), k=5)]
        formula = Formula.of(
            clauses, variables=5, atmost=[(row, rng.randint(1, 3))] * (seed % 3 > 0)
        )
        shown = sorted(rng.sample(range(1, 6), rng.choice([3, 5, 5])))
        found = lazysat.enumerate(
            attrs.evolve(formula, projection=tuple(shown)), up_to_symmetry=True
        )
        assert (found.count, found.group["order"]) == classes_by_brute_force(formula, shown), seed
        orders.add(found.group["order"])
    assert len(orders) > 8


@pytest.mark.parametrize(
    ("formula", "count", "order"),
    [
        (Formula.of([[1, 2]], variables=3000), 2, math.factorial(2998) << 2999),
        (Formula.of([], atmost=[(range(1, 101), 50)]), 51, math.factorial(100)),
    ],
    ids=["unused", "one constraint"],
)
def test_classes_under_a_huge_group_of_twins(formula, count, order):
    found = lazysat.enumerate(formula, up_to_symmetry=True, time_limit=30)
    assert (found.count, found.complete, found.group["order"] == order) == (count, True, True)


def test_no_generator_of_the_group_is_cut_when_classes_are_counted(monkeypatch):
    monkeypatch.setattr("lazysat.groups.automorphisms._MOST_WORDS", 50)
    found = lazysat.enumerate(problem("ramsey:3,4,6"), up_to_symmetry=True, symmetry="detect")
    assert found.count == 15


def test_helpers_outside_the_projection_bring_a_warning_about_classes(tmp_path, caplog):
    (tmp_path / "f").write_text("c p show 1 2 3 0\np cnf 4 4\n-4 1 2 0\n4 -1 0\n4 -2 0\n3 4 0\n")
    assert lazysat.enumerate(read_dimacs(tmp_path / "f"), up_to_symmetry=True).count == 5
    assert "may hide symmetries" in caplog.text


@pytest.mark.parametrize(
    "options", [{"look_after": 0}, {"with_proof": True}, {"break_symmetry": True}]
)
def test_setup_looks_before_the_first_solve_and_leaves_room_for_more_clauses(options):
    clauses = list(problem("vdw:4,4,35").encode())
    solver = Solver(**options)
    assert solver.setup()["mapping"] == "none"
    solver.append_formula(clauses[1:])
    assert solver.setup()["mapping"] == "glide:1"
    solver.add_clause(clauses[0])
    assert solver.solve() is False
    assert solver.setup()["repeating_share"] > 0.95


def test_constraints_as_pysat_takes_them():
    solver = Solver(bootstrap_with=[[1, 2], [[1, 2, 3], 1], [3, 2]])
    assert list(solver.enum_models()) == [[-1, 2, -3]]
    solver = Solver([[1, 2]])
    assert solver.add_atmost([1, 3], -1, no_return=False) is False
    assert (solver.solve(), solver.nof_vars()) == (False, 3)
    assert lazysat.solve(Formula.of([], atmost=[([1], -2)]), verify=True).verified
    assert "g3" in lazysat.SolverNames.glucose3 and issubclass(lazysat.NoSuchSolverError, Exception)


@needs_faults
def test_the_defaults_lose_no_work_to_a_false_group_on_the_magic_square():
    runs = [lazysat.solve(FAULTS / "magic4.knf", symmetry=choice) for choice in ("auto", "none")]
    usual, plain = (sum(search.get("work", 0) for search in run.searches) for run in runs)
    assert runs[0].status == "SAT" and usual < 2 * plain
