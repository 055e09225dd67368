"""Admission by measured worth, and what the statistics say of it."""

import pytest

from experiments.natural_problems import labelling, packing
from lazysat import Solver, problem, solve
from tests.support import ROOT

MAIN = {"searches": "main", "verify": False, "conflict_limit": 6000}
FATES = "admitted", "no_range", "too_long", "not_admitted"


def test_long_clauses_are_admitted_where_they_pay_and_not_where_they_do_not():
    paying = solve(packing((1, 5), 8, 150), **MAIN).statistics
    dense = solve("vdw:3,11,114", window_after=0, **MAIN).statistics
    assert paying["admitted_share"] > 0.5 > dense["admitted_share"]
    assert paying["scans"] > 2 * dense["scans"] and dense["not_admitted"] > 1000


def test_a_use_that_is_worth_nothing_admits_only_the_watched():
    with Solver(packing((1, 6), 7, 150), use_worth=0, searches="main", look_after=0) as solver:
        solver.conf_budget(3000)
        solver.solve_limited()
        assert solver.accum_stats()["not_admitted"] > 1000
        assert sum(g.parked for g in solver.generators()) < 50


@pytest.mark.parametrize("size", [6, 60])
def test_a_given_size_overrules_the_measure(size):
    counts = solve("vdw:3,9,77", generator_size=size, window_after=0, **MAIN).statistics
    assert counts["not_admitted"] == 0 < counts["admitted"]
    assert (counts["too_long"] > 0) == (size == 6)
    assert 0 <= counts["conflicts"] - sum(counts[name] for name in FATES) <= 1
    assert counts["admitted_share"] == counts["admitted"] / sum(counts[name] for name in FATES)


def test_the_size_acts_under_a_table_and_native_builds_none():
    formula = problem(f"{ROOT}/experiments/own/copies.py:random_parts,8,110,3").encode()
    short, long = (solve(formula, generator_size=n, symmetry="none", **MAIN) for n in (4, 30))
    assert long.statistics["generators"] > 2 * short.statistics["generators"]
    with Solver(formula, mode="native", symmetry="none", look_after=0) as native:
        assert native.solve() is False is (long.status == "SAT")
        assert native._portfolio.search.numbering.table is None
        assert native.accum_stats()["conflicts"] > 3 * long.statistics["conflicts"]


@pytest.mark.parametrize(("labels", "positions"), [(15, 100), (22, 40)])
def test_a_labelling_glides_by_its_positions(labels, positions):
    assert (
        solve(labelling((1, 4), labels, positions), conflict_limit=1).mapping == f"glide:{labels}"
    )
