"""Families that users write."""

import json

import pytest

import lazysat
from lazysat import InputError, Problem
from tests.support import lazysat as command

FILE = """
from lazysat import Problem

def encode(k, n):
    print("thinking")
    for d in range(1, n):
        for a in range(1, n + 1 - (k - 1) * d):
            yield [a + i * d for i in range(k)]
            yield [-a - i * d for i in range(k)]

def fails(n):
    return [[1 // (n - 3)]]

class Ones(Problem):
    def __init__(self, n, word="ones"):
        self.n, self.word = n, word

    def encode(self):
        return [[v] for v in range(1, self.n + 1)]

    def verify(self, answer):
        return self.n != 5

    def draw(self, answer):
        return [f"{len(answer)} {self.word}"]
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "mine.py").write_text(FILE)
    return tmp_path / "mine.py"


@pytest.mark.slow
def test_the_commands_take_a_function_or_a_class(file):
    folder = file.parent
    found = json.loads(
        command("number", "mine.py:encode,3", "--verify", "--out", "o", "--json", cwd=folder).stdout
    )
    assert (found["number"], len(found["model"]), found["verified"]) == (9, 8, True)
    assert command("check", "mine.py:encode,3,9", "o/refutation.lrat", cwd=folder).returncode == 0
    assert "c 2 cats" in command(f"{file}:Ones,2,cats").stdout
    assert command("encode", f"{file}:Ones,1").stdout == "p cnf 1 1\n1 0\n"
    with pytest.raises(InputError, match="another problem"):
        lazysat.number(f"{file}:encode,2", verify=True, out=folder / "o")


def test_number_finds_the_first_change_either_way():
    def rooms(n):
        return lazysat.problem(f"pigeonhole:4,{n}").encode()

    found = lazysat.number(rooms, start=2, verify=True)
    assert (found.number, len(found.model), found.verified) == (4, 16, True)


def test_an_instance_of_a_subclass_is_solved():
    class One(Problem):
        def encode(self):
            return [[1]]

    assert lazysat.solve(One()).model == [1]


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("fails,3", 12, "ZeroDivisionError"),
        ("fails,4", 12, None),
        ("encode,x,3", 7, "TypeError"),
        ("encode", None, "missing 2"),
        ("encdoe,3", None, "did you mean 'encode'"),
        ("Ones,5", None, "its own `verify`"),
    ],
)
def test_an_error_names_the_users_file_and_line(file, name, line, cause):
    if cause is None:
        file.write_text(FILE.replace("(n - 3)]]", "(n - 3)]"))
    with pytest.raises(InputError, match=cause or "SyntaxError") as error:
        lazysat.solve(f"{file}:{name}")
    assert error.value.line == line and str(file) in str(error.value)


@pytest.mark.slow
def test_a_suite_has_ranges_and_knows_the_problem_by_its_formula(file):
    suite, out = file.parent / "suite.toml", file.parent / "results"
    suite.write_text('problems = ["mine.py:encode,3,8..9"]\n[configurations.lazy]')
    assert [run["status"] for run in lazysat.run_experiment(suite, out)] == ["SAT", "UNSAT"]
    file.write_text(FILE + "# only a comment")
    assert len(lazysat.run_experiment(suite, out)) == 2
    file.write_text(FILE.replace("range(1, n)", "range(2, n)"))
    with pytest.raises(InputError, match="another formula"):
        lazysat.run_experiment(suite, out)
