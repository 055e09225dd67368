"""The option `check`: the checker sees each step, with its range, on satisfiable formulas too."""

import random

import attrs
import numpy as np
import pytest

from lazysat import Formula, Glide, InputError, LazysatError, Solver, problem, solve
from lazysat.analysis import analysis
from lazysat.errors import FaultError
from lazysat.proof import every_step, write
from lazysat.testing.cases import precoloured
from tests.support import signed, variants


def test_a_root_that_a_binary_clause_removes_justifies_nothing():
    clauses = [[-1]]
    for copy in range(6):
        r, a, o, u, w = range(5 * copy + 1, 5 * copy + 6)
        clauses += [[r, -a, o], [-r, -o], [-u, -o, -a, r, w], [-u, -o, -w]]
    for mode in ("lazy", "eager"):
        solver = Solver(clauses, mode=mode, symmetry="detect", look_after=0)
        assert [solver.solve(), solver.solve([2, 4]), solver.solve([7, 9])] == [True, False, True]


@pytest.mark.parametrize("mode", variants(["lazy", "eager"]))
def test_every_step_holds_where_units_spoil_the_group(mode):
    images = 0
    for seed in range(60):
        formula = precoloured(random.Random(f"{mode} {seed}")).formula
        formula = formula if seed % 2 else Formula.of(formula)
        with Solver(formula, mode=mode, check=True, look_after=0, searches="main") as solver:
            assert solver.solve()
            images += solver.accum_stats()["images"] > 0
    assert images > 40


def planted(monkeypatch, **changes):
    read = analysis.ranges_in

    def ranges_in(*arguments):
        ranges = read(*arguments)
        return attrs.evolve(ranges, **{key: change(ranges) for key, change in changes.items()})

    monkeypatch.setattr(analysis, "ranges_in", ranges_in)


def test_a_range_that_is_one_too_wide_is_named(monkeypatch):
    planted(monkeypatch, up=lambda ranges: ranges.up + 1)
    solver = Solver(Formula.of([[1, 2], [2, 3]], variables=9), mapping=Glide(1), check=True)
    with pytest.raises(FaultError, match=r"the clause \[1, 2\] has the range 3, where 2 holds"):
        solver.solve()
    with pytest.raises(LazysatError, match="cannot go on"):
        solver.solve()


def test_a_symmetric_bit_that_does_not_hold_is_named(monkeypatch):
    planted(monkeypatch, symmetric=lambda ranges: np.ones_like(ranges.symmetric))
    formula = problem("vdw:3,4,17").encode()
    spoilt = Formula.of([*formula, [1, 2]], symmetries=formula.symmetries)
    with pytest.raises(FaultError, match=r"the clause \[1, 2\] has the symmetric range 1, where 0"):
        Solver(spoilt, check=True).solve()


def test_each_record_is_checked_once_while_nothing_moves(monkeypatch):
    check, seen = every_step.check_every_step, []

    def counting(log, premises, group, first, claims):
        seen.extend(range(first, first + len(claims)))
        check(log, premises, group, first, claims)

    monkeypatch.setattr(every_step, "check_every_step", counting)
    rng, solver = random.Random(0), Solver(problem("vdw:4,4,34").encode(), check=True)
    for _ in range(20):
        solver.solve(signed(rng, rng.sample(range(1, 35), 3)))
    assert seen == list(range(1, len(seen) + 1)) and len(seen) > solver.nof_clauses() + 100


def test_images_of_an_earlier_horizon_are_derived_from_the_input(monkeypatch):
    expanded, calls = write.Replay.expanded, []
    monkeypatch.setattr(write.Replay, "expanded", lambda *a: calls.append(a) or expanded(*a))
    family = problem("vdw:3,4,17")
    solver = Solver(mapping=Glide(1), check=True)
    for template in family.templates():
        solver.add_repeating_clause(template)
    solver.extend_horizon(17, family.symmetries())
    assert solver.solve() and solver.accum_stats()["images"] and not calls
    solver.extend_horizon(18)
    assert solver.solve() is False and calls


def test_workers_are_refused():
    with pytest.raises(InputError, match="use verify"):
        solve("vdw:3,4,18", check=True, workers=1)
