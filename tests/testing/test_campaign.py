"""`testing.campaign` reaches every search, and catches a fault that is planted in any of them."""

import random
import time

import attrs
import numpy as np
import pytest

from lazysat import InputError, Solver
from lazysat.analysis import analysis, constraints, larger_group
from lazysat.groups import group, mirror
from lazysat.model.weights import is_weighted
from lazysat.portfolio import reanalysis
from lazysat.portfolio.member import Relation
from lazysat.portfolio.members.symmetric_models import SymmetricModels
from lazysat.testing import campaign, searches
from lazysat.testing.cases import draw_case
from lazysat.testing.oracle import holds
from tests.engine.generators.test_lines import wide


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_each_search_answers_its_share(threads):
    counts = campaign(cases := 300 // threads, **{"threads": 2} if threads > 1 else {})
    assert min(counts["100 conflicts or more"], counts["SAT"]) > 0.75 * cases
    assert counts["UNSAT"] > 0.05 * cases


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
    patch(reanalysis, "_WORK_A_LITERAL", 0)  # so that easy formulas get a late group too


# Each with the options under which its search takes part.
PLANTED = {
    the_swap_moves_variable_0: {"break_symmetry": True},
    ranges_are_too_wide: {},
    a_recovered_bound_is_too_low: {"searches": "whole-constraints"},
    a_merged_formula_refutes: {"searches": "symmetric-models"},
    a_late_group_keeps_every_clause: {"searches": "main", "detect_after": 1, "guess_layout": False},
}


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTED)
def test_a_planted_fault_is_caught(plant, monkeypatch):
    plant(monkeypatch.setattr)
    with pytest.raises(AssertionError, match=r"fault of its own|a wrong UNSAT"):
        campaign(200, **PLANTED[plant], conflict_limit=3000)


def test_the_watchdog_fails_a_hang(monkeypatch):
    monkeypatch.setattr(searches, "draw_case", lambda *_: time.sleep(60))
    with pytest.raises(AssertionError, match="seed 7 hangs"):
        campaign(3, first_seed=7, patience=0.2)


def test_its_lines_get_wide_generators():
    drawn = (draw_case(random.Random(seed), "declared") for seed in range(80))
    solvers = [Solver(case.formula) for case in drawn if case.name == "line"]
    assert len(solvers) > 1 and all(solver.solve() and wide(solver) for solver in solvers)


def test_its_cases_with_weights_have_their_models():
    drawn = (draw_case(random.Random(seed), "declared") for seed in range(80))
    cases = [case for case in drawn if case.name == "weighted"]
    assert len(cases) > 1 and all(any(map(is_weighted, case.formula.atmost)) for case in cases)
    assert all(holds(case.formula.atmost, case.model) for case in cases)


def test_a_few_cases_are_counted():
    assert campaign(6)["cases"] == 6
    with pytest.raises(InputError, match="whole number"):
        campaign(0)
