"""`testing.campaign` reaches every search, and catches a fault that is planted in any of them."""

import time

import attrs
import numpy as np
import pytest

from lazysat import InputError
from lazysat.mappings import counting, larger_group, structure, symmetry
from lazysat.session import group_sides, session, side
from lazysat.testing import campaign, searches


@pytest.mark.slow
def test_each_search_answers_its_share():
    counts = campaign(400)
    assert counts["100 conflicts or more"] > 300 and counts["SAT"] > 300 and counts["UNSAT"] > 20


def the_swap_moves_variable_0(patch):
    usual = symmetry._usual_tables

    def tables(*arguments):
        mirror = usual(*arguments)[0]
        return [mirror, np.arange(len(mirror), dtype=np.int32) ^ 1]

    patch(symmetry, "_usual_tables", tables)
    patch(symmetry, "check_table", lambda *_: None)


def ranges_are_too_wide(patch):
    read = structure.ranges_in

    def ranges_in(clauses, numbering, closed):
        ranges = read(clauses, numbering, closed)
        highest = np.maximum.reduceat(clauses.literals, clauses.offsets[:-1]) >> 1
        room = (numbering.size - highest) // numbering.stride
        return attrs.evolve(ranges, up=room) if numbering.glides and numbering.is_plain else ranges

    patch(structure, "ranges_in", ranges_in)


def a_recovered_bound_is_too_low(patch):
    recover = counting.recover_constraints

    def lowered(part):
        return attrs.evolve(part, constraint=(part.constraint[0], part.constraint[1] - 1))

    patch(counting, "recover_constraints", lambda formula: [*map(lowered, recover(formula))])


def a_merged_formula_refutes(patch):
    def step(self, *arguments):
        self._trying = self._trying or self._take_next()
        return side.Side.step(self, *arguments)

    patch(group_sides.SymmetricModelSide, "step", step)


def a_late_group_keeps_every_clause(patch):
    detect = larger_group.detected_symmetries

    def detected(*arguments):
        found = detect(*arguments)
        return attrs.evolve(found, closed=np.ones_like(found.closed))

    patch(larger_group, "detected_symmetries", detected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "plant",
    [
        the_swap_moves_variable_0,
        ranges_are_too_wide,
        a_recovered_bound_is_too_low,
        a_merged_formula_refutes,
        a_late_group_keeps_every_clause,
    ],
)
def test_a_planted_fault_is_caught_without_the_checker(plant, monkeypatch):
    monkeypatch.setattr(session, "vouch_for", lambda *_: None)
    monkeypatch.setattr(searches, "draw_case", satisfiable(searches.draw_case))
    plant(monkeypatch.setattr)
    with pytest.raises(AssertionError, match=r"a wrong UNSAT|none was given|UNSAT under an"):
        campaign(2000)


def satisfiable(draw):
    """A certificate would tell of the fault first."""

    def again(rng, writing):
        while not (case := draw(rng, writing)).model:
            pass
        return case

    return again


def test_the_watchdog_fails_a_hang(monkeypatch):
    monkeypatch.setattr(searches, "draw_case", lambda *_: time.sleep(60))
    with pytest.raises(AssertionError, match="seed 7 hangs"):
        campaign(3, first_seed=7, patience=0.2)


def test_a_few_cases_are_counted():
    assert campaign(6)["cases"] == 6
    with pytest.raises(InputError, match="whole number"):
        campaign(0)
