"""Watching and scanning instantiations, against copying them all."""

import random

import pytest
from hypothesis import given

from lazysat import Glide, Scale, Solver
from lazysat.engine.generators.scan import scan_parked
from lazysat.engine.store.state import PARKED_WORDS, State
from lazysat.engine.store.trail import branch
from lazysat.jit import Int32, Span, entry, span
from tests.support import TINY, move, repeating_formula, seeds, signed, variants


def fixpoint(clauses, literals):
    """The literals that unit propagation sets, or None at a conflict."""
    true = set(literals)
    while not any(-literal in true for literal in true):
        open_ = [{x for x in c if -x not in true} for c in clauses if true.isdisjoint(c)]
        if not all(open_):
            return None
        if not (units := {x for c in open_ if len(c) == 1 for x in c}):
            return true
        true |= units
    return None


def root_literals(solver):
    search = solver._portfolio.search
    search.load()
    return search.numbering.outer_list(search.engine.state.trail.literals.array)


@pytest.mark.parametrize("generators_first", [None, False, True])
@given(rng=seeds)
def test_watching_reaches_the_fixpoint_of_copying(generators_first, rng):
    n = rng.randint(16, 36)
    clauses, declared = repeating_formula(rng, n, satisfiable=True)
    options = {"watch": "all", "generators_first": generators_first, **rng.choice([{}, TINY])}
    with Solver(clauses, **options, **declared) as solver:
        for _ in range(6):
            solver.solve(signed(rng, rng.sample(range(1, n + 1), 2)))
        assert solver.propagate()[0]
        copies = clauses + [c for generator in solver.generators() for c in generator]
        copies += [
            row.literals for item, row in solver._portfolio.search.learned() if not item.form
        ]
        roots = root_literals(solver)
        assert fixpoint(copies, roots) == set(roots)
        for _ in range(10):
            assumed = signed(rng, rng.sample(range(1, n + 1), rng.randint(1, 5)))
            consistent, literals = solver.propagate(assumed)
            assert ({*literals, *roots} if consistent else None) == fixpoint(
                copies, assumed + roots
            )


@entry
def scan_under(s: State, literals: Span[Int32]) -> None:
    for literal in literals:
        if not s.trail.values[literal]:
            branch(s, literal)
    s.schedule.full_scan = True
    scan_parked(s)


@pytest.mark.parametrize(
    "kind", variants(["stride", "static", "scale", "long"], ["stride", "static", "scale"])
)
def test_the_scan_finds_what_a_plain_loop_finds(kind):
    found = beyond_one_word = 0
    for seed in range(12):
        rng = random.Random(seed)
        n, stride = rng.randint(150, 330), rng.choice([1, 2]) if kind == "stride" else 1
        templates = [signed(rng, rng.sample(range(1, 13), rng.randint(3, 6))) for _ in range(12)]
        n *= 3 if kind == "long" else 1  # more than one vector
        if kind == "scale":
            n *= 4
            clauses = [[x * i for x in c] for c in templates for i in range(1, n // 12 + 1)]
        else:
            clauses = [[move(x, i) for x in c] for c in templates for i in range(0, n - 12, stride)]
        mapping = Scale() if kind == "scale" else Glide(stride)
        if kind == "static":
            clauses = [[*c, n + 1] if len(c) == 3 else c for c in clauses]
            mapping = Glide(chains=[range(1, n + 1)])
        scanned = {"generator_size": 60, "line_length": 0, "watch_size": 1}
        with Solver(
            clauses, mapping=mapping, generator_life=10**6, search="activity", **scanned
        ) as solver:
            for _ in range(60):
                middle = 1 if kind == "scale" else rng.randint(1, n - 30)
                solver.solve([-n - 1, *signed(rng, rng.sample(range(middle, middle + 14), 6))])
            solver.propagate()
            search, s = solver._portfolio.search, solver._portfolio.search.engine.state
            parked = [g for g in solver.generators() if g.parked]
            chosen = signed(rng, rng.sample(range(1, n + 2), n * 3 // 4))
            scan_under(s, span(search.numbering.inner(chosen), "int32"))
            true = set(search.numbering.outer_list(s.trail.literals.array))
            expected = [
                (number, index)
                for number, generator in enumerate(parked)
                for index, clause in enumerate(generator)
                if true.isdisjoint(clause) and sum(-x not in true for x in clause) <= 1
            ]
            records = sorted(
                {g for bucket in s.generators.buckets for g in bucket.parked.array[::PARKED_WORDS]}
            )
            woken = [
                (records.index(r & 0xFFFFFFFF), r >> 32) for r in s.watches.pending.array.tolist()
            ]
            assert sorted(woken) == expected
            found += len(expected)
            beyond_one_word += sum(
                index >= (256 if kind == "long" else 64) for _, index in expected
            )
    assert found > 50
    assert beyond_one_word > 5
