"""Finding a group, and taking it apart."""

import itertools
import logging
import math
import random
import sys
import time

import numpy as np
import pytest
from hypothesis import given

from experiments.symmetric_files import parity, shuffled
from lazysat import Formula, Options, Solver, check_proof, problem
from lazysat.analysis.analysis import analyse
from lazysat.groups import elements
from lazysat.groups.matrices import column_swaps
from tests.solver.test_seams import python
from tests.support import group_formula, pigeonhole, seeds, signed


def order_of(clauses, **options):
    solver = Solver(clauses, **options)
    solver.propagate()
    return round(10 ** solver.setup()["group"]["log10_order"], 2)


@given(seeds)
def test_every_permutation_maps_the_closed_clauses_onto_themselves(rng):
    formula, declared = group_formula(rng)
    if rng.random() < 0.1:
        declared["symmetry"] = "detect"
    found = analyse(formula, Options(symmetry=declared["symmetry"], mapping="none"))
    if parts := found.group.parts:
        split = np.split(found.clauses.literals, found.clauses.offsets[1:-1])
        closed = list(itertools.compress(split, found.group.closed))
        swaps = [swap for matrix in parts.matrices for swap in column_swaps(matrix, 1)]
        for element in swaps + parts.flips + parts.others[:20]:
            table = elements.table_of(element, parts.size)
            images = {frozenset(table[clause].tolist()) for clause in closed}
            assert images == {frozenset(clause.tolist()) for clause in closed}


@pytest.mark.parametrize(
    ("spec", "order"),
    [
        ("pigeonhole:6,4", 720 * 24),
        ("ramsey:3,4,7", 5040),
        ("ramsey:3,3,6", 1440),
        ("schur:4,20", 24),
        ("vdw:3,3,3,20", 12),
        ("vdw:3,4,3,20", 4),
    ],
)
def test_the_usual_numberings_need_no_declaration(spec, order):
    formula = problem(spec).encode()
    for clauses in (formula, list(formula), [*formula, [-1], [-6]]):
        assert order_of(clauses) == pytest.approx(order, rel=1e-4)


def test_a_few_non_symmetric_clauses_leave_the_group_and_near_twins_do_not_join_it(tmp_path):
    assert order_of([*pigeonhole(8), [-1, -10], [3, -20, 7]]) > 1e10
    edges = [pair for pair in itertools.combinations(range(1, 41), 2) if pair[1] != pair[0] + 1]
    (tmp_path / "g").write_text("".join(f"{a} {b}\n" for a, b in edges))
    solver = Solver(list(problem(f"colouring:{tmp_path / 'g'},19").encode()), conflict_limit=500)
    assert (solver.solve(), solver.setup()["symmetric_share"]) == (False, 1)


def test_arbitrary_generators_become_two_matrices():
    formula = Formula.of(shuffled(pigeonhole(9), 1))
    parts = analyse(formula, Options(symmetry="detect")).group.parts
    assert sorted(matrix.shape for matrix in parts.matrices) == [(9, 10), (10, 9)]
    assert 10 ** parts.log10_order() == pytest.approx(math.factorial(9) * math.factorial(10))


def test_flips_in_echelon_form_make_parity_linear():
    solver = Solver(parity(40, 1), symmetry="detect", conflict_limit=100)
    assert solver.solve() is False
    assert 10 ** solver.setup()["group"]["log10_order"] >= 2**40


@pytest.mark.parametrize("seed", range(4))
def test_the_late_search_repeats_and_keeps_later_clauses_and_assumptions(seed, tmp_path):
    rng, clauses = random.Random(seed), shuffled(pigeonhole(11), seed)
    later = [signed(rng, rng.sample(range(1, 140), 3)) for _ in range(3)]

    def run(**options):
        solver = Solver(clauses, detect_after=50, with_proof=True, conflict_limit=30000, **options)
        solver.propagate()
        solver.append_formula(later)
        assert solver.solve([200]) is False
        assert solver.setup()["group"]["log10_order"] > 15
        solver.write_proof(tmp_path / "proof", "slrat")
        assert check_proof(clauses + later, tmp_path / "proof")
        return solver.accum_stats()["conflicts"]

    assert run() == run(slice_work=777)


@pytest.mark.parametrize("later", ["non-symmetric clauses", "the rest"])
def test_a_small_batch_after_an_easy_call_neither_hides_a_group_nor_is_left_out(later):
    clauses = sorted(shuffled(pigeonhole(11), 0), key=len)
    first, rest = clauses[:-12], clauses[-12:]
    if later == "non-symmetric clauses":
        first, rest = clauses, [[1, -20, 33], [-5, 71, 90], [8, 100, -64]]
    solver = Solver(first)
    solver.conf_budget(20000)
    assert solver.solve([1, -1]) is False
    solver.append_formula(rest)
    assert solver.solve_limited() is False


def test_a_stop_ends_the_search_for_the_group_and_loses_nothing():
    solver = Solver(shuffled(pigeonhole(25), 0), symmetry="detect")
    solver.set_callback(lambda _: True)
    start = time.perf_counter()
    assert (solver.solve(), solver._portfolio.setup().group) == (None, None)
    assert time.perf_counter() - start < 10
    solver.set_callback(None)
    assert solver.solve() is False


def test_without_the_extra_only_a_long_symmetric_run_says_so(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "igraph", None)
    caplog.set_level(logging.INFO, "lazysat")
    clauses, options = shuffled(pigeonhole(12), 0), {"detect_after": 1000}
    assert Solver(clauses, conflict_limit=3000, **options).solve() is None
    assert Solver(problem("vdw:4,6,73").encode(), **options).solve() is False
    assert not caplog.text
    assert Solver(clauses, conflict_limit=20000, **options).solve() is None
    assert caplog.text.count("pip install '.[symmetry]'") == 1


@pytest.mark.slow
def test_ctrl_c_within_igraph_is_a_keyboard_interrupt():
    done = python("""
import signal, lazysat
from lazysat.groups.choose import whole_group
formula = lazysat.Formula.of([[2 * v - 1, 2 * v] for v in range(1, 300)])
whole_group(formula), whole_group(formula)
signal.signal(signal.SIGALRM, signal.default_int_handler)
for delay in range(1, 16):
    try:
        signal.setitimer(signal.ITIMER_REAL, delay / 300)
        while True:
            whole_group(formula)
    except KeyboardInterrupt:
        print(end="+")
""")
    assert done.stdout == "+" * 15, done.stderr
