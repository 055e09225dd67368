"""Any maps, and several at once."""

import collections
import random

import pytest

import lazysat
from lazysat import (
    Formula,
    Glide,
    InputError,
    Map,
    Scale,
    Solver,
    check_proof,
    problem,
    read_dimacs,
    write_dimacs,
)
from tests.engine.test_soundness import learned_instances
from tests.support import (
    ROOT,
    is_satisfiable,
    not_implied,
    random_options,
    repeating_formula,
    signed,
)

OWN = ROOT / "experiments" / "own"


def scrambled(rng):
    """A formula that repeats, in other numbers and signs, and its steps as maps with holes."""
    n = rng.randint(16, 40)
    clauses, declared = repeating_formula(rng, n, satisfiable=True)
    names = [0, *signed(rng, rng.sample(range(1, n + 2), n + 1))]

    def renamed(literal):
        return names[abs(literal)] * (literal // abs(literal))

    def as_map(pairs):
        known = (
            (renamed(a), renamed(b)) for a, b in pairs if abs(b) <= n + 1 and rng.random() < 0.97
        )
        return Map({abs(a): b if a > 0 else -b for a, b in known})

    stride, every = getattr(declared["mapping"], "stride", 1), range(1, n + 1)
    maps = [as_map((v, v + step) for v in every) for step in (stride, rng.randint(1, 4))]
    maps.append(as_map((v, v + stride * -(-v // stride)) for v in every))
    symmetries = [
        lazysat.Symmetry([list(map(renamed, cycle)) for cycle in symmetry.cycles])
        for symmetry in declared["symmetry"] * (declared["symmetry"] != "auto")
    ]
    clauses = [list(map(renamed, clause)) for clause in clauses]
    return Formula.of(
        clauses, variables=n + 1, mapping=rng.sample(maps, rng.randint(1, 3)), symmetries=symmetries
    )


def test_every_instantiation_is_implied_and_every_proof_holds(tmp_path):
    seen = collections.Counter()
    for seed in range(50):
        rng = random.Random(seed)
        formula = scrambled(rng)
        clauses, variables = list(formula), range(1, formula.variables + 1)
        solver = Solver(formula, with_proof=True, **random_options(rng))
        for _ in range(6):
            assumed = signed(rng, rng.sample(variables, 3))
            assert solver.solve(assumed) == is_satisfiable(clauses + [[x] for x in assumed]), seed
        assert not not_implied(clauses, learned_instances(solver)), seed
        while solver.solve():
            clauses.append([-x for x in rng.sample(solver.get_model(), 2)])
            solver.add_clause(clauses[-1])
        for form in ("lrat", "slrat"):
            solver.write_proof(tmp_path / form, form)
            assert check_proof(clauses, tmp_path / form), seed
        seen.update({name: count > 0 for name, count in solver.accum_stats().items()})
    assert min(seen[name] for name in ("moving", "e_propagations", "e_clauses", "images")) >= 5


def test_copies_of_a_circuit_are_solved_once():
    spec, options = f"{OWN / 'copies.py'}:encode,8,4", {"symmetry": "none", "verify": True}
    native, lazy = (lazysat.solve(spec, mode=mode, **options) for mode in ("native", "lazy"))
    assert lazy.verified and 3 * lazy.statistics["conflicts"] < native.statistics["conflicts"]


@pytest.mark.parametrize("spec", ["sweep:6,6,21,2,all", f"{OWN / 'rado.py'}:encode,3,1,2,42"])
def test_several_mappings_have_proofs_beside_a_group(spec):
    found = lazysat.solve(spec, search="activity", verify=True, break_symmetry=False)
    assert found.verified and "," in found.mapping and found.statistics["moving"]


def test_a_dense_formula_keeps_one_glide_and_says_so():
    found = lazysat.solve(f"{OWN / 'rado.py'}:encode,3,1,2,42")
    assert (found.mapping, found.unused_mapping, found.search) == ("glide:3", "scale:3", "weighted")


@pytest.mark.parametrize(
    ("spec", "best"),
    [("grid.py:encode,9,25", "grid:9x25x1"), ("rado.py:encode,3,1,2,40", "glide:3")],
)
def test_of_two_mappings_the_better_is_detected(spec, best):
    setup = Solver(list(problem(str(OWN / spec)).encode()), symmetry="none").setup()
    assert (setup["mapping"], setup["unused_mapping"]) == (best, None)


def test_hints_keep_maps_and_lists(tmp_path):
    long = Map({v: -v - 1 for v in range(1, 60)})
    for mapping in (Map({1: 5, 2: -7}), [Glide(2), Scale(2), long], "glide:1,glide:15"):
        write_dimacs(formula := Formula.of([[1, 60]], mapping=mapping), tmp_path / "f")
        assert read_dimacs(tmp_path / "f").mapping == formula.mapping
        assert "c lazysat 2 map" in (tmp_path / "f").read_text()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Map({1: 3, 2: -3}), "merges 1 and 2"),
        (lambda: Map({1: 0}), "image"),
        (lambda: Map([1, 2]), "dict"),
        (lambda: Solver(mapping="glide:1,slide"), "slide"),
        (lambda: Solver(mapping=[Glide(1), Glide(2)]).extend_horizon(2), "horizon"),
    ],
)
def test_a_bad_map_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.slow
def test_maps_go_to_workers_and_resume(cluster, tmp_path):
    spec, options = f"{OWN / 'copies.py'}:encode,4,4", {"symmetry": "none", "cube_conflicts": 50}
    for _ in range(2):
        found = lazysat.solve(spec, scheduler=cluster.address, out=tmp_path, verify=True, **options)
        assert found.verified and found.mapping == "map,map,map"


@pytest.mark.parametrize("form", ["lrat", "slrat"])
def test_a_matrix_is_logged_with_its_columns_under_a_table(form, tmp_path):
    formula, options = problem("pigeonhole:6,5").encode(), {"searches": "main", "with_proof": True}
    with Solver(formula, mapping=Map({v: v + 5 for v in range(1, 26)}), **options) as solver:
        assert solver.solve() is False and solver.accum_stats()["images"]
        solver.write_proof(tmp_path / "proof", form)
    assert check_proof(formula, tmp_path / "proof")
