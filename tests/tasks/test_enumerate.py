"""All models, and their classes, against brute force."""

import itertools
import json
import signal
import subprocess
import sys

import attrs
import pytest
from hypothesis import given

import lazysat
from lazysat import Formula, InputError, Solver, Symmetry
from lazysat.model.counter import encoded
from lazysat.solver import enumeration, stand_in
from lazysat.testing.strategies import formula_from
from tests.support import brute_force, orbit, seeds, signed, spelled_out
from tests.support import lazysat as command


def small(rng):
    """A formula, and its models on the projection that it may have."""
    formula = formula_from(rng.randint, ("symmetric", "symmetric", "count"), 9)
    shown = range(1, formula.variables + 1)
    shown = sorted(rng.sample(shown, rng.choice([len(shown), len(shown), rng.randint(1, 6)])))
    models = brute_force(spelled_out(formula), formula.variables)
    return attrs.evolve(formula, projection=tuple(shown)), {
        tuple(m[v - 1] for v in shown) for m in models
    }


@given(rng=seeds)
def test_the_models_are_those_of_brute_force_however_cubes_split(rng):
    formula, models = small(rng)
    with pytest.MonkeyPatch.context() as patch:
        for module in (enumeration, stand_in):
            patch.setattr(module, "MOST_BLOCKED", 3)
        found = lazysat.enumerate(formula)
        assert found.complete and sorted(map(tuple, found.models)) == sorted(models)
        solver, listed = Solver(formula), []
        late, when = signed(rng, formula.projection[:2]), rng.choice([8, 999])
        for model in solver.enum_models(projection=formula.projection):
            assert set(model) <= set(solver.get_model())
            listed.append(tuple(model))
            if len(listed) == when:
                solver.add_clause(late)
                models = set(listed) | {model for model in models if set(late) & set(model)}
        assert sorted(listed) == sorted(models) and not solver.solve()


@pytest.mark.parametrize("symmetry", ["auto", "detect"])
@given(rng=seeds)
def test_each_class_has_exactly_one_model(symmetry, rng):
    formula, models = small(rng)
    declared = [item.images() for item in formula.symmetries]
    try:
        found = lazysat.enumerate(formula, up_to_symmetry=True, symmetry=symmetry)
    except InputError as error:
        assert symmetry == "auto" and declared and "onto itself" in str(error)
        return
    group = [Symmetry(cycles).images() for cycles in found.group["symmetries"]]
    members = [image for model in found.models for image in orbit(model, group)]
    assert sorted(members) == sorted(map(sorted, models))


def test_the_group_that_is_found_is_the_whole_one():
    formula = Formula.of([[1, 2, 3], [-1, -2, -3]], variables=4)
    found = lazysat.enumerate(formula, up_to_symmetry=True)
    assert (found.count, found.group["order"]) == (1, 24)
    solver = Solver(formula)
    assert len(list(solver.enum_models([1], up_to_symmetry=True))) == 2
    assert len(list(solver.enum_models())) == 12


@pytest.mark.parametrize(
    ("spec", "count"), [("pigeonhole:10,10", 1), ("ramsey:3,4,6", 15), ("ramsey:3,5,13", 1)]
)
def test_published_counts(spec, count):
    assert lazysat.enumerate(spec, up_to_symmetry=True).count == count


def test_all_graphs_on_six_nodes():
    edge = {pair: v for v, pair in enumerate(itertools.combinations(range(6), 2), 1)}
    turns = [1, 0, 2, 3, 4, 5], [1, 2, 3, 4, 5, 0]
    moved = ({v: edge[tuple(sorted((t[a], t[b])))] for (a, b), v in edge.items()} for t in turns)
    formula = Formula.of([], variables=15, symmetries=map(Symmetry.from_images, moved))
    assert lazysat.enumerate(formula, up_to_symmetry=True, count=True).count == 156


@pytest.mark.slow
def test_the_command_projects_limits_and_draws(tmp_path):
    (file := tmp_path / "f").write_text("c ind 1 0\np cnf 3 1\nc p show 2 0\n1 2 3 0\n")
    done = command("enumerate", file)
    assert (done.returncode, done.stdout.count("v "), done.stdout.split()[-1]) == (10, 4, "4")
    doubt, count = command("enumerate", file, "--count", "--up-to-symmetry").stdout.splitlines()
    assert count == "3" and "the group may lack symmetries" in doubt
    found = json.loads(command("enumerate", file, "--limit", 2, "--json").stdout)
    assert (found["count"], found["complete"], len(found["models"]), found["group"]) == (
        2,
        False,
        2,
        None,
    )
    assert command("enumerate", "vdw:3,3,9", "--count").returncode == 20
    assert "c marks at 0 1 4 6" in command("enumerate", "golomb:4,6").stdout


@pytest.mark.slow
def test_ctrl_c_gives_what_was_found():
    line = [sys.executable, "-m", "lazysat", "enumerate", "pigeonhole:12,12", "-q"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        *models, note, count = [first, *process.stdout]
    assert (process.returncode, int(count)) == (10, len(models)) and "incomplete" in note


def test_a_count_of_classes_is_not_complete_where_a_counter_may_hide_the_group(tmp_path):
    whole = Formula.of([], atmost=[(range(1, 6), 2)])
    found = lazysat.enumerate(whole, up_to_symmetry=True)
    assert (found.count, found.complete) == (3, True)
    plain = attrs.evolve(encoded(whole), projection=(1, 2, 3, 4, 5))
    found = lazysat.enumerate(plain, up_to_symmetry=True)
    assert found.count > 3 and not found.complete and not found.group["complete"]
