"""The commands as functions, and their certificates."""

import json

import attrs
import pytest

import lazysat
from lazysat import InputError, check_proof, problem, read_dimacs
from lazysat.cli.app import run
from tests.support import COUNTER

RING = [(node, (node + 1) % 7) for node in range(7)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "counter.aag").write_text(COUNTER)
    (tmp_path / "ring").write_text("".join(f"{u + 1} {v + 1}\n" for u, v in RING))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def timeless(fields):
    return fields | {
        "seconds": 0,
        "check_seconds": 0,
        "statistics": fields["statistics"] | {"overhead": 0},
    }


@pytest.mark.parametrize(
    ("line", "arguments", "keywords"),
    [
        ("solve vdw:3,4,17", ["vdw:3,4,17"], {}),
        ("solve vdw:3,4,18 --verify", ["vdw:3,4,18"], {"verify": True}),
        ("solve vdw:4,6,73 --conflict-limit 9", ["vdw:4,6,73"], {"conflict_limit": 9}),
        ("bmc counter.aag --depth 5", ["counter.aag", 5], {}),
        ("bmc counter.aag --depth 2 --verify", ["counter.aag", 2], {"verify": True}),
        ("number vdw:3,4 --verify", ["vdw:3,4"], {"verify": True}),
        ("number vdw:4,6 --conflict-limit 9", ["vdw:4,6"], {"conflict_limit": 9}),
        ("antibandwidth ring --verify", ["ring"], {"verify": True}),
    ],
)
def test_a_function_gives_what_its_command_prints(line, arguments, keywords, folder, capsys):
    result = getattr(lazysat, line.split()[0])(*arguments, **keywords)
    run([*line.split(), "--json"])
    assert timeless(attrs.asdict(result)) == timeless(json.loads(capsys.readouterr().out))
    assert result.verified == ("verify" in keywords or line.startswith("bmc"))
    assert "<table>" in result._repr_html_() and len(repr(result)) < 600
    with pytest.raises(AttributeError):
        result.seconds = 0


def test_solve_takes_clauses_a_problem_or_a_path(folder):
    family = problem("vdw:3,3,8")
    lazysat.write_dimacs(family.encode(), folder / "f.cnf")
    for given in (list(family.encode()), family, folder / "f.cnf"):
        assert family.verify(family.decode(lazysat.solve(given).model))
    assert lazysat.solve("vdw:3,3,9", proof=folder / "p", proof_format="lrat").status == "UNSAT"
    assert check_proof(problem("vdw:3,3,9").encode(), folder / "p")
    assert lazysat.solve("vdw:4,8,146", time_limit=0.05).status == "UNKNOWN"


def test_a_graph_may_be_pairs_or_networkx_and_its_names_stay_text():
    networkx = pytest.importorskip("networkx")
    named = [(f"<b>{u}", f"<b>{v}") for u, v in RING]
    for graph, edges in ((RING, RING), (named, named), (networkx.Graph(named), named)):
        result = lazysat.antibandwidth(graph)
        label = dict(zip(result.nodes, result.labels, strict=True))
        assert result.width == 3 == min(abs(label[u] - label[v]) for u, v in edges)
        assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lazysat.antibandwidth([(1, 2, 3)]), "pair of nodes"),
        (lambda: lazysat.antibandwidth(7), "a graph is"),
        (lambda: lazysat.bmc("c.aag", "9"), "depth must be an integer"),
        (lambda: lazysat.number("vdw:3,3", mod="lazy"), "did you mean 'mode'"),
        (lambda: lazysat.solve("vdw:3,3,9", out="cubes"), "workers"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("spec", "number", "refuted"),
    [
        ("vdw:4,5", 55, "vdw:4,5,55"),
        ("schur:3", 14, "schur:3,14"),
        ("ramsey:3,4", 9, "ramsey:3,4,9"),
        ("colouring:ring", 3, "colouring:ring,2"),
    ],
)
def test_a_number_resumes_and_leaves_both_certificates(spec, number, refuted, folder):
    lazysat.number(spec, out="kept", conflict_limit=3)
    result = lazysat.number(spec, out="kept", verify=True, window_after=50)
    assert (result.number, result.verified) == (number, True)
    stored = json.loads((folder / "kept" / "colouring.json").read_text())
    assert problem(f"{spec},{stored['size']}").verify(stored["colouring"])
    assert list(read_dimacs("kept/formula.cnf")) == list(problem(refuted).encode())
    assert check_proof(problem(refuted).encode(), next(folder.glob("kept/refutation.*")))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"colouring": [0] * 8}, "wrong"),
        ({"size": 9}, "wrong"),
        ({"spec": "vdw:3,4"}, "own folder"),
        ({"version": 2}, "version"),
        ({"colouring": "0"}, "no colouring"),
    ],
)
def test_a_stored_colouring_is_not_trusted(changes, cause, tmp_path):
    assert lazysat.number("vdw:3,3", out=tmp_path).number == 9
    path = tmp_path / "colouring.json"
    path.write_text(text := json.dumps(json.loads(path.read_text()) | changes))
    with pytest.raises(InputError, match=cause):
        lazysat.number("vdw:3,3", out=tmp_path)
    assert path.read_text() == text
