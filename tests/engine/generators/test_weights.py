"""Constraints and objectives with weights, against brute force and with every step checked."""

import collections
import itertools
import random

import pytest

from lazysat import Formula, Glide, InputError, Solver, Symmetry, check_proof, optimum, solve
from lazysat import enumerate as models_of
from lazysat.checker.standalone import first_fault
from lazysat.formats.dimacs_writer import write_verbatim
from lazysat.model.counter import encoded
from lazysat.options import Options
from lazysat.tasks.request import Request
from lazysat.tasks.results import OptimumResult
from lazysat.tasks.series import Series
from tests.engine.generators.test_horizon import unroll
from tests.support import is_satisfiable, random_options, signed


def terms(rng, n, most):
    """Some literals repeat, or meet their negation, and some weights are negative."""
    size, top = rng.randint(2, most), rng.choice([3, 50, 2**20, 2**57])
    literals = [rng.choice((v, -v)) for v in rng.choices(range(1, n + 1), k=size)]
    weights = [rng.choice((1, 1, -1)) * rng.randint(1, top) for _ in literals]
    return literals, [*weights[1:], rng.choice([weights[0], 2**60])]


def weight(literals, weights, true):
    return sum(w for x, w in zip(literals, weights, strict=True) if x in true)


def constraint(rng, n, most=7):
    literals, weights = terms(rng, n, most)
    samples = (weight(literals, weights, signed(rng, range(1, n + 1))) for _ in range(6))
    return literals, max(samples) - rng.randint(0, 1), weights


def models(constraints, n):
    every = map(set, itertools.product(*((v, -v) for v in range(1, n + 1))))
    return [true for true in every if all(weight(x, w, true) <= k for x, k, w in constraints)]


def repeating(rng, n):
    """A few that glide and have their mirror images, and some that do neither."""
    short, found = [constraint(rng, 5, 5) for _ in range(rng.randint(3, 6))], []
    for (literals, bound, weights), shift in itertools.product(short, range(n - 4)):
        for to in (lambda v, s=shift: v + s), (lambda v, s=shift: n + 1 - v - s):
            found.append(([to(abs(x)) * (x // abs(x)) for x in literals], bound, weights))
    return found + [constraint(rng, n) for _ in range(rng.randint(0, 2))]


def test_answers_and_proofs_agree_with_brute_force(tmp_path):
    seen, n = collections.Counter(), 10
    mirror = Symmetry.from_images({v: n + 1 - v for v in range(1, n + 1)})
    for seed in range(120):
        rng = random.Random(seed)
        given = repeating(rng, n) if seed % 2 else [constraint(rng, n) for _ in range(24)]
        declared = {"mapping": Glide(), "symmetries": [mirror]} if seed % 2 else {}
        formula, known = Formula.of([], variables=n, atmost=given, **declared), models(given, n)
        options = random_options(rng) | {"searches": "whole-constraints" if seed % 4 else "auto"}
        with Solver(formula, with_proof=True, **options | {"look_after": 0}) as solver:
            for _ in range(6):
                assumed = signed(rng, rng.sample(range(1, n + 1), 3))
                assert solver.solve(assumed) == any(true >= {*assumed} for true in known), seed
            assert solver.solve() == bool(known)
            seen.update({name: count > 0 for name, count in solver.accum_stats().items()})
            for form in () if known else ("slrat", "lrat"):
                solver.write_proof(tmp_path / form, form)
                assert check_proof(formula, tmp_path / form), seed
                write_verbatim(formula if form == "slrat" else encoded(formula), tmp_path / "f")
                assert first_fault(tmp_path / "f", tmp_path / form) is None, seed
                seen[form] += 1
    assert all(seen[name] >= 5 for name in ("conflicts", "moving", "images", "lrat")), +seen


def test_optima_agree_with_brute_force():
    for seed in range(60):
        rng, n = random.Random(seed), 10
        given, cost = [constraint(rng, n) for _ in range(rng.randint(1, 8))], terms(rng, n, 12)
        objective = dict(zip(*cost, strict=True))
        values = [weight(objective, objective.values(), true) for true in models(given, n)]
        formula = Formula.of([], variables=n, atmost=given, minimise=objective)
        options = rng.choice([{}, {"searches": "main"}, {"break_symmetry": True}])
        found = optimum(formula, check=True, verify=True, **options)
        assert (found.best, found.verified) == (min(values, default=None), True), seed


def test_the_encoding_has_the_same_models_and_grows_with_the_digits():
    for seed in range(40):
        given = [constraint(random.Random(seed), 6)]
        clauses = list(encoded(Formula.of([], variables=6, atmost=given)))
        every, known = models([], 6), models(given, 6)
        assert [true for true in every if is_satisfiable(clauses + [[x] for x in true])] == known
        assert len(clauses) < 61 * 2 * 6 * 13


def test_a_symmetry_must_keep_the_weights():
    formula = Formula.of([], atmost=[({1: 5, 2: 5, 3: 2**40, 4: 2**40}, 2**40 + 5)])
    found = models_of(formula, up_to_symmetry=True, symmetry="detect")
    assert (found.count, found.group["order"]) == (5, 4)
    with pytest.raises(InputError, match="does not map"):
        models_of(formula, up_to_symmetry=True, symmetry=[Symmetry([(1, 3)])])


def test_ranks_of_weights_take_few_rounds():
    rng, n, better = random.Random(1), 60, []
    clauses = [signed(rng, rng.sample(range(1, n + 1), 3)) for _ in range(3 * n)]
    formula = Formula.of(clauses, minimise={v: 2**v for v in range(1, n + 1)})
    least = []
    for variable in range(n, 0, -1):
        is_free = is_satisfiable(clauses + least + [[-variable]])
        least.append([-variable if is_free else variable])
    series = Series(Request(Options(searches="main")))
    found = series.run(OptimumResult(), formula, False, listen=better.append).result
    assert found.best == sum(2**x for (x,) in least if x > 0) and len(better) < 20


def test_a_second_thread_weighs_conflicts_among_constraints():
    rng, n = random.Random(0), 160
    clauses = [signed(rng, rng.sample(range(1, n + 1), 3)) for _ in range(4 * n)]
    formula = Formula.of(clauses, atmost=[constraint(rng, n) for _ in range(n // 4)])
    found = solve(formula, threads=2, split="better", searches="ordinary", check=True)
    assert found.statistics["conflicts"] > 50
    assert found.status == solve(formula).status


def test_a_sum_past_the_limit_is_refused_at_once():
    assert solve(Formula.of([], atleast=[({1: 2**61, 2: 2**61 - 1}, 2**62 - 1)])).model == [1, 2]
    assert solve(Formula.of([], atmost=[({1: 3, 2: 2}, 10**40)])).status == "SAT"
    with pytest.raises(InputError, match="limit"):
        Formula.of([], atmost=[({1: 2**61, 2: 2**61 + 1}, 5)])


def test_weights_hold_under_a_moving_horizon_and_lend_no_range():
    seen, width = collections.Counter(), 3
    for seed in range(12):
        rng, given = random.Random(seed), []
        rule = [signed(rng, rng.sample(range(1, 2 * width + 1), 3)) for _ in range(5)]
        with Solver(mapping=Glide(width), **random_options(rng)) as solver:
            for clause in rule:
                solver.add_repeating_clause(clause)
            for frames in 2, 3, 4:
                solver.extend_horizon(frames)
                given += [constraint(rng, n := frames * width) for _ in range(2)]
                solver.append_formula(Formula.of([], atmost=given[-2:]))
                clauses = unroll(rule, width, frames)
                known = [true for true in models(given, n) if all(true & {*c} for c in clauses)]
                for _ in range(8):
                    assumed = signed(rng, rng.sample(range(1, n + 1), 4))
                    answer = solver.solve(assumed)
                    assert answer == any(true >= {*assumed} for true in known), seed
                    seen[answer] += 1
                for clause in itertools.chain(solver.learned(), *solver.generators()):
                    assert all(true & {*clause} for true in known), seed
            seen["conflicts"] += solver.accum_stats()["conflicts"]
    assert min(seen[True], seen[False], seen["conflicts"]) > 10, seen
