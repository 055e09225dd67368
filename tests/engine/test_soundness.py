"""The one invariant, and the answers, against brute force and another solver."""

import collections
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazysat import Formula, Glide, Scale, Solver, problem
from lazysat.testing import check_sound, formulas
from tests.support import (
    MODES,
    TINY,
    brute_force,
    not_implied,
    random_options,
    repeating_formula,
    seeds,
    signed,
    variants,
)


def learned_instances(solver):
    """Every instantiation of every learned record, even one that the mode does not use."""
    with solver._updating() as portfolio:
        return [
            clause
            for search in portfolio.implied_searches()
            for _, row in search.learned()
            for clause in row
        ]


@pytest.mark.parametrize("search", ["activity", "weighted"])
@pytest.mark.parametrize("mode", variants(MODES, ["lazy", "eager"]))
@given(rng=seeds)
def test_the_models_are_those_of_brute_force(mode, search, rng):
    n = rng.randint(6, 11)
    clauses, declared = repeating_formula(rng, n)
    options = random_options(rng, search=search, **{"watch": "auto", **MODES[mode]}, **declared)
    options["check"] = False  # the models say it all, and a check after each would take long
    with Solver(Formula.of(clauses, variables=n + 1), **options) as solver:
        models = list(map(tuple, solver.enum_models()))
    assert sorted(models) == sorted(brute_force(clauses, n + 1))


@pytest.mark.parametrize("kinds", [(), ("map",), ("glide", "scale"), ("map", "symmetric", "count")])
@given(data=st.data(), rng=seeds)
def test_all_that_is_derived_is_implied(kinds, data, rng):
    check_sound(data.draw(formulas(*kinds)), **random_options(rng))


@pytest.mark.variant
@given(seeds)
def test_the_same_holds_on_larger_formulas(rng):
    clauses, declared = repeating_formula(rng, rng.randint(25, 50))
    check_sound(clauses, **random_options(rng, **declared))


@pytest.mark.parametrize("mode", variants(["lazy", "eager"]))
def test_every_instantiation_and_e_clause_is_implied(mode):
    seen = collections.Counter()
    for seed in range(120):
        rng = random.Random(seed)
        n = rng.randint(16, 48)
        clauses, declared = repeating_formula(rng, n, satisfiable=True)
        with Solver(clauses, **random_options(rng, mode=mode, **declared)) as solver:
            for _ in range(8):
                solver.solve(signed(rng, rng.sample(range(1, n + 1), rng.randint(0, 4))))
            assert not not_implied(clauses, learned_instances(solver)), seed
            assert not not_implied(clauses, solver.e_clauses()), seed
            for generator in solver.generators():
                kind = "shifted" if generator.base is not None else "image"
                seen[kind + " and shifted" * (kind == "image" and len(generator) > 1)] += 1
                seen["scaled"] += isinstance(declared["mapping"], Scale) and len(generator) > 1
            seen.update({name: n for name, n in solver.accum_stats().items() if n})
    wanted = ["e_propagations", "images", "moving", "reductions", "compactions", "restarts"]
    wanted += (
        ["e_clauses"]
        if mode == "eager"
        else ["shifted", "image", "image and shifted", "scaled", "woken"]
    )
    assert all(seen[name] >= 10 for name in wanted), seen


@pytest.mark.parametrize("options", [{}, TINY, {"narrowing": True}, {"kept_roots": 0}])
def test_ranges_stay_sound_on_a_hard_formula_with_non_symmetric_units(options):
    """Root literals that hold in one place only are where a lost meet shows first."""
    counts = collections.Counter()
    for seed in range(12):
        rng = random.Random(seed)
        whole = list(problem("vdw:4,4,33").encode())
        with Solver(whole, seed=seed) as finder:
            assert finder.solve()
            clauses = whole + [[literal] for literal in rng.sample(finder.get_model(), 3)]
        with Solver(clauses, mapping=Glide(1), search="activity", **options) as solver:
            for _ in range(20):
                solver.solve(signed(rng, rng.sample(range(1, 34), 2)))
            counts.update(solver.accum_stats())
            assert not not_implied(clauses, learned_instances(solver))
    assert counts["moving"] >= 40, counts


@pytest.mark.parametrize("narrowing", [False, True])
def test_a_non_symmetric_binary_clause_shortens_no_generator(narrowing):
    """Minimisation by binary clauses must skip one that holds in one place, or meet its range."""
    whole = list(problem("vdw:4,4,30").encode())
    options = {"mapping": Glide(1), "search": "activity", "narrowing": narrowing}
    moved = 0
    for seed in range(40):
        rng = random.Random(seed)
        with Solver(whole, seed=seed) as finder:
            assert finder.solve()
            model = finder.get_model()
        pairs = (rng.sample(model, 2) for _ in range(12))
        clauses = whole + [[true, rng.choice([1, -1]) * other] for true, other in pairs]
        with Solver(clauses, **options) as solver:
            for _ in range(20):
                solver.solve(signed(rng, rng.sample(range(1, 31), 2)))
            moved += solver.accum_stats()["moving"] > 0
            assert not not_implied(clauses, learned_instances(solver)), seed
    assert moved > 30


@given(seeds)
def test_clauses_from_the_non_symmetric_file_take_part_in_no_mapping(rng):
    n = rng.randint(7, 11)
    clauses, declared = repeating_formula(rng, n, satisfiable=True)
    extra = [signed(rng, rng.sample(range(1, n + 2), rng.randint(1, 3))) for _ in range(3)]
    options = random_options(rng, tracking=rng.choice(["bit", "activation"]), **declared)
    with Solver(Formula.of(clauses, variables=n + 1), non_symmetric=extra, **options) as solver:
        models = set(map(tuple, solver.enum_models()))
    assert models == brute_force(clauses + extra, n + 1)
    check_sound(clauses, non_symmetric=extra, **options)


def test_the_same_seed_gives_the_same_run_however_it_is_sliced():
    def run(**options):
        with Solver(problem("vdw:4,5,54").encode(), search="activity", **options) as solver:
            assert solver.solve()
            return solver.get_model(), solver.accum_stats()["propagations"]

    assert run(seed=3) == run(seed=3, slice_work=100) != run(seed=4)
