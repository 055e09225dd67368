"""Which searches take part, what each is told to have done, and several threads."""

import collections
import json
import random
import threading

import pytest

import lazysat
from lazysat import Formula, InputError, Options, Solver, check_proof, problem
from lazysat.options import SEARCHES
from tests import support
from tests.solver.test_seams import ctrl_c_at
from tests.support import is_satisfiable, not_implied, signed, spelled_out, zarankiewicz

HARD = zarankiewicz(12, 46)


def table(found):
    return {row["name"]: row.get("left_out") or row["conflicts"] for row in found}


@pytest.mark.parametrize(
    ("name", "ones", "method"),
    [
        ("ordinary", 13, "search"),
        ("whole-constraints", 13, "images"),
        ("breaking", 13, "breaking"),
        ("symmetric-models", 12, "symmetric model"),
    ],
)
def test_one_search_alone_answers(name, ones, method):
    found = lazysat.solve(zarankiewicz(5, ones), searches=[name], verify=True)
    assert (found.status, found.answered_by) == ("SAT" if ones == 12 else "UNSAT", method)
    others = {reason for own, reason in table(found.searches).items() if own != name}
    assert others == {"the options leave it out"}


def test_the_ordinary_search_runs_if_none_is_left():
    found = lazysat.solve("vdw:3,4,18", searches="whole-constraints,breaking", symmetry="none")
    assert found.status == "UNSAT" and table(found.searches)["ordinary"] > 0
    assert table(found.searches)["whole-constraints"] == "no cardinality constraint is known"
    assert lazysat.solve("ramsey:3,3,6", searches=["symmetric-models"]).status == "UNSAT"
    solver = Solver(zarankiewicz(5, 12), searches=["breaking"])
    assert (
        solver.solve([1])
        and table(solver.setup()["searches"])["breaking"] == "there are assumptions"
    )


def test_main_is_what_the_mode_is_about_and_the_table_adds_up():
    for choice, count in ("main", 2), ("auto", len(SEARCHES)):
        found = lazysat.solve(HARD, searches=choice, conflict_limit=3000)
        ran = [row for row in found.searches if row.get("work")]
        assert len(ran) == count
        assert sum(row["conflicts"] for row in ran) == found.statistics["conflicts"] == 3000


def test_the_command_prints_the_table():
    text = support.lazysat("solve", "pigeonhole:6,5", "--searches", "main").stdout
    assert "c breaking          left out: the options leave it out" in text
    found = json.loads(support.lazysat("solve", "pigeonhole:6,5", "--json").stdout)
    assert [row["name"] for row in found["searches"]] == list(SEARCHES)


@pytest.mark.parametrize("choice", ["braking", ["main", "breaking"], [], 3, [3]])
def test_a_wrong_choice_is_named(choice):
    with pytest.raises(InputError, match="search"):
        Options(searches=choice)


def test_a_run_on_one_thread_repeats_however_it_is_sliced():
    first, second = (
        lazysat.solve(HARD, conflict_limit=3000, slice_work=work) for work in (5000, 3_000_000)
    )
    assert first.searches == second.searches


def test_phases_keep_the_group_of_a_formula_that_counts():
    solver = Solver(zarankiewicz(7, 22), conflict_limit=30_000)
    solver.set_phases([1])
    assert solver.solve() is False and solver.accum_stats()["images"]


def test_a_long_constraint_gets_no_counter():
    rng = random.Random(0)
    clauses = [rng.sample(range(1, 1001), 2) for _ in range(1500)]
    found = lazysat.solve(Formula.of(clauses, atmost=[(range(1, 1001), 700)]))
    assert found.status == "SAT" and found.statistics["propagations"] < 10_000


def test_threads_give_right_answers_cores_and_proofs(tmp_path):
    methods = collections.Counter()
    for seed in range(24):
        rng = random.Random(seed)
        formula = zarankiewicz(6, rng.choice([16, 17]))
        options = {"turn_conflicts": 2, "seed": seed, "threads": rng.choice([2, 4])}
        solver = Solver(formula, with_proof=True, proof_format="slrat", **options)
        answer = solver.solve()
        assert answer == (formula.atmost[0][1] == 20)
        methods[solver.setup()["answered_by"]] += 1
        if not answer:
            solver.write_proof(tmp_path / "proof", "slrat")
            assert check_proof(formula, tmp_path / "proof")
    assert len(methods) > 2
    formula = zarankiewicz(4, 9)
    solver, meaning = Solver(formula, turn_conflicts=1, threads=2), spelled_out(formula)
    for _ in range(30):
        assumed = signed(rng, rng.sample(range(1, 17), 5))
        assert solver.solve(assumed) == is_satisfiable(meaning + [[x] for x in assumed])
        assert solver.get_model() or not not_implied(meaning, [[-x for x in solver.get_core()]])


def test_threads_keep_the_limits_and_end_with_the_call():
    before = threading.active_count()
    found = lazysat.solve(HARD, threads=3, conflict_limit=5000)
    assert (found.status, found.statistics["conflicts"]) == ("UNKNOWN", 5000)
    assert lazysat.solve(HARD, threads=3, time_limit=0.2).status == "UNKNOWN"
    assert threading.active_count() == before


def test_a_callback_runs_on_the_callers_thread_and_may_read_or_fail():
    solver, callers = Solver(HARD, threads=2), set()

    def callback(counts):
        callers.add(threading.get_ident())
        if counts["conflicts"] > 2000:
            assert solver.generators() and solver.learned()
            raise KeyError

    solver.set_callback(callback)
    with pytest.raises(KeyError):
        solver.solve()
    solver.set_callback(None)
    assert callers == {threading.get_ident()} and solver.solve([1, 2, 13, 14]) is False


def test_ctrl_c_at_any_line_leaves_a_solver_with_threads_usable():
    rng, clauses = random.Random(0), problem("ramsey:3,5,13").encode()
    came = 0
    for _ in range(25):
        solver = Solver(clauses, threads=2, turn_conflicts=1)
        with ctrl_c_at(rng.randrange(4000)) as signals:
            solver.solve()
        came += bool(signals)
        assert solver.solve()
    assert came > 5


def test_the_ordinary_search_stands_in_for_a_refuting_member_that_cannot_serve():
    """Breaking takes no assumptions, and local search alone would never end."""
    solver = Solver(zarankiewicz(4, 10), searches="breaking,local", time_limit=20)
    assert solver.solve([1]) is False
