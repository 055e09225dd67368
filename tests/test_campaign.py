"""`testing.campaign` reaches every search, and catches a fault that is planted in any of them."""

import random
import time

import attrs
import numpy as np
import pytest

from lazysat import InputError, Solver
from lazysat.analysis import analysis, constraints, larger_group
from lazysat.groups import group, mirror
from lazysat.portfolio import answer
from lazysat.portfolio.member import Relation
from lazysat.portfolio.members.symmetric_models import SymmetricModels
from lazysat.testing import campaign, searches
from lazysat.testing.cases import draw_case
from tests.engine.generators.test_lines import wide


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_each_search_answers_its_share(threads):
    counts = campaign(cases := 400 // threads, **{"threads": 2} if threads > 1 else {})
    assert min(counts["100 conflicts or more"], counts["SAT"]) > 0.75 * cases
    assert counts["UNSAT"] > 0.05 * cases
    if threads == 1:  # these runs repeat, so nothing is allowed for chance
        assert all(counts[name] >= share * cases for name, share in searches.SHARES.items())


def the_swap_moves_variable_0(patch):
    usual = mirror._usual_tables

    def tables(*arguments):
        first = usual(*arguments)[0]
        return [first, np.arange(len(first), dtype=np.int32) ^ 1]

    patch(mirror, "_usual_tables", tables)
    patch(mirror, "check_table", lambda *_: None)
    patch(group, "check_table", lambda *_: None)


def ranges_are_too_wide(patch):
    read = analysis.ranges_in

    def ranges_in(clauses, numbering, closed):
        ranges = read(clauses, numbering, closed)
        if not len(clauses):
            return ranges
        highest = np.maximum.reduceat(clauses.literals, clauses.offsets[:-1]) >> 1
        room = (numbering.size - highest) // numbering.stride
        return attrs.evolve(ranges, up=room) if numbering.glides and numbering.is_plain else ranges

    patch(analysis, "ranges_in", ranges_in)


def a_recovered_bound_is_too_low(patch):
    recover = constraints.recover_constraints

    def lowered(part):
        return attrs.evolve(part, constraint=(part.constraint[0], part.constraint[1] - 1))

    patch(constraints, "recover_constraints", lambda formula: [*map(lowered, recover(formula))])


def a_merged_formula_refutes(patch):
    patch(SymmetricModels, "relation", Relation.EQUISATISFIABLE)


def a_late_group_keeps_every_clause(patch):
    detect = larger_group.detected_group

    def detected(*arguments):
        found = detect(*arguments)
        return attrs.evolve(found, closed=np.ones_like(found.closed))

    patch(larger_group, "detected_group", detected)


def is_self_dual(case):
    return case.name.startswith("ramsey:4,4") and not case.later


def has_a_group_and_units(case):
    is_hard = case.name.startswith(("rectangles:8", "ramsey:4"))
    return is_hard and any(len(clause) == 1 for clause in case.later)


# Some faults show in one case of a thousand. To be quick, these draw only what can show them.
PLANTED = {
    the_swap_moves_variable_0: (is_self_dual, {"break_symmetry": True, "conflict_limit": 300}),
    ranges_are_too_wide: (bool, {}),
    a_recovered_bound_is_too_low: (bool, {"searches": "whole-constraints", "conflict_limit": 3000}),
    a_merged_formula_refutes: (bool, {}),
    a_late_group_keeps_every_clause: (
        has_a_group_and_units,
        # It shows in one of a hundred even of those, so begin shortly before one.
        {"searches": "breaking", "detect_after": 1, "conflict_limit": 5000, "first_seed": 95},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTED)
def test_a_planted_fault_is_caught_without_the_checker(plant, monkeypatch):
    can_show, options = PLANTED[plant]
    monkeypatch.setattr(answer, "vouch_for", lambda *_: None)
    monkeypatch.setattr(searches, "draw_case", satisfiable(searches.draw_case, can_show))
    plant(monkeypatch.setattr)
    with pytest.raises(AssertionError, match=r"a wrong UNSAT|none was given|UNSAT under an"):
        campaign(200, **options)


def satisfiable(draw, can_show):
    """A certificate would tell of the fault first."""

    def again(rng, writing):
        while not ((case := draw(rng, writing)).model and can_show(case)):
            pass
        return case

    return again


def test_the_watchdog_fails_a_hang(monkeypatch):
    monkeypatch.setattr(searches, "draw_case", lambda *_: time.sleep(60))
    with pytest.raises(AssertionError, match="seed 7 hangs"):
        campaign(3, first_seed=7, patience=0.2)


def test_its_lines_get_wide_generators():
    drawn = (draw_case(random.Random(seed), "declared") for seed in range(40))
    solvers = [Solver(case.formula) for case in drawn if case.name == "line"]
    assert len(solvers) > 1 and all(solver.solve() and wide(solver) for solver in solvers)


def test_a_few_cases_are_counted():
    assert campaign(6)["cases"] == 6
    with pytest.raises(InputError, match="whole number"):
        campaign(0)
