"""Generators over planted groups, which a few clauses break, against an oracle."""

import collections
import itertools
import random

import numpy as np
import pytest
from hypothesis import given

from lazysat import Formula, Glide, Solver, check_proof, problem
from lazysat.engine.groups.matching import _match
from lazysat.engine.store.group_state import Matching
from lazysat.jit import entry
from tests.engine.test_soundness import learned_instances
from tests.support import (
    MODES,
    group_formula,
    group_options,
    is_satisfiable,
    not_implied,
    seeds,
    signed,
    variants,
)


@pytest.mark.parametrize("mode", variants(MODES))
def test_answers_images_and_certificates_agree_with_an_oracle(mode, tmp_path):
    seen, proof = collections.Counter(), tmp_path / "proof"
    for seed in range(120 if mode == "lazy" else 40):
        rng = random.Random(seed)
        formula, declared = group_formula(rng)
        options = group_options(rng, **{"watch": "auto", **MODES[mode]}, **declared)
        clauses, variables = list(formula), range(1, formula.variables + 1)
        with Solver(formula, with_proof=True, **options) as solver:
            for turn in range(14):
                assumed = signed(rng, rng.sample(variables, rng.randint(0, 4)))
                answer = solver.solve(assumed)
                assert answer == is_satisfiable(clauses + [[x] for x in assumed]), seed
                if solver.get_core() == []:
                    break
                if turn > 5:
                    clauses.append(signed(rng, rng.sample(variables, rng.choice([1, 2, 2]))))
                    solver.add_clause(clauses[-1])
                    if not is_satisfiable(clauses):
                        continue
                assert not not_implied(clauses, learned_instances(solver)), seed
            if solver.solve() is False:
                for form in ("slrat", "lrat"):
                    solver.write_proof(proof, form)
                    assert check_proof(clauses, proof), (seed, form)
                    seen["image steps"] += " i " in proof.read_text()
            seen["groups"] += solver._portfolio.search.has_group
            seen["images"] += solver.accum_stats()["images"] > 0
    assert seen["groups"] > 25, seen
    assert min(seen["images"], seen["image steps"]) >= 5 or mode == "native", seen
    assert mode != "native" or not seen["images"]


@pytest.mark.parametrize("mode", variants(["lazy", "eager"]))
def test_no_image_rests_on_a_ban(mode):
    """The rooms suffice, so an image of what holds under one ban alone soon shows."""
    for seed in range(60):
        rng = random.Random(seed)
        whole = problem("pigeonhole:6,6").encode()
        seats = [6 * guest + room + 1 for guest, room in enumerate(rng.sample(range(6), 6))]
        banned = rng.sample(sorted(set(range(1, 37)) - set(seats)), 16)
        non_symmetric = [[-x] for x in banned[:12]] + [
            [-x, -rng.choice(seats)] for x in banned[12:]
        ]
        clauses = list(whole) + non_symmetric
        options = group_options(rng, mode=mode, symmetry=whole.symmetries)
        with Solver(clauses, **options) as solver:
            for _ in range(10):
                assumed = signed(rng, rng.sample(range(1, 37), 2))
                assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
            assert not not_implied(clauses, learned_instances(solver)), seed


@entry
def match(m: Matching, may_be_unit: bool) -> bool:
    return _match(m, may_be_unit)


@given(seeds)
def test_matching_finds_a_unit_or_false_permutation_wherever_there_is_one(rng):
    for _ in range(20):
        width, may_be_unit = rng.randint(2, 6), rng.random() < 0.8
        used = rng.sample(range(width), rng.randint(1, width))
        openness = [rng.choices([0, 1, 2], [3, 2, 4], k=width) for _ in range(width)]
        at, m = sorted(rng.sample(range(128), width)), Matching()  # they lie in two words
        for masks, wanted in ((m.false, 0), (m.unit, 1)):
            table = np.zeros((128, 128), bool)
            table[np.ix_(at, at)] = np.equal(openness, wanted)
            masks.assign(np.packbits(table, bitorder="little").view(np.int64))
        for by_column in (m.target, m.owner, m.parent):
            by_column.assign([0] * 128)
        columns = np.isin(range(128), [at[column] for column in used])
        for mask in (m.used, m.taken, m.seen, m.clearable):
            mask.assign(np.packbits(columns, bitorder="little").view(np.int64))
        m.words = 2
        ways = itertools.permutations(range(width), len(used))
        least = min(sum(openness[c][t] for c, t in zip(used, way, strict=True)) for way in ways)
        assert match(m, may_be_unit) == (least <= may_be_unit)
        if least <= may_be_unit:
            targets = {column: at.index(m.target[at[column]]) for column in used}
            assert len(set(targets.values())) == len(used)
            assert sum(openness[column][target] for column, target in targets.items()) == least


@pytest.mark.parametrize("holes", [12, 64, 80])
def test_the_pigeonhole_takes_a_conflict_a_hole(holes, tmp_path):
    formula = problem(f"pigeonhole:{holes + 1},{holes}").encode()
    solver = Solver(formula, with_proof=True, conflict_limit=2 * holes)
    assert solver.solve() is False
    assert (solver.e_clauses(), solver.accum_stats()["generators"] > 0) == ([], True)
    assert solver.accum_stats()["images"] < 1.5 * holes**2
    solver.write_proof(tmp_path / "proof", "slrat")
    assert check_proof(formula, tmp_path / "proof")


@pytest.mark.variant
def test_an_image_keeps_its_range_where_the_group_commutes_with_the_scale():
    formula = problem("schur:4,43").encode()
    learned = []
    for rng in map(random.Random, range(8)):  # about every second one meets such an image
        solver = Solver(formula)
        for _ in range(60):
            solver.solve([4 * number + rng.randint(1, 4) for number in rng.sample(range(9), 5)])
            learned += [pair for pair in solver._portfolio.search.learned() if pair[0].is_copy]
        if any(len(row) > 1 for _, row in learned):
            break
    assert any(item.is_copy and len(row) > 1 for item, row in learned)
    assert not not_implied(list(formula), [c for item, row in learned if item.is_copy for c in row])


def test_phases_overrule_the_first_decisions():
    solver = Solver(problem("pigeonhole:5,5").encode())
    model = [v if v in (5, 9, 13, 17, 21) else -v for v in range(1, 26)]
    solver.set_phases(model)
    assert (solver.solve(), solver.get_model()) == (True, model)


def test_a_horizon_ends_the_group():
    whole = problem("pigeonhole:5,5").encode()
    solver = Solver(Formula.of(whole), mapping=Glide(5), symmetry=whole.symmetries)
    assert not solver.solve([-1, -6, -11, -16, -21])
    solver.add_repeating_clause([-1, -7])
    solver.extend_horizon(5)
    clauses = list(whole) + [[-1 - 5 * i, -7 - 5 * i] for i in range(4)]
    for assumed in ([2, 6], [1, 7], [-2, -7, -12, -17, -22]):
        assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
    assert not not_implied(clauses, learned_instances(solver))
