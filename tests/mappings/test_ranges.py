"""Input ranges, detection, and the paper's examples."""

import math
import random

import pytest
from hypothesis import given

from lazysat import Formula, Glide, Options, Scale, Solver, Symmetry, problem, read_dimacs
from lazysat.analysis.analysis import analyse
from lazysat.engine.generators.derive import begin, use_reason
from lazysat.engine.generators.make import keep_derived
from lazysat.engine.store.arena import FIRST_RECORD, Origin, header, words
from lazysat.engine.store.state import State
from lazysat.jit import Int32, Span, entry, span
from tests.support import DATA, move, repeating_formula, seeds, shared


def ranges_of(clauses, **options):
    """By clause: (down, up, symmetric)."""
    found = analyse(Formula.of(clauses), Options(**options))
    outer = found.numbering.outer(found.clauses.literals)
    kept = Formula(outer, found.clauses.offsets, 0)
    ranges = found.ranges
    rows = zip(ranges.down, ranges.up, ranges.symmetric, strict=True)
    return dict(zip(map(frozenset, kept), rows, strict=True))


def test_the_papers_input_bounds():
    ranges = ranges_of(problem("vdw:3,3,10").encode(), mapping=Glide(1))
    assert ranges[frozenset([2, 3, 4])][:2] == (1, 6)
    assert ranges[frozenset([-4, -5, -6])][:2] == (3, 4)


def test_bounds_meet_and_glide_as_in_the_papers_example():
    """[2,0] meets [2,2] in [2,0], and one step down that is [1,1]."""
    rows = {(3, 6, 10): (-2, 0), (-3, 6, 9): (-2, 2)}
    clauses = [
        [move(x, i) for x in c] for c, (low, high) in rows.items() for i in range(low, high + 1)
    ]
    options = {"mapping": Glide(1), "symmetry": "none", "filters": False, "eager_add": "search"}
    solver = Solver(clauses, mode="eager", **options)
    assert not solver.solve([-9, -10, -6])
    rows = {frozenset(row.literals): row.range for _, row in solver._portfolio.search.learned()}
    assert rows == {
        frozenset([6, 9, 10]): (2, 0),
        frozenset([5, 8, 9]): (1, 1),
        frozenset([4, 7, 8]): (0, 2),
    }


def instances_after_deriving(spec, antecedents, clause):
    """Derive the clause from these antecedents alone, with the ranges that the formula gives."""
    solver = Solver(problem(spec).encode())
    solver.propagate()
    search = solver._portfolio.search
    derive(
        search.engine.state,
        span([list(map(set, search.inputs.whole())).index(set(c)) for c in antecedents], "int32"),
        span(search.numbering.inner(clause), "int32"),
    )
    return {frozenset(c) for generator in solver.generators() for c in generator}


@entry
def derive(s: State, numbers: Span[Int32], clause: Span[Int32]) -> None:
    size = words(header(s, FIRST_RECORD))  # all clauses of these formulas have three literals
    begin(s, header(s, FIRST_RECORD + numbers[0] * size).range)
    for number in numbers:
        use_reason(s, FIRST_RECORD + number * size)
    for literal in clause:
        s.derivation.literals.push(literal)
    keep_derived(s, len(clause), Origin.CONFLICT)


def test_the_papers_clause_glides_and_has_its_images():
    antecedents = [[1, 2, 3], [-3, -4, -5], [2, 4, 6]]
    instances = instances_after_deriving("vdw:3,3,7", antecedents, [1, 2, -5, 6])
    assert instances >= set(map(frozenset, [[2, 3, -6, 7], [7, 6, -3, 2], [-1, -2, 5, -6]]))
    assert len(instances) == 8


def test_the_papers_clause_scales():
    antecedents = [[3, 4, 5], [-5, -12, -13]]
    instances = instances_after_deriving("pythagorean:26", antecedents, [3, 4, -12, -13])
    assert frozenset([6, 8, -24, -26]) in instances
    assert len(instances) == 4


@given(seeds)
def test_input_ranges_are_those_of_a_plain_search(rng):
    clauses, declared = repeating_formula(rng, rng.randint(12, 40))
    stride = rng.randint(1, 2)

    def run(clause, instance):
        return (
            next(
                i for i in range(1, 99) if frozenset(instance(x, i) for x in clause) not in present
            )
            - 1
        )

    clauses += [[move(x, i * stride) for x in (1, -2, 4)] for i in range(3)]  # so that some glide,
    clauses += [[x * i for x in (1, -2, 3)] for i in (1, 2, 3)]  # and some scale
    present = set(map(frozenset, clauses))
    glided = ranges_of(clauses + clauses[:3], mapping=Glide(stride))
    scaled = ranges_of(clauses, mapping=Scale(), symmetry=declared["symmetry"])
    assert glided.keys() == scaled.keys() == present
    assert all(max(up for _, up, _ in found.values()) >= 2 for found in (glided, scaled))
    for clause, (down, up, _) in glided.items():
        assert up == run(clause, lambda x, i: move(x, i * stride))
        assert down == run(clause, lambda x, i: move(x, -i * stride) if abs(x) > i * stride else 0)
    for clause, (down, up, _) in scaled.items():
        gcd = math.gcd(*clause)
        rows = {
            g: run(clause, lambda x, i, g=g: x // g * i) for g in range(1, gcd + 1) if gcd % g == 0
        }
        divisor = max(g for g, count in rows.items() if count >= g)
        assert (down + 1, down + 1 + up) == (divisor, rows[divisor])


def test_symmetric_means_closed_under_all_symmetries_with_the_whole_range():
    swap = [Symmetry([(v, -v) for v in (1, 2, 3)])]
    ranges = ranges_of([[1, 2], [2, 3], [-1, -2]], mapping=Glide(1), symmetry=swap)
    assert [bool(ranges[frozenset(c)][2]) for c in ([1, 2], [2, 3], [-1, -2])] == [
        False,
        False,
        True,
    ]


def test_a_false_symmetry_is_dropped_with_a_warning(caplog):
    solver = Solver(
        problem("vdw:3,4,17").encode(), symmetry=[Symmetry([(v, -v) for v in range(1, 18)])]
    )
    assert solver.solve()
    assert solver.setup()["symmetries"] == 0
    assert "symmetry 1 is dropped" in caplog.text


@pytest.mark.parametrize(
    ("spec", "mapping"),
    [("vdw:4,5,54", "glide:1"), ("vdw:3,3,3,26", "glide:3"), ("pythagorean:900", "scale")],
)
def test_a_mapping_is_detected_in_any_clause_order(spec, mapping):
    clauses, rng = list(problem(spec).encode()), random.Random(1)
    solver = Solver(rng.sample(clause, len(clause)) for clause in rng.sample(clauses, len(clauses)))
    assert solver.solve()
    assert solver.setup()["mapping"] == mapping
    assert solver.setup()["detected"]
    assert solver.setup()["repeating_share"] > 0.8
    assert solver.setup()["symmetries"]


@pytest.mark.parametrize("row", shared("cnf"))
def test_the_shared_waerden_files_glide_and_random_ones_do_not(row):
    found = analyse(read_dimacs(DATA / "cnf" / row["file"]), Options())
    ranges = found.ranges
    if row["file"].startswith("waerden"):
        assert found.numbering.mapping == Glide(1)
    assert found.numbering.mapping is None or not row["file"].startswith(("uf", "uuf"))
    assert ranges.share > 0.4 if found.numbering.mapping else ranges.share == 0
