"""Repeating clauses under a horizon that moves."""

import collections
import random

import pytest

from lazysat import Glide, InputError, Solver, Symmetry, check_proof
from tests.engine.test_soundness import learned_instances
from tests.support import is_satisfiable, move, not_implied, random_options, signed


def unroll(repeating, width, frames):
    moved = ([move(x, f * width) for x in clause] for clause in repeating for f in range(frames))
    return [clause for clause in moved if max(map(abs, clause)) <= width * frames]


def test_after_each_extension_every_instantiation_is_implied(tmp_path):
    seen = collections.Counter()
    for seed in range(80):
        rng = random.Random(seed)
        width = rng.randint(5, 9)

        def clause(frames, rng=rng, width=width):
            return signed(rng, rng.sample(range(1, frames * width + 1), rng.choice([3, 3, 3, 4])))

        repeating = [clause(2) for _ in range(int(width * rng.uniform(2.5, 4.5)))]
        swap = [Symmetry([(v, -v) for v in range(1, width * 12 + 1)])]
        if rng.random() < 0.3:
            repeating = [[sign * x for x in c] for c in repeating[::2] for sign in (1, -1)]
        fixed = [[x] for x in signed(rng, rng.sample(range(1, width + 1), 2))]
        with Solver(fixed, mapping=Glide(width), with_proof=True, **random_options(rng)) as solver:
            for item in repeating:
                solver.add_repeating_clause(item)
            for frames in range(1, 13):
                before = sum(map(len, solver.generators()))
                solver.extend_horizon(frames, [Symmetry(swap[0].cycles[: width * frames])])
                solver.propagate()
                seen["grew"] += sum(map(len, solver.generators())) > before
                whole = fixed + unroll(repeating, width, frames)
                assert not not_implied(whole, learned_instances(solver)), seed
                goal = [move(x, (frames - 1) * width) for x in (1, -2, 3)]
                assert solver.solve(goal) == is_satisfiable(whole + [[x] for x in goal]), seed
                if solver.get_core() == []:
                    solver.write_proof(tmp_path / "proof", "lrat")
                    assert check_proof(whole, tmp_path / "proof"), seed
                    seen["refuted"] += 1
                    break
                for extra in ([move(4, (frames - 1) * width)], clause(frames)):
                    fixed.append(extra)
                    solver.add_clause(extra)
                if rng.random() < 0.2:
                    repeating.append(clause(3))
                    solver.add_repeating_clause(repeating[-1])
    assert min(seen["grew"], seen["refuted"]) > 20, seen


def test_a_property_proved_so_far_glides_over_those_frames_and_no_further():
    """In each frame, a and b clash unless p is false; p is asserted for frames 0..5 only."""
    with Solver(mapping=Glide(4), kept_roots=0, symmetry="none", search="activity") as solver:
        solver.add_repeating_clause([-1, -2, -3, 4])
        solver.add_repeating_clause([-1, -2, -3, -4])
        solver.append_formula([])
        solver.extend_horizon(6)
        solver.solve()
        for frame in range(6):
            solver.add_clause([4 * frame + 1])
        assert not solver.solve([10, 11])
        (generator,) = solver.generators()
        assert generator.range == (2, 3)
        solver.extend_horizon(20)
        assert solver.solve([26, 27])
        assert solver.generators()[0].range == (2, 3)
        assert not solver.solve([25, 26, 27])
        assert len(solver.generators()[-1]) == 20


def test_the_horizon_needs_a_stride_and_never_shrinks():
    with pytest.raises(InputError, match="Glide"):
        Solver().add_repeating_clause([1])
    solver = Solver(mapping=Glide(2))
    solver.extend_horizon(3)
    with pytest.raises(InputError, match="from 3"):
        solver.extend_horizon(2)


def test_a_symmetric_bit_does_not_outlive_its_symmetry():
    gadget = [[1, 4, 2, 3], [1, 4, 2, -3], [1, 5, -2, 3], [1, 5, -2, -3]]
    clauses = [[move(x, by) for x in clause] for by in (0, 10, 15) for clause in gadget]
    swap = Symmetry([(1, 11), (2, 12), (3, 13), (4, 14), (5, 15), (16, 6)])
    solver = Solver(clauses, mapping=Glide(5), symmetry=[swap])
    assert not solver.solve([-1, -4, -2])
    assert not solver.solve([-1, -5, 2])
    solver.extend_horizon(5, [Symmetry([(3, -3), (11, 21)])])
    assert not solver.solve([-14, -15, -11])
    assert solver.solve([-14, -15, -21])
