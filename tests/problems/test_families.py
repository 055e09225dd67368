"""Each encoder against brute force over its own verifier, and against the known values."""

import itertools
import random

import pytest

import lazysat
from lazysat import InputError, Solver, antibandwidth, problem
from lazysat.formats.graphs.files import Graph, read_graph
from lazysat.problems.antibandwidth import AntiBandwidth
from tests.support import DATA, MODES, shared, variants


def answers(instance, readable):
    """The decoded answers, one for each assignment to the variables that users read."""
    found = []
    with Solver(instance.encode()) as solver:
        while solver.solve():
            found.append(instance.decode(solver.get_model()))
            solver.add_clause([-literal for literal in solver.get_model()[:readable]])
    return sorted(found)


def agrees(instance, readable, candidates):
    return answers(instance, readable) == sorted(filter(instance.verify, map(list, candidates)))


def solves(spec, **options):
    instance = problem(spec)
    solver = Solver(instance.encode(), **options)
    if solver.solve():
        answer = instance.decode(solver.get_model())
        assert instance.verify(answer)
        assert instance.draw(answer)
    return solver.get_status()


@pytest.mark.parametrize(
    ("spec", "colours"),
    [
        *((f"vdw:{lengths},{n}", [0, 1]) for lengths in ("3,3", "2,4", "1,3") for n in (0, 1, 8)),
        ("vdw:2,3,3,6", [1, 2, 3]),
        ("vdw:2,2,1,2,3", [1, 2, 3, 4]),
        ("pythagorean:10", [0, 1]),
        ("schur:1,1", [1]),
        ("schur:2,4", [1, 2]),
        ("schur:3,7", [1, 2, 3]),
    ],
)
def test_colourings_agree_with_brute_force(spec, colours):
    instance = problem(spec)
    assert agrees(
        instance, instance.n * instance.width, itertools.product(colours, repeat=instance.n)
    )


@pytest.mark.parametrize("along", ["rows", "columns", "diagonals"])
@pytest.mark.parametrize("size", ["2,3,3,1", "3,3,7,2", "2,2,0,0", "2,2,4,9", "1,3,4,1", "3,2,6,1"])
def test_sweep_agrees_with_brute_force(size, along):
    instance = problem(f"sweep:{size},{along}")
    rows = list(map(list, itertools.product([0, 1], repeat=instance.n)))
    assert agrees(instance, instance.m * instance.n, itertools.product(rows, repeat=instance.m))


def test_the_papers_sweep():
    assert problem("sweep:4,3,6,2").verify([[1, 0, 1], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    assert not problem("sweep:3,3,3,2").verify([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    assert solves("sweep:4,3,6,2")


@pytest.mark.parametrize(("marks", "length"), [(1, 0), (2, 0), (3, 5), (4, 9), (9, 3)])
def test_golomb_agrees_with_brute_force(marks, length):
    candidates = itertools.combinations(range(length + 1), marks)
    assert agrees(problem(f"golomb:{marks},{length}"), length + 1, candidates)


@pytest.mark.parametrize("seed", range(12))
def test_antibandwidth_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 5)
    edges = tuple(pair for pair in itertools.combinations(range(1, n + 1), 2) if rng.random() < 0.4)
    for width in range(n + 2):
        assert agrees(
            AntiBandwidth(Graph(n, edges), width), n * n, itertools.permutations(range(1, n + 1))
        )


def test_the_pythagorean_encoder_and_verifier_know_every_triple():
    instance, n = problem("pythagorean:120"), 120
    sides = itertools.combinations(range(1, n + 1), 3)
    triples = [[a, b, c] for a, b, c in sides if a * a + b * b == c * c]
    assert sorted(instance.triples().tolist()) == triples
    assert [len(problem(f"pythagorean:{n}").triples()) for n in (17, 26)] == [5, 9]
    for triple in triples:
        rest = [clause for clause in instance.encode() if clause != triple]
        solver = Solver(rest)
        assert solver.solve([-side for side in triple])
        assert not instance.verify(instance.decode(solver.get_model()))


W = {(3, k): w for k, w in enumerate([9, 18, 22, 32, 46, 58, 77, 97, 114], 3)}
W |= {(4, 4): 35, (4, 5): 55, (4, 6): 73, (5, 5): 178}


@pytest.mark.parametrize(
    ("lengths", "number", "mode"),
    [(*w, mode) for w, mode in zip(W.items(), itertools.cycle(MODES))],
    ids=str,
)
@pytest.mark.slow
def test_both_sides_of_the_van_der_waerden_numbers(lengths, number, mode):
    j, k = lengths
    assert solves(f"vdw:{j},{k},{number - 1}", **MODES[mode]) is True
    assert solves(f"vdw:{j},{k},{number}", **MODES[mode]) is False


@pytest.mark.parametrize("mode", variants(MODES))
@pytest.mark.parametrize(
    ("possible", "impossible"),
    [
        ("vdw:3,3,4,50", "vdw:3,3,3,27"),
        ("vdw:2,4,4,39", "vdw:2,4,4,40"),
        ("pythagorean:3000", "schur:3,14"),
        ("schur:4,43", "schur:2,5"),
        ("sweep:6,5,24,3", "sweep:6,5,25,3"),
        ("golomb:7,25", "golomb:7,24"),
    ],
)
def test_known_values(possible, impossible, mode):
    assert (solves(possible, **MODES[mode]), solves(impossible, **MODES[mode])) == (True, False)


@pytest.mark.parametrize(
    "options", [*MODES.values(), {"break_symmetry": True}, {"mapping": "none"}]
)
@pytest.mark.parametrize(
    ("spec", "number"),
    [("vdw:3,8", 58), ("vdw:4,4", 35), ("vdw:2,3,4", 21), ("schur:3", 14), ("vdw:1,1", 1)],
)
def test_number_finds_the_least_unsatisfiable(spec, number, options):
    found = lazysat.number(spec, **options)
    assert (found.number, len(found.colouring)) == (number, number - 1)


@pytest.mark.parametrize("n", range(3, 10))
def test_the_antibandwidth_of_paths_and_cycles(n):
    path = tuple(itertools.pairwise(range(1, n + 1)))
    assert antibandwidth(path).width == n // 2
    assert antibandwidth([*path, (1, n)]).width == (n - 1) // 2


@pytest.mark.parametrize("row", shared("graphs"))
def test_the_shared_graphs(row):
    graph = read_graph(DATA / "graphs" / row["file"])
    assert (graph.nodes, len(graph.edges)) == (int(row["nodes"]), int(row["edges"]))
    assert antibandwidth(DATA / "graphs" / row["file"]).width == int(row["antibandwidth"])


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("vdw:3,3,1000000000", "too large"),
        ("vdw:3,3,100000", "too large"),
        ("golomb:5,99999", "too large"),
        ("schur:99999,3", "too large"),
        ("sweep:9999,9999,1,1", "too large"),
        ("pythagorean:" + "9" * 40, "too large"),
        ("vdw:3,9", "two or more"),
        ("vdw:0,3,9", "at least 1"),
        ("vdw:3,x,9", "'x'"),
        ("golomb:3", "2 numbers"),
        ("wdv:3,3,9", "unknown family"),
        ("sweep:2,2,1,1,colums", "did you mean 'columns'"),
    ],
)
def test_a_bad_spec_is_refused(spec, cause):
    with pytest.raises(InputError, match=cause):
        problem(spec)
