"""The checker trusts no permutation, and a plain proof that explodes is stopped."""

import random
import re

import pytest
from hypothesis import given

from lazysat import Formula, LazysatError, Solver, Symmetry, number, problem
from lazysat.checker.closure import closed_subset
from lazysat.checker.header import read_header
from lazysat.checker.lrat import check_chunks
from lazysat.jit import entry
from lazysat.proof.known import entry_with_hash
from lazysat.proof.records import Expansion
from lazysat.testing.strategies import formula_of
from tests.support import (
    group_formula,
    is_satisfiable,
    lazysat,
    orbit,
    random_options,
    seeds,
    signed,
    spelled_out,
    variants,
)

# 1 and 2 are interchangeable in the first five clauses.
CLAUSES = [[1, 3], [2, 3], [1, -3], [2, -3], [-1, -2]]
PROOF = "slrat 1\np 1 1 2 2 1 0\n6 1 0 1 3 0\n7 i 2 0 6 1 0\n8 0 6 7 5 0\n"


def check(clauses, text):
    return check_chunks(Formula.of(clauses), iter([text.encode()]))


def certificate(formula, **options):
    solver = Solver(formula, with_proof=True, **options)
    assert solver.solve() is False
    return b"".join(solver._proof("slrat")).decode()


@pytest.mark.parametrize("text", [PROOF, "c note\n\n" + PROOF.replace("\n", "\r\n").upper()])
def test_a_right_certificate_passes(text):
    assert check(CLAUSES, text).steps == 3
    assert check(CLAUSES, text)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("slrat 1\np 1 1 2 2 1 0\n", "", "needs the first line"),
        ("slrat 1", "slrat 4", "version 1, 2 or 3"),
        ("1 2 2 1 0", "1 2 0", "one to one"),
        ("1 2 2 1 0", "1 2 2 2 0", "one to one"),
        ("1 2 2 1 0", "1 2 1 1 2 1 0", "one to one"),
        ("1 2 2 1 0", "1 2 2 1", "expected 'p 1"),
        ("1 2 2 1 0", "1 2 2 x 0", "integers"),
        ("1 2 2 1 0", "1 2 2 -1 0", "line 4, step 7: clause 6 rests on"),
        ("\n6 1", "\np 2 1 3 3 1 0\n6 1", "rests on"),
        ("i 2 0", "i -2 0", "not the image"),
        ("i 2 0", "i 0", "not the image"),
        ("0 6 1 0", "0 6 1 1 0", "not the image"),
        ("0 6 1 0", "0 6 2 0", "permutation 2 is not declared"),
        ("0 6 1 0", "0 0", "lacks"),
        ("\n7 i", "\n6 d 6 0\n7 i", "deleted"),
        ("\n7 i", "\np 2 1 2 2 1 0\n7 i", "no LRAT"),
        ("6 1 0 1 3 0", "6 4 0 0", "no conflict"),
    ],
)
def test_a_wrong_certificate_is_refused_with_its_cause(old, new, cause):
    verdict = check(CLAUSES, PROOF.replace(old, new))
    assert (verdict.verified, cause in verdict.reason) == (False, True), verdict


def test_an_image_of_what_rests_on_a_non_symmetric_clause_is_refused():
    clauses = [[1, 3], [2, 3], [1, -3], [2, -3, 4], [-1, -2]]
    assert is_satisfiable(clauses)
    assert "rests on" in check(clauses, PROOF).reason


def test_no_clause_that_the_proof_needs_can_be_weakened():
    formula = problem("pigeonhole:6,5").encode()
    text, clauses = certificate(formula), list(formula)
    assert check(clauses, text)
    for place, clause in enumerate(clauses):
        assert not check([*clauses[:place], [*clause, 31], *clauses[place + 1 :]], text)


def test_no_change_of_a_certificate_refutes_a_satisfiable_formula():
    formula, rng = problem("pigeonhole:5,4").encode(), random.Random(0)
    words, clauses = certificate(formula).replace("\n", " \n ").split(" "), list(formula)
    for _ in range(1500):
        weaker, changed = [list(clause) for clause in clauses], list(words)
        rng.choice(weaker).append(21)
        for _ in range(rng.randint(1, 3)):
            changed[rng.randrange(len(changed))] = rng.choice(["", *rng.sample(words, 3)])
        assert not check(weaker, " ".join(changed))


@given(seeds)
def test_the_closed_subset_is_the_union_of_whole_orbits(rng):
    formula, declared = group_formula(rng)
    clauses = [clause * rng.choice([1, 1, 2]) for clause in formula if rng.random() < 0.995]
    generators = [symmetry.images() for symmetry in declared["symmetry"]]
    pairs = (" ".join(f"{a} {b}" for a, b in images.items()) for images in generators)
    header = "slrat 1\n" + "".join(f"p {n} {text} 0\n" for n, text in enumerate(pairs, 1))
    closed = closed_subset(
        Formula.of(clauses), read_header(iter([header.encode()]))[0].permutations
    )
    given_sets = set(map(frozenset, clauses))
    for place in rng.sample(range(len(clauses)), min(len(clauses), 8)):
        images = orbit(clauses[place], generators, most=len(given_sets))
        whole = given_sets >= set(map(frozenset, images))
        assert closed[place] == whole


# Four variables in a row: 1 implies 2, and 2 implies 3, and so on.
ROW = [[-1, 2], [-2, 3], [-3, 4], [-4, 5], [1], [-5]]
GLIDING = "slrat 2\ng 1 2 3 4 5 0\n7 -1 3 0 1 2 0\n8 0 5 7 7:2 6 0\n"
# The mirror takes (-1 2) to (-5 4).
MIRRORED = (
    "slrat 2\ng 1 2 3 4 5 0\np 1 1 5 5 1 2 4 4 2 0\n11 -1 3 0 1 2 0\n"
    "12 i -3 1 0 11:2 1 0\n13 0 9 12:2 12 10 0\n"
)
BOTH_WAYS = [*ROW[:4], *([-b, -a] for a, b in ROW[:4]), [5], [-1]]
POWERS = [[-1, 2], [-2, 4], [-3, 6], [-4, 8], [1], [-8]]
SCALED = "slrat 2\nx 1 2 3 4 5 6 7 8 0\n7 -1 4 0 1 2 0\n8 0 5 1 7:1 6 0\n"
MAPPED = GLIDING.replace("g 1 2 3 4 5 0", "m 1 2 2 3 3 4 0\nm 1 3 2 4 3 5 0")
UNITS = [[1], [2, 7], [3], [-1, 4], [-2, 5], [-3, 6], [-6], [-7]]
RUN = "slrat 2\ng 1 2 3 0\ng 4 5 6 0\n9 2 0 8 2 0\n10 u 1 0 1 9 3 0\n11 4 0 10 4 0\n12 0 11:2 7 0\n"


@pytest.mark.parametrize(
    ("clauses", "text", "needed"),
    [
        (ROW, GLIDING, range(6)),
        (ROW, MAPPED, range(6)),
        (BOTH_WAYS, MIRRORED, range(10)),
        (POWERS, SCALED, [0, 1, 3]),
        (UNITS, RUN, range(8)),
    ],
)
def test_a_certificate_that_moves_passes_unless_the_formula_has_a_hole(clauses, text, needed):
    assert check(clauses, text)
    for place in needed:
        assert not check([*clauses[:place], [20, 21], *clauses[place + 1 :]], text), place


@pytest.mark.parametrize(
    ("clauses", "text", "old", "new", "cause"),
    [
        (ROW, GLIDING, "7:2", "7:3", "outside its range"),
        (ROW, GLIDING, "7:2", "5:4", "outside its range"),
        (ROW, GLIDING, "7:2", "7:-2", "no LRAT"),
        (ROW, GLIDING, "7 7:2", "7 7:2:2", "no LRAT"),
        (ROW, GLIDING, "g 1 2 3 4 5 0\n", "", "outside its range"),
        (ROW, GLIDING, "slrat 2\ng 1 2 3 4 5 0\n", "", "outside its range"),
        (ROW, GLIDING, "3 4 5 0", "3 4 5 1 0", "stands twice"),
        (ROW, GLIDING, "3 4 5 0", "3 4 5", "and then 0"),
        (ROW, GLIDING, "3 4 5 0", "3 0\nx 4 5 0", "no two of them"),
        (ROW, MAPPED, "7:2", "7:3", "outside its range"),
        (ROW, MAPPED, "2 4 3 5 0", "2 4 3 4 0", "stands twice"),
        (ROW, MAPPED, "2 4 3 5 0", "3 5 0", "outside its range"),
        (POWERS, SCALED, "7:1", "7:2", "outside its range"),
        (BOTH_WAYS, MIRRORED, "12:2 12", "12:3 12", "outside its range"),
        # The image of the lowest instantiation is the highest, and glides no further.
        (BOTH_WAYS, MIRRORED, "-3 1 0 11:2", "-5 3 0 11", "outside its range"),
        (UNITS, RUN, "1 9 3 0", "1 3 0", "no unit whose"),
        (UNITS, RUN, "1 9 3 0", "1 9 0", "outside its range"),
        (UNITS, RUN, "u 1 0", "u -1 0", "no unit whose"),
    ],
)
def test_a_wrong_move_is_refused_with_its_cause(clauses, text, old, new, cause):
    assert old in text
    verdict = check(clauses, text.replace(old, new))
    assert not verdict and re.search(cause, verdict.reason), verdict


@pytest.mark.parametrize("kind", variants(["glide", "scale", "map"], ["glide"]))
def test_certificates_move_and_none_refutes_a_formula_with_a_model(kind):
    """The solver's certificate meets the formula with holes, until that has a model."""
    moving = 0
    for seed in range(45):
        rng = random.Random(seed)
        more = rng.choice([[], ["small"], ["small"], ["large"], ["count"], ["glide"]])
        formula = formula_of(rng.randint, rng.randint(15, 26), [kind, *more], satisfiable=True)
        clauses = list(formula)
        solver = Solver(formula, with_proof=True, **random_options(rng, mode="lazy"))
        while solver.solve():
            clauses.append([-x for x in rng.sample(solver.get_model(), 3)])
            solver.add_clause(clauses[-1])
        text = b"".join(solver._proof("slrat"))
        moving += b":" in text

        def verdict(clauses=clauses, formula=formula, text=text):
            whole = Formula.of(clauses, variables=formula.variables, atmost=formula.atmost)
            return whole, check_chunks(whole, iter([text]))

        assert verdict()[1], (seed, verdict()[1])
        for place in rng.sample(range(len(clauses)), min(len(clauses), 10)):
            clauses[place] = [1, -1]
            whole, passes = verdict()
            if not passes:
                break
            assert not is_satisfiable(spelled_out(whole)), seed
    assert moving >= 5


def test_a_gliding_certificate_is_short_and_the_checker_drops_what_is_deleted(monkeypatch):
    monkeypatch.setattr("lazysat.checker.lrat._LEAST_DROPPED", 100)
    solver = Solver(formula := problem("vdw:5,5,178").encode(), with_proof=True)
    assert solver.solve() is False
    lines = b"".join(solver._proof("slrat")).splitlines(keepends=True)
    pieces = (b"".join(lines[at : at + 500]) for at in range(0, len(lines), 500))
    verdict = check_chunks(formula, pieces)
    assert verdict and verdict.steps < 2 * solver.accum_stats()["conflicts"]


def test_number_leaves_slrat_only_if_asked(tmp_path):
    """Its lemmas are from earlier horizons, whose mirrors are no symmetries of the last."""
    for form in ("lrat", "slrat"):
        asked = {"proof_format": form} if form == "slrat" else {}
        found = number("vdw:4,5", verify=True, out=tmp_path / form, window_after=20, **asked)
        assert (found.number, found.verified) == (55, True)
        assert [path.suffix for path in (tmp_path / form).glob("refutation.*")] == [f".{form}"]
    text = (tmp_path / "slrat" / "refutation.slrat").read_text()
    assert " i " in text and ":" in text


def test_mirror_and_swap_are_image_steps_too_beside_glides():
    formula = problem("vdw:4,4,35").encode()
    assert " i " in (text := certificate(formula))
    assert check(formula, text)


@pytest.mark.slow
def test_a_plain_proof_that_explodes_is_stopped_and_leaves_no_file(tmp_path):
    spec, proof = "pigeonhole:19,18", tmp_path / "proof"
    done = lazysat(spec, proof, "--proof-limit", 1000)
    *warnings, error = done.stderr.splitlines()
    assert (done.returncode, done.stdout, len(warnings)) == (1, "", 1) and "slrat" in warnings[0]
    assert "slrat" in error and "--proof-limit" in error
    assert not list(tmp_path.iterdir())
    done = lazysat(spec, proof, "--proof-format", "slrat", "--verify")
    assert (done.returncode, "proof verified" in done.stdout) == (20, True)
    assert lazysat("check", spec, proof).returncode == 0
    solver = Solver(problem(spec).encode(), with_proof=True, proof_limit=1000)
    assert solver.solve() is False
    with pytest.raises(LazysatError, match="slrat"):
        solver.get_proof()
    assert solver.solve() is False


@pytest.mark.slow
def test_every_small_symmetric_refutation_is_a_valid_certificate():
    """Units and permutations both have small numbers here, and must not be mixed up."""
    with_images = 0
    for seed in range(600):
        rng, clauses = random.Random(seed), []
        images = [dict(enumerate(signed(rng, rng.sample(range(1, 5), 4)), 1)) for _ in range(2)]
        images = rng.choice([images, [{v: -v for v in range(1, 5)}]])
        while is_satisfiable(clauses):
            clauses += orbit(signed(rng, rng.sample(range(1, 5), 3)), images)
        text = certificate(clauses, symmetry=list(map(Symmetry.from_images, images)))
        assert check(clauses, text), seed
        with_images += " i " in text
    assert with_images > 300


@entry
def entry_with_one_hash(e: Expansion) -> int:
    return entry_with_hash(e, 7)


def test_clauses_with_equal_hashes_stay_apart():
    expansion, places = Expansion(), []
    expansion.marks.assign([0] * 20)
    for clause in ([1, 2], [1, -2], [2, 1], [1], [1, 2, 3], [-2, 1]):
        expansion.clause.assign(clause)
        places.append(entry_with_one_hash(expansion))
    assert list(map(places.index, places)) == [0, 1, 0, 3, 4, 1]
