"""Lemmas from windows, in cases small enough for an oracle."""

import collections
import random

import pytest
from hypothesis import given, settings

from lazysat import Glide, Solver, check_proof, problem, solve
from lazysat.engine.store.arena import Tier
from tests.engine.test_soundness import learned_instances
from tests.support import is_satisfiable, move, not_implied, random_options, seeds, signed, variants

NUMBERS = {"3,5": 22, "3,6": 32, "3,7": 46, "4,4": 35, "3,3,3": 27}


def window_options(rng, **fixed):
    options = {"search": "weighted", "window_after": rng.choice([3, 10, 20]), "tracking": "bit"}
    options |= {"pattern_size": rng.choice([2, 3, 4]), "mode": rng.choice(["lazy", "eager"])}
    return random_options(rng, **options | fixed)


def near_the_number(rng, below):
    lengths, number = rng.choice(list(NUMBERS.items()))
    return problem(f"vdw:{lengths},{number - below}").encode()


@pytest.mark.parametrize("mode", variants(["lazy", "eager"]))
def test_a_lemma_holds_in_its_range_and_would_fail_in_one_more_place(mode):
    seen = collections.Counter()
    for seed in range(16):
        rng = random.Random(seed)
        formula = near_the_number(rng, rng.randint(1, 2))
        clauses, stride = list(formula), formula.mapping.stride
        with Solver(formula, **window_options(rng, mode=mode)) as solver:
            for _ in range(6):
                assumed = signed(rng, rng.sample(range(1, formula.variables + 1), 2))
                assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
                if (core := solver.get_core()) is not None:
                    assert set(core) <= set(assumed)
                    assert not not_implied(clauses, [[-x for x in core]])
            assert not not_implied(clauses, learned_instances(solver)), seed
            rows = [
                list(row)
                for held, row in solver._portfolio.search.learned()
                if held.tier == Tier.PINNED
            ]
            wider = [[move(x, stride) for x in row[-1]] for row in rows if row[-1]]
            inside = [clause for clause in wider if max(map(abs, clause)) <= formula.variables]
            seen.update(
                lemmas=solver.accum_stats()["lemmas"], gliding=sum(len(r) > 4 for r in rows)
            )
            seen.update(tight=len(not_implied(clauses, inside)))
    assert seen["lemmas"] >= 20 and seen["gliding"] >= 10 and seen["tight"] >= 3, seen


@pytest.mark.parametrize("mode", ["lazy", "eager"])
def test_a_refutation_that_rests_on_lemmas_has_a_proof(mode, tmp_path):
    lemmas = 0
    for seed in range(12):
        rng = random.Random(seed)
        formula = near_the_number(rng, -rng.randint(0, 4))
        with Solver(formula, with_proof=True, **window_options(rng, mode=mode)) as solver:
            assert solver.solve() is False
            solver.write_proof(tmp_path / "proof", rng.choice(["lrat", "slrat"]))
            lemmas += solver.accum_stats()["lemmas"]
        assert check_proof(formula, tmp_path / "proof"), seed
    assert lemmas >= 20


@settings(max_examples=25)
@given(seeds)
def test_a_stop_within_a_window_leaves_later_clauses_and_answers_right(rng):
    formula = near_the_number(rng, rng.randint(0, 2))
    clauses = list(formula)
    with Solver(formula, **window_options(rng)) as solver:
        for _ in range(4):
            solver.conf_budget(budget := rng.randint(1, 60))
            before, answer = solver.accum_stats()["conflicts"], solver.solve_limited()
            spent = solver.accum_stats()["conflicts"] - before
            assert spent == budget if answer is None else answer == is_satisfiable(clauses)
            clauses.append(signed(rng, rng.sample(range(1, formula.variables + 1), 3)))
            solver.add_clause(clauses[-1])
        assert solver.solve() == is_satisfiable(clauses)
        assert not not_implied(clauses, learned_instances(solver))


def test_plain_clauses_get_windows_which_save_conflicts():
    clauses, counts = list(problem("vdw:5,5,178").encode()), []
    for gliding in (True, False):
        with Solver(clauses, gliding=gliding) as solver:
            assert solver.solve() is False
            counts.append(solver.accum_stats())
    assert counts[0]["lemmas"] > 0 == counts[1]["lemmas"]
    assert 2 * counts[0]["conflicts"] < counts[1]["conflicts"]


@pytest.mark.parametrize("mode", ["lazy", "eager"])
@pytest.mark.parametrize("lengths", ["3,6", "3,7"])
def test_lemmas_stay_true_while_the_horizon_moves(lengths, mode, tmp_path):
    rng, last = random.Random(lengths), problem(f"vdw:{lengths},{NUMBERS[lengths]}")
    options = window_options(rng, mode=mode, window_after=3, pattern_size=4)
    with Solver(mapping=Glide(last.width), with_proof=True, **options) as solver:
        for template in last.templates():
            solver.add_repeating_clause(template)
        for n in range(last.n - 6, last.n + 1):
            instance = problem(f"vdw:{lengths},{n}")
            solver.extend_horizon(n, instance.symmetries())
            assert solver.solve() == (n < last.n)
            assert not not_implied(list(instance.encode()), learned_instances(solver))
        solver.write_proof(tmp_path / "proof", "lrat")
        assert check_proof(solver._portfolio.inputs.whole(), tmp_path / "proof")
        assert solver.accum_stats()["lemmas"]


@pytest.mark.slow
def test_generators_save_most_conflicts_on_a_dense_formula_in_the_activity_search():
    """Lazy takes about 250,000 as a mean over seeds, and native a million."""
    lazy, native = (
        solve("vdw:5,5,178", search="activity", mode=mode, conflict_limit=400_000).status
        for mode in ("lazy", "native")
    )
    assert (lazy, native) == ("UNSAT", "UNKNOWN")
