"""Graph colouring, Ramsey and the pigeonhole."""

import itertools
import json

import pytest
from hypothesis import given

from lazysat import InputError, Solver, problem
from lazysat import number as find_number
from lazysat.formats.graphs.files import Graph
from lazysat.problems.colouring import GraphColouring
from tests.support import DATA, brute_force, is_satisfiable, lazysat, seeds, shared


def answer_of(instance):
    solver = Solver(formula := instance.encode())
    if answer := solver.solve():
        assert instance.verify(decoded := instance.decode(solver.get_model()))
        assert instance.draw(decoded)
    assert solver.setup()["symmetric_share"] in (0, 1) or not formula.symmetries
    return answer


def test_pigeons_fit_if_the_holes_suffice():
    for pigeons, holes in itertools.product(range(6), repeat=2):
        assert answer_of(problem(f"pigeonhole:{pigeons},{holes}")) == (pigeons <= holes)
    assert next(iter(problem("pigeonhole:2,3").encode())) == [1, 2, 3]
    assert not any(map(problem("pigeonhole:2,3").verify, [[1, 1], [1, 4], [1]]))


@pytest.mark.parametrize("sizes", ["3,3,5", "2,4,4", "3,4,5", "4,2,3", "1,3,1", "1,3,0"])
def test_ramseys_models_are_the_colourings_that_verify(sizes):
    instance = problem(f"ramsey:{sizes}")
    formula = instance.encode()
    models = {tuple(instance.decode(m)) for m in brute_force(formula, formula.variables)}
    colourings = itertools.product([0, 1], repeat=formula.variables)
    assert models == {c for c in colourings if instance.verify(list(c))}
    assert answer_of(instance) == bool(models)


def test_ramseys_first_size_is_the_true_clique():
    assert next(iter(problem("ramsey:3,4,4").encode())) == [-1, -2, -4]


@pytest.mark.parametrize(("sizes", "number"), [("1,4", 1), ("2,5", 5), ("3,3", 6), ("3,5", 14)])
def test_ramsey_numbers(sizes, number):
    assert find_number(f"ramsey:{sizes}").number == number


@given(seeds)
def test_the_chromatic_number_is_the_oracles(tmp_path_factory, rng):
    n, density = rng.randint(1, 14), rng.random()
    edges = [pair for pair in itertools.combinations(range(1, n + 1), 2) if rng.random() < density]
    graph, path = Graph(n, tuple(edges)), tmp_path_factory.mktemp("graph") / "g.col"
    path.write_text(f"p edge {n} {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges))
    found = find_number(f"colouring:{path}")
    number, colours = found.number, found.colouring
    assert len(set(colours)) == found.lower_bound == found.upper_bound == number
    assert all(colours[u - 1] != colours[v - 1] for u, v in edges)
    fewer = GraphColouring(graph, number - 1)
    assert not answer_of(fewer)
    assert number > 7 or not is_satisfiable(list(fewer.encode()))


@pytest.mark.parametrize("row", shared("colouring")[:1] + shared("colouring")[3:6])
def test_shared_graphs(row):
    number = find_number(f"coloring:{DATA / 'colouring' / row['file']}").number
    assert number == int(row["chromatic_number"])


@pytest.mark.parametrize("spec", ["ramsey:9,9,99", "ramsey:3,3,999999999", "pigeonhole:9999,9999"])
def test_a_huge_spec_is_refused_at_once(spec):
    with pytest.raises(InputError, match="too large"):
        problem(spec)


@pytest.mark.slow
def test_the_commands_draw_and_give_bounds(tmp_path):
    graph, picture = tmp_path / "ring", tmp_path / "p.png"
    graph.write_text("a b\nb c\nc d\nd e\ne a\n")
    for spec in (f"colouring:{graph},3", "ramsey:3,3,5", "pigeonhole:3,4"):
        done = lazysat(spec, "--plot", picture, "--json")
        assert (done.returncode, json.loads(done.stdout)["group"]["log10_order"] > 0) == (10, True)
        assert picture.read_bytes().startswith(b"\x89PNG")
    result = json.loads(lazysat("number", f"colouring:{graph}", "--json").stdout)
    assert (result["number"], len(result["colouring"])) == (3, 5)
    done = lazysat("number", f"colouring:{graph}", "--conflict-limit", 0, "--json")
    result = json.loads(done.stdout)
    assert (result["number"], result["lower_bound"], result["upper_bound"]) == (None, 2, 3)
