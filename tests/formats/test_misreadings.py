"""Files that are easy to take for something else give the right value, or name the cause."""

import errno
import fcntl
import random

import pytest

import lazysat
from lazysat import Formula, InputError, read_dimacs, write_dimacs
from lazysat.cli.app import run
from lazysat.formats.graphs.files import read_graph
from lazysat.system.folders import owning
from tests import support


@pytest.fixture
def file(tmp_path):
    def write(text, name="f"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "graph { 7 -- 20 -- 300 }",
        "graph G {\n/* 1 -- 2\n3 -- 4 */ 300 -- 20; // old\n20 -- 7\n}",
        "node(7). node(20).\nedge(20,300). edge(7,20).\n#show edge/2.",
        "%* edge(1,2).\nedge(2,3). *% edge(7,20).\n%* old *% edge(20,300). % edge(3,4).",
    ],
)
def test_in_dot_and_logic_facts_a_number_is_a_name(file, text):
    graph = read_graph(file(text))
    assert (graph.node_names(), graph.edges) == ([7, 20, 300], ((1, 2), (2, 3)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('#include "other.lp".\nedge(3,4).', "line 1: #include"),
        ("edge(3,4).\n#const n=4.", "line 2: a directive"),
        ("edge(1,(2;3)).", "pool"),
        ("edge(1,2).\nedge(X,Y) :- edge(Y,X).", "rule"),
        ("edge(1,2).\n%* edge(2,3).", "never closed"),
    ],
)
def test_what_a_logic_program_would_add_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(file(text))


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("5 1 0\n4 -1 0\n", "f.wcnf", "WCNF"),
        ("5000000000 1 0\n", "f.WCNF", "WCNF"),
        ("p knf 3 1\ng 2 3 1 2 0\n", "f", "guarded"),
        ("p cnf 1 1\nw -1 0.5\n1 0\n", "f", "weighted model counting"),
        ("p inccnf\n1 0\na 1 0\n", "f", "iCNF"),
        ("2 1 0\n2 -1 0\n", "f", "a literal or WCNF's weight"),
        ("p cnf 3 1\nc ind 1, 2\n1 0\n", "f", "line 2: a projection must list"),
        ("c p show x1 0\np cnf 3 1\n1 0\n", "f", "line 1: a projection must list"),
        ("+1 x1 >= 1 ;\n-1 x01 >= 0 ;\n", "f", "x1 and x01 may be one variable or two"),
        ("+1 x1 >= 1 ;\n-1 X1 >= 0 ;\n", "f", "x1 and X1 may be one variable or two"),
        ("c ind 1 4 0\np cnf 3 1\n1 0\n", "f", "f: the projection lists 4"),
    ],
)
def test_an_error_names_the_cause(file, text, name, cause):
    with pytest.raises(InputError, match=cause):
        lazysat.enumerate(file(text, name))


@pytest.mark.parametrize(
    ("text", "count", "warning"),
    [
        ("p cnf 3 1\nc \t ind 1 3 0\n1 2 3 0\n", 4, ""),
        ("p cnf 3 1\nc\t\tp\tshow 2 0\n1 2 3 0\n", 2, ""),
        ("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 4 0\n", 3, "line 3: this factor"),
        ("c t wmc\np cnf 2 1\nc p weight 2 0.5 0\n1 2 0\n", 3, "unweighted"),
        ("2 1 0\n-2 -1 0\n", 2, "no 'p cnf' header"),
        ("p cnf+ 2 1\n1 2 <= -3\n", 0, ""),
        ("p cnf+ 2 1\n1 2 >= -3\n", 4, ""),
        ("p knf 2 1\nk -1 1 2 0\n", 4, ""),
    ],
)
def test_a_count_is_right_or_says_what_it_leaves_out(file, caplog, text, count, warning):
    assert lazysat.enumerate(file(text)).count == count
    assert warning in caplog.text and bool(caplog.text) == bool(warning)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["p knf 6 1\nk 2 1 2 3 4 5 0\n", "golomb:4,6"])
def test_an_encoded_formula_has_as_many_models(file, source):
    source = source if ":" in source else file(source)
    plain = file(support.lazysat("encode", source).stdout, "plain")
    assert lazysat.enumerate(plain).count == lazysat.enumerate(source).count


def test_written_knf_is_what_other_readers_take_and_has_the_same_models(tmp_path):
    for seed in range(60):
        rng = random.Random(seed)
        rows = [support.signed(rng, rng.choices(range(1, 5), k=rng.randrange(6))) for _ in range(2)]
        formula = Formula.of([], variables=4, atmost=[(row, rng.randrange(5)) for row in rows])
        write_dimacs(formula, tmp_path / "f")
        for line in (tmp_path / "f").read_text().splitlines():
            if line.startswith("k"):
                bound, *literals, _ = map(int, line.split()[1:])
                assert 1 <= bound <= len(literals) == len(set(map(abs, literals)))
        models = lazysat.enumerate(read_dimacs(tmp_path / "f")).models
        assert sorted(map(tuple, models)) == sorted(
            support.brute_force(support.spelled_out(formula), 4)
        )


def test_a_bad_comment_fails_only_what_would_be_wrong_without_it(file):
    path = file("c ind 1, 2\np cnf 2 1\n1 2 0\n")
    assert lazysat.solve(path).status == "SAT"
    path = file("c lazysat 1 symmetry ( 1 2 )\nc lazysat 1 symmetry ( 1\np cnf 2 1\n1 2 0\n")
    assert lazysat.enumerate(path).count == 3
    with pytest.raises(InputError, match="line 2: this needs every symmetry"):
        lazysat.enumerate(path, up_to_symmetry=True)


def test_a_soft_clause_that_lacks_its_zero_is_refused(file):
    with pytest.raises(InputError, match="line 2: this clause lacks its 0"):
        lazysat.optimum(file("h 1 2 0\n3 -1\n5 -2 0\n"))
    assert lazysat.optimum(file("p wcnf 2 2 9\n9 1 0\n3 -1\n2 0\n")).best == 0


def test_a_name_tells_that_clauses_with_no_header_have_no_weights(file):
    assert lazysat.enumerate(file("2 1 0\n2 -1 0\n", "f.cnf")).count == 2


@pytest.mark.parametrize("sense", ["minimise", "maximise"])
def test_a_written_formula_keeps_its_objective(tmp_path, sense):
    formula = Formula.of([[1, 2], [-1, -3]], **{sense: {1: 6, -2: -4, 3: 2}})
    write_dimacs(formula, tmp_path / "f")
    assert lazysat.optimum(tmp_path / "f").best == lazysat.optimum(formula).best


def test_encode_keeps_the_objective(file, capfd):
    assert run(["encode", str(file("min: +2 x1 +3 x2 +4 x3 ;\n+1 x1 +1 x2 +1 x3 >= 2 ;"))]) == 0
    assert lazysat.optimum(file(capfd.readouterr().out)).best == 5


def test_an_opb_file_takes_time_and_memory_by_its_terms(file):
    spaces = " " * 600_000
    assert len(read_dimacs(file(f"+1 x1{spaces}+1 x2{spaces}>= 1{spaces};"))) == 1
    with pytest.raises(InputError, match="expected terms"):
        read_dimacs(file(f"+1 x1 +{spaces}>= 1;"))
    formula = read_dimacs(file("min: +1 x99999999 ;\n+1 x99999999 +1 x7 >= 2 ;"))
    assert (formula.variables, formula.names) == (2, {1: "x99999999", 2: "x7"})


def test_a_folder_that_cannot_be_locked_is_refused(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", flock)
    with pytest.raises(InputError, match="cannot be locked"), owning(tmp_path):
        pass
    assert not list(tmp_path.iterdir())
