"""Work beside the search is bounded by the search's. Each of these took minutes, or never ended."""

import time

import numpy as np
import pytest

import lazysat
from lazysat import Formula, Solver
from lazysat.checker import standalone
from lazysat.groups import automorphisms, group, orbits
from lazysat.groups.fixing import fix_literals
from lazysat.mappings.clause_set import clause_set
from lazysat.mappings.numbering import Numbering
from lazysat.tasks.optimum import Optimisation
from tests.support import pigeonhole, python


def counting(monkeypatch, owner, name):
    calls, usual = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(1) or usual(*arguments))
    return calls


def test_a_search_for_the_group_that_does_not_end_is_given_up_and_tried_later(monkeypatch):
    tries = []

    def endless(folder, kept, should_stop):
        tries.append(kept)
        while not should_stop():
            time.sleep(0.001)

    monkeypatch.setattr(automorphisms, "_run_bliss", endless)
    monkeypatch.setattr(automorphisms, "_FEW_EDGES", 0)
    monkeypatch.setattr(automorphisms, "_FIRST_SECONDS", 0.02)
    options = {"guess_layout": False, "detect_after": 100, "mapping": "none", "searches": "main"}
    assert lazysat.solve(pigeonhole(7), **options).status == "UNSAT" and len(tries) > 1


def test_the_order_of_a_huge_group_takes_few_rounds(monkeypatch):
    rounds, n = counting(monkeypatch, orbits, "orbits_of"), 30_000
    units = [[v] for v in range(1, n + 2)]
    result = lazysat.solve(Formula.of(units, atmost=[(range(1, 2 * n + 1), n)]))
    assert (result.status, result.verified) == ("UNSAT", True) and len(rounds) < 200


def test_a_long_orbit_with_one_hole_is_lost_whole():
    count = 300_000
    closed = np.append(np.ones(count + 1, bool), False)
    moves = [(np.arange(count), np.append(np.arange(1, count), -1))]
    assert np.flatnonzero(group._shrink(closed, moves)).tolist() == [count]


def test_an_objective_with_no_clauses_takes_one_step(monkeypatch):
    steps = counting(monkeypatch, Optimisation, "_take")
    assert lazysat.optimum(Formula.of([], maximise=range(1, 3001))).best == 3000
    assert len(steps) == 1


def test_the_second_checker_looks_up_each_clause_of_a_line_once(tmp_path, monkeypatch):
    n = 600
    lazysat.write_dimacs([*([-v, v + 1] for v in range(1, n)), [1], [-n]], tmp_path / "f")
    chain, hints = (" ".join(map(str, range(1, last))) for last in (n + 1, n))
    (tmp_path / "p").write_text(f"slrat 2\ng {chain} 0\n{n + 2} 0 {n} {hints} {n + 1} 0\n")
    moves = counting(monkeypatch, standalone.Mapping, "move")
    assert standalone.first_fault(tmp_path / "f", tmp_path / "p") is None and len(moves) < 9 * n


def test_the_ordinary_search_stands_in_where_there_is_nothing_to_break():
    clauses = [[1, 2], [-1, 2], [1, -2], [-1, -2], [3, 4, -1]]
    assert lazysat.solve(clauses, searches="breaking,local", time_limit=60).status == "UNSAT"


def test_a_row_that_repeats_one_literal_offers_no_choice():
    """Every stabiliser is trivial here, and the rows look as if they lay within one orbit."""
    rows = [([-1] * 4, 3), ([-3] * 4, 3)]
    formula = Formula.of([[-1, -2], [-3, -4]], atmost=rows)
    clauses, swap = (
        clause_set(formula, Numbering(None, variables=4)),
        [0, 1, 6, 7, 8, 9, 2, 3, 4, 5],
    )
    assert fix_literals(clauses, [np.array(swap, np.int32)], lambda: False).base == []


@pytest.mark.slow
def test_two_threads_work_in_a_thread_that_outlives_the_main_one():
    code = """
import threading, lazysat
lazysat.solve("vdw:3,3,9")
def late():
    threading.main_thread().join()
    print(lazysat.solve("ramsey:3,5,14", threads=2, turn_conflicts=1).status)
threading.Thread(target=late).start()
"""
    assert python(code).stdout == "UNSAT\n"


def test_lazy_mode_does_not_obey_eagers_options():
    def run(**options):
        solver = Solver(lazysat.problem("golomb:7,24").encode(), searches="main", **options)
        return solver.solve(), solver.accum_stats()["propagations"]

    for name, value in ("filters", False), ("filter_open", 9), ("eager_add", "search"):
        assert run(**{name: value}) == run()
        assert run(mode="eager", **{name: value}) != run(mode="eager")
