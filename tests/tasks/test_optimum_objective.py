"""Weights, objectives, their readers and `optimum`, against brute force."""

import csv
import io
import itertools
import json
import signal
import subprocess
import sys

import pytest
from hypothesis import given
from pysat.formula import CNFPlus

import lazysat
from lazysat import Formula, InputError, Solver, Symmetry, read_dimacs
from lazysat.search.local import LocalSearch
from tests import support
from tests.checker.test_standalone import run_its_command
from tests.support import brute_force, orbit, seeds, signed, spelled_out, zarankiewicz

GRAPHS = """
from itertools import combinations
from lazysat import Formula

def edges(n):
    edge = {pair: v for v, pair in enumerate(combinations(range(n), 2), 1)}
    triangles = [[-edge[pair] for pair in combinations(t, 2)] for t in combinations(range(n), 3)]
    return Formula.of(triangles, maximise=list(edge.values()))
"""


def weigh(terms, model):
    return sum(weight for literal, weight in terms.items() if literal in model)


def some_terms(rng, n):
    literals, unit = (
        signed(rng, rng.choices(range(1, n + 1), k=rng.randint(1, n))),
        rng.choice([1, 1, 3]),
    )
    return {literal: unit * rng.randint(-4, 6) for literal in literals}


def some_problem(rng):
    """Its parts, and all its models. A rotation keeps the clauses, and often the rest too."""
    n = rng.randint(4, 9)
    turn = {v: v % n + 1 for v in range(1, n + 1)}
    clauses = [
        c for _ in range(2) for c in orbit(signed(rng, rng.sample(range(1, n + 1), 3)), [turn])
    ]
    even = dict.fromkeys(turn, rng.choice([-2, 1, 5]))
    most, least = ([(some_terms(rng, n), rng.randint(-3, 9))] * rng.randint(0, 1) for _ in "ab")
    goal = even if rng.random() < 0.5 else some_terms(rng, n)
    models = [
        model
        for model in brute_force(clauses, n)
        if all(weigh(t, model) <= k for t, k in most)
        and all(weigh(t, model) >= k for t, k in least)
    ]
    parts = {"variables": n, "atmost": most, "atleast": least}
    return (
        clauses,
        parts | {"symmetries": [Symmetry.from_images(turn)] * rng.randint(0, 1)},
        goal,
        models,
    )


@given(seeds)
def test_the_optimum_is_that_of_brute_force_and_is_certified(rng):
    clauses, parts, goal, models = some_problem(rng)
    word, best = rng.choice([("maximise", max), ("minimize", min)])
    formula = Formula.of(clauses, **parts, **{word: goal})
    searches = rng.choice(["auto", "main", "breaking", "symmetric-models,whole-constraints"])
    found = lazysat.optimum(formula, verify=True, searches=searches, turn_conflicts=1)
    assert found.best == best((weigh(goal, model) for model in models), default=None)
    assert (found.status, found.verified) == ("OPTIMUM" if models else "UNSAT", True)
    assert not models or (tuple(found.model) in models and found.bound == found.best)
    assert sorted(map(tuple, Solver(formula).enum_models())) == sorted(models)


def as_opb(terms):
    return " ".join(f"{w:+} {'~' * (x < 0)}x{abs(x)}" for x, w in terms.items())


@given(seeds)
def test_opb_and_wcnf_files_give_the_optimum_of_brute_force(tmp_path_factory, rng):
    clauses, parts, goal, models = some_problem(rng)
    path, n = tmp_path_factory.mktemp("files") / "f", parts["variables"]
    rows = [f"{as_opb(dict.fromkeys(clause, 2))} >= 1;" for clause in clauses]
    rows += [f"{as_opb(t)}\n <= {k} ;" for t, k in parts["atmost"]]
    rows += [f"{as_opb(t)} >= {k};" for t, k in parts["atleast"]]
    head = f"* #variable= {n} #constraint= {len(rows)}"
    path.write_text("\n".join([head, f"min: {as_opb(goal)} ;", *rows]))
    assert lazysat.optimum(path).best == min((weigh(goal, m) for m in models), default=None)
    soft = [
        (rng.randint(0, 9), signed(rng, rng.choices(range(1, n + 1), k=rng.randint(0, 3))))
        for _ in range(9)
    ]
    hard = rng.choice(["h", 99])
    rows = [" ".join(map(str, [w, *c, 0])) for w, c in soft + [(hard, c) for c in clauses]]
    path.write_text("\n".join([f"p wcnf {n} {len(rows)} 99"] * (hard == 99) + rows))
    costs = (sum(w for w, c in soft if set(m).isdisjoint(c)) for m in brute_force(clauses, n))
    found = lazysat.optimum(path)
    assert found.best == min(costs, default=None) and len(found.model or [0] * n) == n


@given(seeds)
def test_local_search_finds_models_that_obey_the_assumptions(rng):
    clauses, parts, _, models = some_problem(rng)
    assumed = signed(rng, rng.sample(range(1, 5), rng.randint(0, 2)))
    local = LocalSearch(Formula.of(clauses, **parts), rng.randrange(9))
    local.begin(assumed, [])
    allowed = [set(model) for model in models if set(assumed) <= set(model)]
    assert local.run(200_000) == bool(allowed)
    assert not allowed or any(set(local.model()) <= model for model in allowed)


@pytest.mark.parametrize("mode", ["lazy", "eager", "native"])
def test_local_search_answers_in_every_mode_for_given_and_recovered_constraints(mode):
    formula = zarankiewicz(10, 34)
    for given_as in formula, list(lazysat.model.counter.encoded(formula)):
        solver = Solver(given_as, mode=mode, look_after=0)
        assert solver.solve([-1, 100]) and solver.setup()["answered_by"] == "local search"


def test_weights_are_read_from_pysat_and_its_files(tmp_path):
    (tmp_path / "f").write_text("p cnf+ 3 2\nw 2*1 1*2 2*3 <= 3\nw 1*1 4*-2 >= 2\n")
    solver = Solver()
    solver.add_atmost([1, 2, 3], 3, weights=[2, 1, 2])
    solver.add_atmost([-1, 2], 3, weights=[1, 4])
    for own in (
        solver,
        Solver(read_dimacs(tmp_path / "f")),
        Solver(CNFPlus(from_file=tmp_path / "f")),
    ):
        assert sorted(own.enum_models()) == [[-1, -2, -3], [-1, -2, 3], [1, -2, -3]]


def test_a_weighted_constraint_keeps_its_symmetry():
    rooms = lazysat.problem("pigeonhole:7,7").encode()
    formula = Formula.of(rooms, atmost=[({v: 2 + (v <= 7) for v in range(1, 50)}, 14)])
    found = lazysat.solve(formula, symmetry="detect", verify=True)
    assert found.verified and found.group["log10_order"] > 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("+1 x1 != 1;", "!="),
        ("min: +1 x1 +4611686018427387903 x2;", "the limit is"),
        ("+1 x1 >= 1;\n+1 x2 >= 1", "lacks its ';'"),
        ("+1 x1 >= 1\n+1 x2 >= 1;", "expected terms"),
        ("+1 x1 +1.5 x2 >= 1;", "whole number"),
        ("+1 x1 +1 $ >= 1;", "expected terms"),
        ("* #variable= 2 #constraint= 2\n+1 x1 >= 1;", "cut file"),
        ("soft: 3;\n[2] +1 x1 >= 1;", "WBO"),
        ("p wcnf 2 2 5\n1 1 0\n", "cut file"),
        ("h 1 0\n-3 1 0\n", "weight"),
        ("h 1 0\n3 1\n", "lacks its 0"),
        ("p cnf 1 1\n1 0\n", "no objective"),
    ],
)
def test_a_bad_file_is_refused_by_its_cause(text, cause, tmp_path):
    (tmp_path / "f").write_text(text)
    with pytest.raises(InputError, match=cause):
        lazysat.optimum(tmp_path / "f")


@pytest.mark.parametrize(
    "keywords", [{"maximise": [1], "minimise": [1]}, {"maximise": {1: 0.5}}, {"atleast": [[1, 2]]}]
)
def test_a_bad_objective_or_constraint_is_refused(keywords):
    with pytest.raises(InputError):
        Formula.of([], **keywords)


@pytest.mark.slow
def test_the_command_gives_each_better_value_and_its_exit_status(tmp_path):
    (tmp_path / "f.opb").write_text("min: +2 x1 +3 x2 -1 x3;\n+1 x1 +1 x2 = 1;\n")
    done = support.lazysat("optimum", tmp_path / "f.opb", "-q")
    assert (done.returncode, done.stdout.splitlines()[-3:]) == (
        30,
        ["o 1", "s OPTIMUM FOUND", "v x1 -x2 x3"],
    )
    done = support.lazysat("solve", tmp_path / "f.opb")
    assert done.returncode == 10 and "ignores the objective" in done.stderr
    assert support.lazysat("optimum", "-", input="min: +1 x1;\n+1 x1 >= 2;").returncode == 20


def test_a_limit_gives_the_best_so_far():
    formula = Formula.of(list(zarankiewicz(12, 0)), maximise=range(1, 145))
    found = lazysat.optimum(formula, conflict_limit=500)
    assert (found.status, found.best, found.optimal, found.bound) == ("SAT", 45, False, None)


def test_a_table_has_a_folder_for_each_row_and_resumes(tmp_path):
    (tmp_path / "g.py").write_text(GRAPHS)
    spec, out = f"{tmp_path / 'g.py'}:edges,3..7", tmp_path / "out"
    rows = lazysat.optimum(spec, verify=True, classes=True, out=out).rows
    assert [(r["n"], r["best"], r["classes"]) for r in rows] == [
        (n, n * n // 4, 1) for n in range(3, 8)
    ]
    assert rows[-1]["group"]["order"] == 5040 and run_its_command(out / "7").returncode == 0
    assert "greatest value of g.py:edges,7 is 12" in (out / "7" / "README.txt").read_text()
    next((out / "6").glob("refutation.*")).write_text("1 0 0\n")
    again = lazysat.optimum(spec, verify=True, out=out).rows
    assert all(row["verified"] for row in again)
    assert [row["n"] for row in again if row["statistics"]["decisions"]] == [6]
    done = support.lazysat("optimum", spec, "--csv")
    assert [row["best"] for row in csv.DictReader(io.StringIO(done.stdout))] == [
        "2",
        "4",
        "6",
        "9",
        "12",
    ]
    with pytest.raises(InputError, match="own folder"):
        lazysat.optimum(spec.replace("3..7", "6"), out=out / "7")


def test_classes_are_those_of_brute_force():
    formula = Formula.of(list(zarankiewicz(3, 0)), maximise=range(1, 10))
    best = [m for m in brute_force(spelled_out(formula), 9) if sum(x > 0 for x in m) == 6]
    orders = list(itertools.permutations(range(3)))

    def least(m):
        forms = (m, [m[3 * (i % 3) + i // 3] for i in range(9)])
        return min(
            [f[3 * r + c] > 0 for r in a for c in b] for f in forms for a in orders for b in orders
        )

    assert lazysat.optimum(formula, classes=True).classes == len({tuple(least(m)) for m in best})


def test_a_declared_symmetry_that_loses_the_objective_counts_no_classes():
    formula = Formula.of([[-1, -2]], symmetries=[Symmetry([(1, 2)])], maximise={1: 1, 2: 2})
    assert lazysat.optimum(formula).model == [-1, 2]
    with pytest.raises(InputError, match="symmetry 1"):
        lazysat.optimum(formula, classes=True)


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_so_far_and_a_second_run_is_kept_out(tmp_path):
    (tmp_path / "g.py").write_text(GRAPHS)
    spec = f"{tmp_path / 'g.py'}:edges,30"
    command = [sys.executable, "-m", "lazysat", "optimum", spec, "--out", tmp_path / "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert "o 225\n" in iter(process.stdout.readline, "")
        assert "another lazysat" in support.lazysat(*command[3:]).stderr
        process.send_signal(signal.SIGINT)
        assert "not proved" in process.stdout.read() and process.wait() == 10
    found = json.loads(support.lazysat(*command[3:], "--json", "--time-limit", 0).stdout)
    assert found["best"] == 225


def test_a_folder_keeps_the_model_of_another_objective(tmp_path):
    def run(**objective):
        return lazysat.optimum(Formula.of([[1, 2], [-1, -2]], **objective), out=tmp_path)

    run(maximise=[1])
    stored = (tmp_path / "model.txt").read_text()
    with pytest.raises(InputError, match="another objective"):
        run(maximise=[2])
    (tmp_path / "objective.txt").unlink()  # as a release left it
    assert run(maximise=[2]).best == 1 and (tmp_path / "model.txt.old").read_text() == stored


def test_a_certified_folder_gets_todays_claim_and_checker(tmp_path):
    for weight in (1, 2):
        formula = Formula.of([[-1, -2]], maximise={1: 3 * weight, 2: 2 * weight})
        assert lazysat.optimum(formula, verify=True, out=tmp_path).verified
        assert f"is {3 * weight}:" in (tmp_path / "README.txt").read_text()
        assert "def first_fault" in (tmp_path / "check.py").read_text()
        (tmp_path / "check.py").write_text("old")
