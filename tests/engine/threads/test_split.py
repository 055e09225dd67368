"""Two threads."""

import os
import signal
import time

import pytest
from hypothesis import given

from lazysat import Solver, check_proof, problem
from tests.cli.test_commands import HARD, start
from tests.support import is_satisfiable, lazysat, random_options, repeating_formula, seeds

POLICIES = ["first", "better", "scan"]


@pytest.mark.parametrize("split", POLICIES)
@given(rng=seeds)
def test_two_threads_give_the_answer_of_one(split, rng):
    clauses, declared = repeating_formula(rng, rng.randint(25, 60))
    options = random_options(rng, mode="lazy", threads=2, split=split, **declared)
    assert Solver(clauses, **options).solve() == is_satisfiable(clauses)


@pytest.mark.parametrize("split", POLICIES)
def test_what_the_second_thread_finds_ends_up_in_a_valid_proof(split, tmp_path):
    formula, counter = problem("vdw:3,9,77").encode(), "woken" if split == "scan" else "helped"
    watch = "auto" if split == "scan" else "all"
    for seed in range(1000):  # even on one core, the second thread gets its turn in some run
        solver = Solver(formula, threads=2, split=split, watch=watch, with_proof=True, seed=seed)
        assert solver.solve() is False
        solver.write_proof(tmp_path / "proof", "lrat")
        assert check_proof(formula, tmp_path / "proof")
        # Only the second thread's own search counts these.
        own = solver._portfolio.search.engine.team.helper
        if solver.accum_stats()[counter] and (
            own.work if split == "scan" else own.count.propagations
        ):
            return
    pytest.fail("nothing that the second thread found was ever used")


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
@pytest.mark.parametrize("split", POLICIES)
@pytest.mark.slow
def test_one_core_is_enough(split):
    def pin():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    assert lazysat("vdw:3,9,77", "--threads", 2, "--split", split, preexec_fn=pin).returncode == 20


@pytest.mark.slow
def test_ctrl_c_ends_both_threads():
    with start(HARD, "--threads", 2) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == 0
