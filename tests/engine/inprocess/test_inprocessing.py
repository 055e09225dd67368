"""Vivification, subsumption, elimination and local search, against an oracle."""

import collections
import random

from lazysat import Glide, Solver, check_proof, problem
from tests.engine.test_soundness import learned_instances
from tests.support import TINY, is_satisfiable, move, not_implied, random_options, signed


def circuit(rng, width, frames):
    """Gates and loose clauses that repeat in each frame, so that there is much to eliminate."""
    frame = []
    for output in range(width + 3, 2 * width + 1):
        a, b = signed(rng, rng.sample(range(1, output), 2))
        if rng.random() < 0.5:
            frame += [[-output, a], [-output, b], [output, -a, -b]]
        else:
            frame += [[-output, a, b], [-output, -a, -b], [output, -a, b], [output, a, -b]]
    frame += [signed(rng, rng.sample(range(1, 2 * width + 1), 4)) for _ in range(rng.randint(2, 9))]
    frame += [[*clause, rng.randint(1, width)] for clause in rng.sample(frame, 2)]
    return [[move(x, f * width) for x in clause] for clause in frame for f in range(frames - 1)]


def test_simplification_keeps_answers_models_ranges_and_proofs(tmp_path):
    seen = collections.Counter()
    for seed in range(90):
        rng = random.Random(seed)
        width, frames = rng.randint(7, 12), rng.randint(3, 8)
        clauses, n = circuit(rng, width, frames), width * frames
        fixed = TINY | {"search": "activity", "eliminate_interval": 1, "mapping": Glide(width)}
        with Solver(clauses, with_proof=True, **random_options(rng, **fixed)) as solver:
            for _ in range(25):
                assumed = signed(rng, rng.sample(range(1, n + 1), rng.randint(0, 6)))
                assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed])
                if solver.get_core() == []:
                    solver.write_proof(tmp_path / "proof", "lrat")
                    assert check_proof(clauses, tmp_path / "proof"), seed
                    seen["proofs"] += 1
                    break
                assert not not_implied(clauses, learned_instances(solver)), seed
                clauses.append(signed(rng, rng.sample(range(1, n + 1), rng.randint(1, 3))))
                solver.add_clause(clauses[-1])
            seen.update({name: count for name, count in solver.accum_stats().items() if count})
    assert all(
        seen[name] > 20 for name in ("eliminated", "subsumed", "vivified", "walks", "proofs")
    ), seen


def test_lazy_mode_eliminates_whole_chains():
    eliminated = 0
    for seed in range(30):
        rng = random.Random(seed)
        solver = Solver(
            circuit(rng, 12, 8), mapping=Glide(12), eliminate_interval=1, search="activity"
        )
        solver.solve()
        s = solver._portfolio.search.engine.state
        gone = s.elimination.gone.array[1:].reshape(-1, 12)
        open_ = s.order.occurs.array[1:].reshape(-1, 12).astype(bool)
        roots = abs(
            solver._portfolio.search.numbering.outer(s.trail.literals.array[: s.roots.settled])
        )
        open_.flat[roots - 1] = False
        assert not (gone.any(axis=0) & open_.any(axis=0)).any()
        eliminated += gone.sum()
    assert eliminated > 50


def test_local_search_wins_a_pythagorean_formula():
    formula = problem("pythagorean:5800").encode()
    assert Solver(formula, conflict_limit=40_000).solve()
    assert (
        Solver(formula, conflict_limit=40_000, rephase_interval=0, mode_interval=0).solve() is None
    )


def test_the_first_walk_goes_on_while_it_gains():
    formula = problem("pythagorean:5600").encode()
    solved = [Solver(formula, seed=seed, conflict_limit=3000).solve() for seed in range(8)]
    assert solved.count(True) >= 6
