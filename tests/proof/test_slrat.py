"""The checker trusts no permutation, and a plain proof that explodes is stopped."""

import random

import pytest
from hypothesis import given

from lazysat import Formula, LazysatError, Solver, Symmetry, problem
from lazysat.checker.closure import closed_subset
from lazysat.checker.header import read_header
from lazysat.checker.lrat import check_chunks
from lazysat.jit import entry
from lazysat.proof.known import entry_with_hash
from lazysat.proof.records import Expansion
from tests.cli.test_commands import refused
from tests.support import group_formula, is_satisfiable, lazysat, orbit, seeds, signed

# 1 and 2 are interchangeable in the first five clauses.
CLAUSES = [[1, 3], [2, 3], [1, -3], [2, -3], [-1, -2]]
PROOF = "slrat 1\np 1 1 2 2 1 0\n6 1 0 1 3 0\n7 i 2 0 6 1 0\n8 0 6 7 5 0\n"


def check(clauses, text):
    return check_chunks(Formula.of(clauses), iter([text.encode()]))


def certificate(formula, **options):
    solver = Solver(formula, with_proof=True, **options)
    assert solver.solve() is False
    return b"".join(solver._session.proof("slrat")).decode()


@pytest.mark.parametrize("text", [PROOF, "c note\n\n" + PROOF.replace("\n", "\r\n").upper()])
def test_a_right_certificate_passes(text):
    assert check(CLAUSES, text).steps == 3
    assert check(CLAUSES, text)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("slrat 1\np 1 1 2 2 1 0\n", "", "needs the first line"),
        ("slrat 1", "slrat 3", "version 1 or 2"),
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
        whole = given_sets >= set(map(frozenset, orbit(clauses[place], generators)))
        assert closed[place] == whole


def test_mirror_and_swap_are_image_steps_too_beside_glides():
    formula = problem("vdw:4,4,35").encode()
    assert " i " in (text := certificate(formula))
    assert check(formula, text)


@pytest.mark.slow
def test_a_plain_proof_that_explodes_is_stopped_and_leaves_no_file(tmp_path):
    spec, proof = "pigeonhole:19,18", tmp_path / "proof"
    done = lazysat(spec, proof, "--proof-limit", 1000)
    assert refused(done, "slrat") and "--proof-limit" in done.stderr
    assert not list(tmp_path.iterdir())
    done = lazysat(spec, proof, "--proof-format", "slrat", "--verify")
    assert (done.returncode, "proof verified" in done.stdout) == (20, True)
    assert lazysat("check", spec, proof).returncode == 0
    solver = Solver(problem(spec).encode(), with_proof=True, proof_limit=1000)
    assert solver.solve() is False
    with pytest.raises(LazysatError, match="slrat"):
        solver.get_proof()
    assert solver.solve() is False


def test_every_small_symmetric_refutation_is_a_valid_certificate():
    """Units and permutations both have small numbers here, and must not be mixed up."""
    with_images = 0
    for seed in range(1200):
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
