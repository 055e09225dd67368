"""Cardinality constraints, given and recovered, against another solver on their plain meaning."""

import itertools
import random

import pytest
from hypothesis import given
from pysat.card import CardEnc, EncType
from pysat.formula import CNFPlus

import lazysat
from lazysat import (
    Formula,
    InputError,
    Solver,
    Symmetry,
    check_proof,
    problem,
    read_dimacs,
    write_dimacs,
)
from lazysat.analysis.counters.recover import recover_constraints
from lazysat.model.clique import large_clique
from tests.engine.test_soundness import learned_instances
from tests.support import (
    brute_force,
    group_formula,
    group_options,
    is_satisfiable,
    not_implied,
    random_options,
    seeds,
    signed,
    spelled_out,
    zarankiewicz,
)

KINDS = [EncType.seqcounter, EncType.totalizer, EncType.sortnetwrk, EncType.cardnetwrk]


def some_constraint(rng, n):
    """With repeated and opposite literals, and bounds that allow all or nothing."""
    literals = signed(rng, rng.choices(range(1, n + 1), k=rng.randint(0, 7)))
    return literals, rng.randint(len(literals) // 3, len(literals))


def with_counter(formula, kind):
    (literals, bound), top = formula.atmost[0], formula.variables
    return [*formula, *CardEnc.atmost(literals, bound, top_id=top, encoding=kind).clauses]


@given(seeds)
def test_the_models_are_those_of_brute_force(rng):
    n = rng.randint(4, 8)
    clauses = [signed(rng, rng.sample(range(1, n + 1), 3)) for _ in range(rng.randint(0, n))]
    atmost = [some_constraint(rng, n) for _ in range(rng.randint(1, 3))]
    formula = Formula.of(clauses, variables=n, atmost=atmost)
    with Solver(formula, **random_options(rng)) as solver:
        models = sorted(map(tuple, solver.enum_models()))
    assert models == sorted(brute_force(spelled_out(formula), n))


@given(seeds)
@pytest.mark.slow
def test_later_constraints_assumptions_cores_and_proofs(tmp_path_factory, rng):
    formula, declared = group_formula(rng, satisfiable=True)
    n, clauses = formula.variables, list(formula)
    counted = [(rng.choice([1, -1]) * v) for v in range(1, min(n, 12) + 1)]
    atmost = [(counted, rng.randint(8, 10))]
    whole = Formula.of(clauses, variables=n, atmost=atmost)
    solver = Solver(whole, with_proof=True, **group_options(rng, **declared))
    while solver.solve():
        meaning = spelled_out(whole := Formula.of(clauses, variables=n, atmost=atmost))
        assumed = signed(rng, rng.sample(range(1, n + 1), 4))
        assert solver.solve(assumed) == is_satisfiable(meaning + [[x] for x in assumed])
        if (core := solver.get_core()) is not None:
            assert set(core) <= set(assumed) and not not_implied(meaning, [[-x for x in core]])
        else:
            assert len(solver.get_model()) == n
        assert not not_implied(meaning, learned_instances(solver))
        atmost.append(some_constraint(rng, n))
        solver.add_atmost(*atmost[-1])
    whole = Formula.of(clauses, variables=n, atmost=atmost)
    assert not is_satisfiable(spelled_out(whole))
    for form in ("slrat", "lrat"):
        solver.write_proof(path := tmp_path_factory.mktemp("proof") / form, form)
        assert check_proof(whole, path)


def test_a_literal_that_counts_twice_is_no_clique_with_itself():
    assert sorted(large_clique([0b011, 0b011, 0b100], 5)) == [0, 1]
    rooms = problem("pigeonhole:6,5").encode()
    twice = [([x, x], 1) for x in range(1, 6)]
    formula = Formula.of(rooms, symmetries=rooms.symmetries, atmost=twice)
    assert Solver(formula, turn_conflicts=1).solve() is False


@pytest.mark.parametrize(
    ("kind", "encode", "form"),
    [
        *itertools.product(KINDS, [CardEnc.atmost, CardEnc.atleast, CardEnc.equals], ["slrat"]),
        pytest.param(EncType.totalizer, CardEnc.atmost, "lrat", marks=pytest.mark.slow),
    ],
)
def test_each_encoding_is_recovered_and_gives_images(kind, encode, form, tmp_path):
    whole = zarankiewicz(5, 13)
    ones = list(range(1, 26))
    literals, bound = ([-x for x in ones], 12) if encode == CardEnc.atmost else (ones, 13)
    clauses = [*whole, *encode(literals, bound, top_id=25, encoding=kind).clauses]
    found = lazysat.solve(clauses, proof=tmp_path / form, proof_format=form, break_symmetry=False)
    assert (found.status, found.answered_by) == ("UNSAT", "images")
    assert found.cardinality["recovered"] and check_proof(clauses, tmp_path / form)


@given(seeds)
def test_what_is_recovered_from_damaged_and_shuffled_counters_is_implied(rng):
    clauses, top = [signed(rng, rng.sample(range(1, 11), 4)) for _ in range(12)], 10
    for _ in range(rng.randint(1, 3)):
        literals = signed(rng, rng.sample(range(1, 11), rng.randint(4, 9)))
        counter = CardEnc.atmost(literals, rng.randint(1, 3), top, encoding=rng.choice(KINDS))
        clauses, top = clauses + counter.clauses, max(top, counter.nv)
    for _ in range(rng.choice([0, 1, 3])):
        clause = clauses.pop(rng.randrange(len(clauses)))
        clauses += rng.choice([[], [[-clause[0], *clause[1:]]], [[*clause, rng.randint(1, top)]]])
    if rng.random() < 0.5:
        names = [0, *signed(rng, rng.sample(range(1, top + 1), top))]
        clauses = [
            [names[abs(x)] * (x // abs(x)) for x in c] for c in rng.sample(clauses, len(clauses))
        ]
    for part in recover_constraints(Formula.of(clauses)):
        own = [clauses[number] for number in part.derivation]
        assert not not_implied(own, spelled_out(Formula.of([], atmost=[part.constraint])))
    assert Solver(clauses, **random_options(rng, look_after=0)).solve() == is_satisfiable(clauses)


@pytest.mark.parametrize("seed", range(8))
def test_a_counter_that_says_more_than_its_bound_gives_no_wrong_model(seed):
    rng, clauses = random.Random(seed), with_counter(zarankiewicz(5, 12), KINDS[seed % 4])
    helpers = range(26, max(map(max, clauses)) + 1)
    clauses += [[-rng.choice(helpers), -rng.choice(helpers)] for _ in range(3)]
    found = lazysat.solve(clauses, verify=True, turn_conflicts=1)
    assert (found.status == "SAT") == is_satisfiable(clauses)


@pytest.mark.parametrize("breaking", [False, True])
@pytest.mark.parametrize("kind", [None, EncType.totalizer])
def test_the_checker_refuses_the_certificate_for_a_weaker_count(kind, breaking, tmp_path):
    strong, weak = (zarankiewicz(5, ones) for ones in (13, 12))
    if kind is not None:
        strong = with_counter(strong, kind)
        weak = [clause if len(clause) > 1 else [*clause, -clause[0]] for clause in strong]
    proof = tmp_path / "proof"
    lazysat.solve(strong, proof=proof, proof_format="slrat", break_symmetry=breaking)
    assert check_proof(strong, proof)
    assert not check_proof(weak, proof)
    if kind is not None and "\nr 12 " in proof.read_text():
        proof.write_text(proof.read_text().replace("\nr 12 ", "\nr 11 "))
        assert "allow 12" in check_proof(strong, proof).reason


def test_files_cubes_and_pysat_formulas_keep_their_constraints(tmp_path):
    formula, plus = zarankiewicz(4, 10), CNFPlus()
    plus.extend(list(formula))
    plus.append(list(formula.atmost[0]), is_atmost=True)
    with open(tmp_path / "plus", "w") as file:
        plus.to_fp(file)
    write_dimacs(formula, tmp_path / "knf")
    assert Solver(plus).solve() is False
    for name in ("plus", "knf"):
        assert read_dimacs(tmp_path / name).atmost == formula.atmost
        assert lazysat.solve(tmp_path / name, verify=True).cardinality["given"] == 1


@pytest.mark.slow
def test_constraints_go_to_workers(cluster):
    answers = [
        lazysat.solve(
            zarankiewicz(5, ones), scheduler=cluster.address, cube_conflicts=20, verify=True
        )
        for ones in (12, 13)
    ]
    assert [(found.status, found.verified) for found in answers] == [
        ("SAT", False),
        ("UNSAT", True),
    ]
    assert len(answers[0].model) == 25


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p knf 3 1\nk 1 2 3\n", None),
        ("p knf 3 1\nk x 1 2 0\n", "x"),
        ("p knf 3 1\nk 1 1 4 0\n", "4"),
        ("p cnf+ 3 1\n1 2 <= \n", "<="),
        ("p cnf 3 1\nk 2 1 2 3 0\n", "knf"),
    ],
)
def test_a_bad_line_is_named(text, cause, tmp_path):
    (tmp_path / "f").write_text(text + "1 0\n" * (cause is None))
    with pytest.raises(InputError, match=cause) as error:
        read_dimacs(tmp_path / "f")
    assert error.value.line in (2, 3)


@pytest.mark.parametrize("bound", [1.5, True, "2"])
def test_a_bad_bound_changes_nothing(bound):
    solver = Solver([[1], [2]])
    with pytest.raises(InputError, match="bound"):
        solver.add_atmost([1, 2], bound)
    assert solver.solve()


def test_a_declared_group_without_images_is_explained(caplog):
    formula = zarankiewicz(7, 22)
    rows = [list(range(first, first + 7)) for first in range(1, 50, 7)]
    group = [Symmetry(rows), Symmetry(zip(*rows[:2], strict=True))]
    clauses = with_counter(formula, EncType.mtotalizer)
    lazysat.solve(clauses, symmetry=group, conflict_limit=6000)
    assert "no image" in caplog.text or "dropped" in caplog.text


def test_a_large_counter_is_recovered_only_where_a_group_may_lie_behind_it():
    rng = random.Random(0)
    lopsided = [signed(rng, rng.sample(range(1, 65), 3)) for _ in range(250)]
    counted = zarankiewicz(8, 30)
    for clauses, count in (lopsided, 0), (list(counted), 1):
        formula = Formula.of(clauses, atmost=counted.atmost)
        assert len(recover_constraints(Formula.of(with_counter(formula, KINDS[0])))) == count


def test_a_variable_of_a_given_constraint_is_no_helper():
    """The order encoding of a number looks like a counter, and a sum needs it."""
    order, direct = range(1, 9), range(9, 17)
    clauses = [list(direct), *([-d, o] for o, d in zip(order, direct, strict=True))]
    clauses += [c for o, d in zip(order[1:], direct, strict=False) for c in ([-o, o - 1], [-d, -o])]
    assert recover_constraints(Formula.of(clauses))
    assert not recover_constraints(Formula.of(clauses, atmost=[(order, 3)]))
