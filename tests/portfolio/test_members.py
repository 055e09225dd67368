"""Static breaking and symmetric models take part, and never change what a user may see."""

import collections
import random
import re

import numpy as np
import pytest
from hypothesis import given

import lazysat
from lazysat import Formula, InputError, Solver, Symmetry, check_proof, problem
from lazysat.groups import breaking, merging
from lazysat.groups.choose import tables_of
from lazysat.groups.group import Group
from lazysat.mappings.clause_set import clause_set
from lazysat.mappings.numbering import Numbering
from tests.support import (
    group_formula,
    group_options,
    is_satisfiable,
    not_implied,
    pigeonhole,
    seeds,
    signed,
    zarankiewicz,
)


def planted(rng):
    formula, declared = group_formula(rng)
    numbering = Numbering(None, formula.literals, formula.variables)
    tables = list(tables_of(declared["symmetry"], numbering, formula.variables))
    return formula, numbering, Group(tables)


@given(seeds)
def test_breaking_keeps_a_model_of_what_the_whole_group_keeps(rng):
    formula, numbering, group = planted(rng)
    clauses = clause_set(formula, numbering)
    group = breaking.of_the_whole(clauses, group, lambda: False)
    broken = breaking.break_group(
        clauses,
        group,
        numbering,
        formula.variables,
        lambda: False,
        detections=rng.choice([0, 0, 2]),
    )
    assert is_satisfiable([*formula, *broken.clauses()]) == is_satisfiable(formula)


@given(seeds)
def test_a_merged_formula_says_that_each_cycle_has_one_value(rng):
    formula, numbering, group = planted(rng)
    used = np.arange(1, formula.variables + 1)
    for merge in merging.merges(group, numbering, used)[::5]:
        pairs = zip(used.tolist(), numbering.outer_list(merge[2 * used]), strict=True)
        equal = [[s * a, -s * b] for a, b in pairs for s in (1, -1)]
        small = list(merging.merged(formula, merge, numbering))
        assert not not_implied(small + equal, formula)
        assert not not_implied([*formula, *equal], small)


def test_answers_and_certificates_are_right_whoever_gives_them():
    given_by = collections.Counter()
    for seed in range(60):
        rng = random.Random(seed)
        formula, declared = group_formula(rng)
        options = group_options(rng, turn_conflicts=1, look_after=200, **declared)
        options |= {"break_symmetry": rng.choice([None, None, True]), "symmetric_models": True}
        found = lazysat.solve(formula, verify=True, **options)
        assert (found.status == "SAT") == is_satisfiable(formula), seed
        given_by[found.answered_by] += 1
    assert given_by["breaking"] >= 3


def test_a_refutation_by_breaking_outlasts_additions_and_hides_no_model():
    solver = Solver(zarankiewicz(7, 22))
    assert (solver.solve(), solver.setup()["answered_by"]) == (False, "breaking")
    conflicts = solver.accum_stats()["conflicts"]
    solver.add_clause([1, 9999])
    assert (solver.solve([-9999]), solver.get_core()) == (False, [])
    assert solver.accum_stats()["conflicts"] < conflicts + 300
    solver = Solver(zarankiewicz(6, 16), turn_conflicts=1)
    assert solver.solve()
    for seed in range(5):  # every corner of a model can be made empty, or full
        assert solver.solve(signed(random.Random(seed), [1, 8, 36]))


def test_drat_and_lrat_leave_breaking_out_and_the_group_too_if_need_be(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr("lazysat.proof.write._MOST_GROWTH", 3)
    formula = zarankiewicz(5, 13)
    found = lazysat.solve(formula, proof=tmp_path / "proof", proof_format="lrat", proof_limit=1)
    assert found.answered_by != "breaking" and check_proof(formula, tmp_path / "proof")
    assert "solves again" in caplog.text
    with pytest.raises(InputError, match="slrat only"):
        lazysat.solve(formula, proof=tmp_path / "proof", break_symmetry=True)


@pytest.mark.slow
def test_a_symmetric_model_is_found_unless_it_is_left_out():
    assert lazysat.solve("ramsey:4,5,24").answered_by == "symmetric model"
    for options in ({"symmetric_models": False}, {"mode": "native"}):
        found = lazysat.solve("ramsey:4,5,24", conflict_limit=1000, **options)
        assert found.answered_by != "symmetric model"
    rows = lazysat.compare(zarankiewicz(6, 17), conflict_limit=3000)
    assert {row["answered_by"] for row in rows} <= {"search", "images", None}


def test_a_dense_formula_within_a_large_group_gets_its_search():
    cells = np.arange(1, 145).reshape(12, 12)
    corners = [c for c in zarankiewicz(12, 0) for c in (c, [-x for x in c])]
    group = [Symmetry(t.tolist()) for m in (cells, cells.T) for t in (m, m[:, :2])]
    solver = Solver(Formula.of(corners, mapping="glide:1", symmetries=group))
    assert solver.solve() is False and solver.setup()["search"] == "activity"


def test_a_circuit_gets_no_mirror_from_the_clauses_within_its_frames():
    frame = [[1, 2, -3], [-1, 3], [-2, 3], [3, 4, -5], [-3, 5], [-4, 5], [2, 4, 5], [-5, 6]]
    clauses = [[x + 5 * t * (x // abs(x)) for x in c] for t in range(30) for c in frame]
    assert not Solver(clauses, mapping="glide:5").setup()["symmetries"]


def wrong_certificates(text):
    order, line = (re.search(rf"^{kind} .*\n", text, re.MULTILINE)[0] for kind in "ob")
    yield text.replace(line, "b 1 1 6 6 1 0\n"), "no symmetry"
    yield text.replace(order, 2 * order), "only one order"
    yield text.replace(order, "o 1 -1 0\n"), "at most once"
    yield re.sub(r"^v \d+", "v 3", text, flags=re.MULTILINE), "VARIABLES"
    swap = "1 1 5 5 1 2 6 6 2 3 7 7 3 4 8 8 4 0"
    head = f"slrat 2\np {swap}\no 1 0\nb {swap}"
    yield f"{head}\n47 i -5 1 0 46 1 0\n", "rests on"


def test_the_checker_refuses_wrong_breaking(tmp_path):
    clauses, proof = pigeonhole(4), tmp_path / "proof"
    assert lazysat.solve(clauses, break_symmetry=True, proof=proof, proof_format="slrat")
    assert check_proof(clauses, proof)
    for text, cause in wrong_certificates(proof.read_text()):
        proof.write_text(text)
        assert cause in check_proof(clauses, proof).reason


def test_breaking_has_certificates_with_a_glide_and_with_later_variables(tmp_path):
    formula = problem("vdw:4,4,35").encode()
    with Solver(formula, break_symmetry=True, with_proof=True) as solver:
        solver.propagate()
        solver.set_phases([40])
        assert solver.solve() is False
        solver.write_proof(tmp_path / "proof", "slrat")
    assert check_proof(formula, tmp_path / "proof")


def test_members_end_when_a_later_look_numbers_the_variables_anew():
    rooms = [[x + 200_000 * (x // abs(x)) for x in clause] for clause in pigeonhole(9)]
    solver = Solver(zarankiewicz(6, 0), turn_conflicts=1, look_after=1)
    assert solver.solve()
    solver.append_formula(rooms)
    assert solver.solve() is False


def test_a_member_is_charged_for_its_counters():
    def work(atmost):
        found = lazysat.solve(Formula.of([[-v] for v in range(1, 65)], atmost=atmost))
        return found.searches[0]["work"]

    assert work([(range(1, 65), 30)]) > work([]) + 100 * 30 * 34
