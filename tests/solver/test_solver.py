"""The library, as a user of PySAT would call it."""

import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from pysat.formula import CNF
from pysat.solvers import Solver as Oracle

import lazysat
from lazysat import InputError, LazysatError, Solver, problem, read_dimacs
from tests.support import DATA, MODES, random_options, repeating_formula, seeds, shared, signed

HARD = problem("vdw:4,8,146").encode()
literals = st.integers(1, 26).flatmap(lambda variable: st.sampled_from([variable, -variable]))


class BesidePysat(RuleBasedStateMachine):
    @initialize(rng=seeds)
    def start(self, rng):
        clauses, declared = repeating_formula(rng, 22, satisfiable=True)
        self.clauses = clauses[: len(clauses) * rng.choice([6, 9, 10]) // 10]
        self.ours = Solver(self.clauses, **random_options(rng, **declared))
        self.theirs = Oracle(name="m22", bootstrap_with=self.clauses)

    @rule(clause=st.lists(literals, min_size=2, max_size=4))
    def add(self, clause):
        self.clauses.append(clause)
        self.ours.add_clause(clause)
        self.theirs.add_clause(clause)

    @rule(phases=st.lists(literals, max_size=4))
    def set_phases(self, phases):
        self.ours.set_phases(phases)

    @rule(assumed=st.lists(literals, max_size=5), budget=st.sampled_from([-1, 1, 3]))
    def solve(self, assumed, budget):
        before = self.ours.accum_stats()["conflicts"]
        self.ours.conf_budget(budget)
        answer = self.ours.solve_limited(assumed)
        assert answer is self.ours.get_status()
        if answer is None:
            assert self.ours.accum_stats()["conflicts"] - before == budget
            return
        assert answer == self.theirs.solve(assumed)
        if answer:
            model = self.ours.get_model()
            assert list(map(abs, model)) == list(range(1, self.ours.nof_vars() + 1))
            assert self.theirs.solve(model + assumed)
        else:
            assert set(self.ours.get_core()) <= set(assumed)
            assert not self.theirs.solve(self.ours.get_core())

    @rule(assumed=st.lists(literals, max_size=4))
    def propagate(self, assumed):
        consistent, implied = self.ours.propagate(assumed)
        assert consistent or not self.theirs.solve(assumed)
        assert not consistent or not any(self.theirs.solve([*assumed, -x]) for x in implied)

    @rule(assumed=st.lists(literals, max_size=6))
    def enumerate_some(self, assumed):
        for _, model in zip(range(5), self.ours.enum_models(assumed), strict=False):
            assert self.theirs.solve(model + assumed)
            self.theirs.add_clause([-literal for literal in model])
        assert self.ours.solve(assumed) == self.theirs.solve(assumed)


BesidePysat.TestCase.settings = settings(stateful_step_count=25)
TestBesidePysat = BesidePysat.TestCase


@pytest.mark.parametrize("row", shared("cnf"))
@pytest.mark.slow
def test_each_shared_file_gets_its_answer_in_every_mode(row):
    formula = read_dimacs(DATA / "cnf" / row["file"])
    for options in MODES.values():
        assert Solver(formula, **options).solve() == (row["answer"] == "SAT")


def test_clauses_are_any_iterables_of_integers():
    forms = [(1, 2), iter([-1]), np.array([-2, 3]), [np.int8(-3), 5]]
    assert Solver(forms).solve([-5]) is False
    assert Solver(np.array([[1, 2], [-1, 2]])).solve([-2]) is False
    assert Solver(CNF(from_clauses=[[1], [-1, 2]])).solve([-2]) is False


@pytest.mark.parametrize("bad", [0, 1.5, 2.0, True, "3", None, np.float64(2), np.True_, 10**12])
def test_a_bad_literal_is_named_and_changes_nothing(bad):
    solver = Solver([[1]])
    for call in (solver.add_clause, solver.solve, lambda c: solver.append_formula([[-1], c])):
        with pytest.raises(InputError, match=str(bad)):
            call([7, bad])
    assert (solver.nof_vars(), solver.nof_clauses(), solver.solve()) == (1, 1, True)


def test_the_edge_cases_have_their_stated_answers():
    assert (solver := Solver()).solve()
    assert solver.get_model() == []
    assert solver.solve([4])
    assert solver.get_model() == [-1, -2, -3, 4]
    assert not solver.solve([2, 9, -2])
    assert sorted(solver.get_core()) == [-2, 2]
    assert solver.add_clause([], no_return=False) is False
    assert (solver.solve([1]), solver.get_core(), solver.get_model()) == (False, [], None)
    assert list(Solver().enum_models()) == [[]]


def test_phases_steer_the_model():
    solver = Solver([[1, 2, 3]])
    solver.set_phases([1, -2, 3, 4])
    assert solver.solve()
    assert solver.get_model() == [1, -2, 3, 4]


def test_a_wrong_option_is_named():
    with pytest.raises(InputError, match="did you mean 'mode'"):
        Solver(mod="lazy")
    with pytest.raises(InputError, match="one of lazy, eager, native"):
        Solver(mode="fast")
    with pytest.raises(InputError, match="seed must be an integer"):
        Solver(seed=-1)


def test_limits_and_callbacks_end_the_search():
    assert Solver(HARD, time_limit=0.1).solve() is None
    assert Solver(HARD, conflict_limit=50).solve() is None
    solver, seen = Solver(HARD), []
    solver.prop_budget(1000)
    assert solver.solve_limited() is None
    solver.set_callback(lambda counts: seen.append(counts["conflicts"]) or len(seen) == 3)
    assert solver.solve() is None
    assert seen == sorted(set(seen))
    assert solver.time_accum() > solver.time() > 0


def test_an_interrupt_from_another_thread_holds_until_cleared():
    solver = Solver(HARD)
    threading.Timer(0.2, solver.interrupt).start()
    assert solver.solve_limited(expect_interrupt=True) is None
    assert solver.solve_limited([1, 2, 3, 4, 5, 6, 7, 8]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([1, 2, 3, 4, 5, 6, 7, 8]) is False


def test_ctrl_c_raises_and_leaves_the_answers_right():
    solver, start = Solver(HARD), time.perf_counter()
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    assert time.perf_counter() - start < 20
    assert solver.get_status() is None
    rng = random.Random(0)
    with Oracle(name="m22", bootstrap_with=HARD) as oracle:
        for _ in range(10):
            assumed = signed(rng, rng.sample(range(40, 110), 30))
            assert solver.solve(assumed) == oracle.solve(assumed)
            assert not oracle.solve(solver.get_core())


def test_solvers_in_threads_do_not_disturb_each_other():
    def conflicts(seed):
        solver = Solver(problem("vdw:3,9,77").encode(), seed=seed, slice_work=5000)
        assert solver.solve() is False
        return solver.accum_stats()["conflicts"]

    with ThreadPoolExecutor(4) as listed:
        assert list(listed.map(conflicts, range(6))) == list(map(conflicts, range(6)))


def test_a_busy_or_deleted_solver_says_so():
    solver = Solver(HARD)
    solver.set_callback(lambda _: solver.delete())
    with pytest.raises(LazysatError, match="busy"):
        solver.solve()
    solver.delete()
    solver.delete()
    with pytest.raises(LazysatError, match="deleted"):
        solver.solve()


def test_every_public_name_exists():
    assert all(getattr(lazysat, name) for name in lazysat.__all__)


@pytest.mark.parametrize(
    "clauses", [[[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]], problem("pigeonhole:5,5").encode()]
)
def test_the_seed_breaks_ties_on_a_run_without_conflicts(clauses):
    def model(seed):
        solver = Solver(clauses, seed=seed)
        return solver.solve() and tuple(solver.get_model())

    assert len(set(map(model, range(12)))) >= 3
    assert model(5) == model(5)


def test_the_package_is_typed_and_newer_than_the_releases():
    assert Path(lazysat.__file__).with_name("py.typed").exists()
    assert lazysat.__version__ > "0.1.0"
