"""Grids and tori: declared, detected, searched under `check`, and certified."""

import collections
import itertools
import random

import numpy as np
import pytest

from experiments.grid_problems import JEANDEL_RAO
from experiments.written_formulas import formula_of
from lazysat import (
    Formula,
    Glide,
    Grid,
    InputError,
    LazysatError,
    Options,
    Solver,
    check_proof,
    problem,
    read_dimacs,
    solve,
    write_dimacs,
)
from lazysat.analysis import analysis
from lazysat.checker.standalone import first_fault
from lazysat.formats.dimacs_writer import write_verbatim
from lazysat.model.counter import encoded
from lazysat.problems.wang import Wang
from lazysat.testing.grids import grid_formula
from tests.engine.test_soundness import learned_instances
from tests.support import is_satisfiable, move, not_implied, random_options, signed, variants

EASED = {"look_after": 0, "conflict_limit": 1500, "reduce_interval": 100}


def layered(formula, width):
    """The same clauses with no hints, numbered layer by layer."""
    cells = formula.variables // width
    names = [0] + [v % width * cells + v // width + 1 for v in range(formula.variables)]
    return [[names[abs(x)] * (1 if x > 0 else -1) for x in clause] for clause in formula]


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize("mode", variants(["lazy", "eager"]))
def test_every_step_on_a_grid_holds_with_its_range(mode, wrap):
    seen = collections.Counter()
    for seed in range(16):
        rng = random.Random(seed)
        formula, model = grid_formula(rng, 4, 5, wrap=wrap)
        clauses = list(encoded(formula))
        with Solver(formula, **random_options(rng, mode=mode, symmetry="auto")) as solver:
            solver.conf_budget(100)  # with so small a store, some calls would never end
            for _ in range(8):
                assumed = signed(rng, rng.sample(range(1, formula.variables + 1), 3))
                has_model = is_satisfiable(clauses + [[x] for x in assumed])
                assert solver.solve_limited(assumed) in (has_model, None)
                solver.add_clause(later := rng.sample(model, 2))
                clauses.append(later)
            assert not not_implied(clauses, learned_instances(solver) + solver.e_clauses()), seed
            seen.update({name: n > 0 for name, n in solver.accum_stats().items()})
            for generator in solver.generators():
                seen["tall"] += 1 < generator.columns < len(generator)
                seen["turned"] += generator.origin == "image" and len(generator) > 1
    wanted = ["tall", "turned", "woken"] if mode == "lazy" else ["e_clauses"]
    assert all(seen[name] >= 3 for name in [*wanted, "moving", "images", "e_propagations"]), seen


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize("form", variants(["slrat", "lrat"], ["slrat"]))
def test_a_refutation_on_a_grid_is_certified_by_both_checkers(form, wrap, tmp_path):
    stated, known = 0, [Wang(JEANDEL_RAO, 6, 7, True) if wrap else problem("packing:7,7,5")] * 3
    for seed in range(10):
        rng = random.Random(seed)
        drawn = None if known else grid_formula(rng, 4, 4, wrap=wrap, planted=False)[0]
        formula = known.pop().encode() if drawn is None else drawn
        options = random_options(rng, mode=rng.choice(["lazy", "eager"]), symmetry="auto")
        with Solver(formula, with_proof=True, **options | EASED) as solver:
            if solver.solve() is not False:
                continue
            solver.write_proof(tmp_path / "proof", form)
        assert check_proof(formula, tmp_path / "proof"), seed
        write_verbatim(formula, tmp_path / "formula")
        assert first_fault(tmp_path / "formula", tmp_path / "proof") is None, seed
        stated += (tmp_path / "proof").read_text().startswith("slrat 3")
    assert stated >= 3 if form == "slrat" else not stated


@pytest.mark.parametrize("side", [0, 15])
def test_a_box_that_is_one_too_wide_or_too_tall_is_caught(side, monkeypatch):
    def widened(clauses, numbering, closed):
        ranges = read(clauses, numbering, closed)
        ranges.up[:] += (ranges.up >> side & 15 == 1) << side  # it then reaches into a hole
        return ranges

    read, cells = analysis.ranges_in, np.arange(1, 50).reshape(7, 7)
    rule = [[int(v), int(v) + 1, -int(v) - 7] for v in cells[:4, :4].ravel()]
    assert Solver(rule, mapping=Grid(cells), check=True).solve()
    monkeypatch.setattr(analysis, "ranges_in", widened)
    with pytest.raises(LazysatError, match="4 by 4"):
        Solver(rule, mapping=Grid(cells), check=True).solve()


@pytest.mark.parametrize(
    ("old", "new"),
    [("w 1 2 2 0", "w 1 3 2 0"), ("w 1 2 2 0", "w 1 2 1 0"), ("q 3", "t 3"), ("q 3", "q 2")],
)
def test_both_checkers_refuse_a_wrong_box(old, new, tmp_path):
    clauses = [[-1, 2], [-2, 3], [-4, 5], [-5, 6], [4], [-6]]
    proof = "slrat 3\nq 3 0\ng 1 2 3 4 5 6 0\nw 1 2 2 0\n7 -1 3 0 1 1:1 0\n8 0 5 7:3 6 0\n"
    write_dimacs(clauses, tmp_path / "formula")
    for text in proof, proof.replace(old, new):
        (tmp_path / "proof").write_text(text)
        assert bool(check_proof(clauses, tmp_path / "proof")) == (text == proof)
        assert (first_fault(tmp_path / "formula", tmp_path / "proof") is None) == (text == proof)


@pytest.mark.parametrize("kind", ["grid", "chains"])
def test_a_rule_that_runs_on_beyond_the_mapping_gets_no_range_there(kind):
    """The variables after the last cell stay put, though their numbers go on with the pattern."""
    for seed in range(150):
        rng = random.Random(seed)
        width, moving = rng.randint(2, 5), 0
        grid = Grid.numbered(2, 3, width)
        rules = [signed(rng, rng.sample(range(1, 2 * width + 1), 2)) for _ in range(12)]
        clauses = [[move(x, cell * width) for x in rule] for rule in rules for cell in range(7)]
        chains = Glide(chains=grid.cells().reshape(-1, width).T.tolist())
        mapping = grid if kind == "grid" else chains
        found = analysis.analyse(Formula.of(clauses), Options(mapping=mapping, symmetry="none"))
        own, steps = found.clauses, found.numbering.steps()
        given = {frozenset(row.tolist()) for row in np.split(own.literals, own.offsets[1:-1])}
        for number, clause in enumerate(np.split(own.literals, own.offsets[1:-1])):
            left, right = (int(r[number]) % 2**15 for r in (found.ranges.down, found.ranges.up))
            moving += left + right
            for shift in range(-left, right + 1):
                assert frozenset((clause + shift * steps[clause >> 1]).tolist()) in given, seed
        assert moving


def test_a_grid_that_ends_short_of_the_last_variables_is_certified():
    formula = formula_of("rounds-9-8", "seq")
    found = solve(formula, mapping="grid:5x7x8", searches="main", verify=True)
    assert formula.variables > 5 * 7 * 8 and found.verified


def test_an_index_names_a_shift():
    with Solver(problem("packing:9,11,5").encode(), symmetry="none", look_after=0) as solver:
        solver.solve()
        tall = [g for g in solver.generators() if 1 < g.columns < len(g)]
    for generator, index in ((g, i) for g in tall for i in range(len(g))):
        rows, columns = divmod(index, generator.columns)
        shifts = np.abs(generator.instantiate(index)) - np.abs(generator.instantiate(0))
        assert set(shifts) == {5 * (11 * rows + columns)}
    assert tall


@pytest.mark.parametrize("is_layered", [False, True])
@pytest.mark.parametrize(
    ("family", "found"),
    [
        (problem("packing:12,17,5"), "grid:12x17x5"),
        (Wang(JEANDEL_RAO, 9, 13), "grid:9x13x11"),
        (Wang(JEANDEL_RAO, 10, 8, True), "torus:10x8x11"),
    ],
    ids=str,
)
def test_a_grid_is_detected_in_plain_clauses(family, found, is_layered):
    formula = family.encode()
    clauses = layered(formula, formula.mapping.width) if is_layered else list(formula)
    result = solve(clauses, conflict_limit=50, searches="main")
    assert (result.mapping, result.detected) == (found, True)


def test_a_long_strip_is_still_a_line():
    assert solve(list(Wang(JEANDEL_RAO, 80, 5).encode()), conflict_limit=1).mapping[:5] == "glide"


def test_a_matrix_whose_rows_are_interchangeable_is_no_torus():
    pairs = list(itertools.combinations(range(8), 2))
    clauses = [
        [-(8 * r + c + 1) for r in rows for c in columns] for rows in pairs for columns in pairs
    ]
    assert not solve(clauses).mapping.startswith(("torus", "grid"))


def test_two_glides_make_the_same_run_as_their_grid():
    clauses, choices = (
        list(problem("packing:9,9,5").encode()),
        ([Glide(5), Glide(45)], "grid:9x9x5"),
    )
    one, other = (solve(clauses, mapping=own, searches="main").statistics for own in choices)
    assert one["propagations"] == other["propagations"] and one["moving"]


@pytest.mark.parametrize(
    "mapping", ["grid:5x16x5", "torus:9x9x5", "grid:9x9x4", "grid:9000x9000x1"]
)
def test_a_wrong_declaration_changes_no_answer(mapping):
    for colours, side, status in (5, 9, "UNSAT"), (5, 4, "SAT"):
        formula = problem(f"packing:{side},{side},{colours}").encode()
        assert solve(formula, mapping=mapping, check=True).status == status


@pytest.mark.parametrize("cells", [[[1, 2], [3, 4]], [[[4, 1], None], [[2], [3, 9]]]])
def test_a_grid_rides_in_a_files_hints(cells, tmp_path):
    for wrap in False, True:
        write_dimacs(Formula.of([[1, 9]], mapping=Grid(cells, wrap)), tmp_path / "f.cnf")
        assert read_dimacs(tmp_path / "f.cnf").mapping == Grid(cells, wrap)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([[1, 2], [2, 3]], "2 stands twice"),
        ([[1, 2], [3]], "differ in length"),
        ([1, 2], "row must be a list"),
        ([[1, -2]], "not -2"),
        ([[1.5]], "not 1.5"),
        ([], "0x0x0"),
    ],
)
def test_a_bad_grid_is_refused_with_its_cause(cells, cause):
    with pytest.raises(InputError, match=cause):
        Grid(cells)


@pytest.mark.parametrize("wrap", [False, True])
def test_wang_tilings_agree_with_brute_force(wrap):
    answers = set()
    for seed in range(20):
        rng = random.Random(seed)
        family = Wang(
            tuple(tuple(rng.choices("abc", k=4)) for _ in range(3)), 2, seed % 3 + 1, wrap
        )
        every = itertools.product(itertools.product((1, 2, 3), repeat=family.columns), repeat=2)
        answers.add(exists := any(family.verify([*map(list, rows)]) for rows in every))
        assert solve(family).status == ("SAT" if exists else "UNSAT")
    assert answers == {False, True}


def test_packing_colourings_of_small_squares_are_the_known_ones(tmp_path):
    for side, colours in (2, 3), (3, 4), (4, 5), (5, 7):  # Goddard and others, 2008
        assert solve(f"packing:{side},{side},{colours}", plot=tmp_path / "a.png").status == "SAT"
        assert solve(f"packing:{side},{side},{colours - 1}").status == "UNSAT"
    assert not problem("packing:1,3,2").verify([[2, 1, 2]])


def test_a_file_of_tiles_may_be_a_table_with_a_header(tmp_path):
    (tmp_path / "a,b.txt").write_text("# two tiles\nr g b y\nb y r g # turned\n")
    (tmp_path / "b.csv").write_text('West,North,East,South\r\ny,r,g,b\r\n"g","b","y","r"\r\n')
    one, other = (problem(f"wang:{tmp_path / name},2,4,torus") for name in ("a,b.txt", "b.csv"))
    assert one.tiles == other.tiles and solve(one, plot=tmp_path / "a.png").status == "SAT"
    (tmp_path / "b.csv").write_text("r g b y\nr g b\n")
    with pytest.raises(InputError, match=r"line 2.*four colours"):
        problem(f"wang:{tmp_path / 'b.csv'},2,2")


def test_a_colour_spelled_in_two_ways_is_refused_unless_both_have_an_edge_to_meet(tmp_path):
    for misspelled in "RED", "red.", "\uff52ed":
        (tmp_path / "t").write_text(f"red 1 red 1\n{misspelled} 1 red 1\n", encoding="utf-8")
        with pytest.raises(InputError, match=r"line 2: no south edge is .*, but one is 'red'"):
            problem(f"wang:{tmp_path / 't'},2,2")
    (tmp_path / "t").write_text("a 1 A 1\nA 1 a 2\n")
    assert problem(f"wang:{tmp_path / 't'},2,2").tiles == (tuple("a1A1"), tuple("A1a2"))


@pytest.mark.slow
def test_cubes_on_a_grid_in_any_numbering_give_a_checked_refutation(tmp_path):
    clauses = layered(problem("packing:9,9,6").encode(), 6)
    found = solve(clauses, workers=1, cube_conflicts=200, out=tmp_path, verify=True)
    assert (found.status, found.verified, found.mapping) == ("UNSAT", True, "grid:9x9x6")
