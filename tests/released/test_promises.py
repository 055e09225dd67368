"""What was written against a release, or stored by it, keeps working.

Commit 1742461 made all that is in `first/`, 0b37f23 all that is in `second/`, and 9fcd923 all that
is in `third/`. Each made its `client.json` by running its `client.py`.
"""

import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from lazysat import (
    Solver,
    check_proof,
    load_runs,
    number,
    optimum,
    problem,
    read_dimacs,
    run_experiment,
    solve,
)
from tests.cli.test_commands import refused
from tests.cubes.test_conquer import stored_cubes
from tests.support import DATA, ROOT, lazysat

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
CUBES = ["--workers", 1, "--cube-conflicts", 30, "--out", "cubes"]


@pytest.fixture
def first(tmp_path, monkeypatch):
    shutil.copytree(HERE / "first", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def second(tmp_path, monkeypatch):
    shutil.copytree(HERE / "second", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def third(tmp_path, monkeypatch):
    shutil.copytree(HERE / "third", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def change(folder, statement):
    with contextlib.closing(sqlite3.connect(folder / "results.sqlite")) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("release", ["first", "second", "third"])
def test_a_client_gets_the_same_results(release, request):
    folder = request.getfixturevalue(release)
    now = json.loads(subprocess.check_output([sys.executable, "client.py"]))
    then = json.loads((folder / "client.json").read_text())
    assert now["results"] == then["results"]
    assert set(now["names"]) >= set(then["names"])


@pytest.mark.parametrize("release", ["first", "second", "third"])
def test_every_flag_is_accepted(release, request):
    for line in (request.getfixturevalue(release) / "flags.txt").read_text().splitlines():
        assert lazysat("solve", "vdw:3,4,18", *line.split()).returncode == 20, line


def test_hints_chains_and_proofs_open(first):
    formula = read_dimacs("hinted.cnf")
    assert formula.mapping == problem("golomb:4,5").encode().mapping
    assert read_dimacs("mirrored.cnf").symmetries == problem("vdw:3,3,9").encode().symmetries
    assert check_proof(formula, "hinted.lrat")
    solver = Solver(read_dimacs("plain.cnf"), mapping="one.chains")
    assert (solver.solve(), solver.setup()["repeating_share"] > 0.9) == (False, True)


def test_a_finished_experiment_is_accepted_as_it_is(first):
    runs = load_runs("results")
    assert len(runs) == 8
    done = lazysat("experiment", "suite.toml", "--out", "results")
    assert (done.returncode, done.stderr, load_runs("results")) == (0, "", runs)
    suite = first / "suite.toml"
    suite.write_text(suite.read_text().replace("generator-size = 6", ""))
    assert refused(lazysat("experiment", suite, "--out", "results"), "generator_size = 6")


def test_a_default_of_another_version_is_no_change_of_the_suite(first):
    change(first / "results", "UPDATE runs SET version = '0.0.1'")
    change(first / "results", "UPDATE runs SET options = replace(options, '30000', '7')")
    assert lazysat("experiment", "suite.toml", "--out", "results").returncode == 0


def test_an_unfinished_experiment_resumes_and_tells_the_versions_apart(first):
    change(first / "results", "DELETE FROM runs WHERE rowid = 1")
    before = load_runs("results")
    assert lazysat("experiment", "suite.toml", "--out", "results").returncode == 0
    (new,) = [row for row in load_runs("results") if row not in before]
    assert lazysat("report", "results").returncode == 0
    table = (first / "results" / "summary.md").read_text().split("Runs by version")[1]
    assert (table.count(new["version"]), table.count(before[0]["version"])) == (1, 7)


@pytest.mark.parametrize("source", ["vdw:4,5,55", "plain.cnf"])
def test_stored_cubes_are_used_with_their_part_of_the_proof(first, source):
    jobs = change(first / "cubes", "SELECT DISTINCT job FROM cubes")
    before = stored_cubes(first / "cubes")
    done = lazysat(source, *CUBES, "--verify")
    assert (done.returncode, done.stderr, "proof verified" in done.stdout) == (20, "", True)
    assert set(before) < set(stored_cubes(first / "cubes"))
    assert change(first / "cubes", "SELECT DISTINCT job FROM cubes") == jobs


def test_cubes_whose_chains_were_never_recorded_are_kept_and_not_used(first):
    before = stored_cubes(first / "cubes")
    done = lazysat("vdw:4,5,54", *CUBES, "--mapping", "one.chains")
    assert (done.returncode, "they are kept, and not used" in done.stderr) == (10, True)
    assert set(before) < set(stored_cubes(first / "cubes"))


def test_the_second_releases_certificates_open_and_resume(second):
    assert check_proof(read_dimacs("pigeons.cnf"), "pigeons.slrat")
    for folder, spec, answer in (("ramsey", "ramsey:3,3", 6), ("cycle", "colouring:cycle.txt", 3)):
        (proof,) = Path(folder).glob("refutation.*")
        assert check_proof(read_dimacs(f"{folder}/formula.cnf"), proof)
        assert number(spec, out=folder, verify=True).number == answer


def test_the_second_releases_experiment_is_accepted_and_resumes(second):
    runs = load_runs("results")
    assert run_experiment("suite.toml", "results") == runs
    change(second / "results", "DELETE FROM runs WHERE rowid = 2")
    assert len(run_experiment("suite.toml", "results")) == len(runs) == 6


@pytest.mark.parametrize("spec", ["vdw:4,5,55", "ramsey:3,4,9"])
def test_the_second_releases_cubes_are_used_with_their_part_of_the_proof(second, spec):
    jobs = change(second / "cubes", "SELECT DISTINCT job FROM cubes")
    before = stored_cubes(second / "cubes")
    options = {"cube_conflicts": 5, "window_after": 20}  # and an option that is gone
    assert solve(spec, workers=1, out="cubes", verify=True, **options).verified
    assert set(before) < set(stored_cubes(second / "cubes"))
    assert change(second / "cubes", "SELECT DISTINCT job FROM cubes") == jobs


def check_certificates():
    proofs = list(Path().glob("*.slrat"))
    assert len(proofs) == 5
    for proof in proofs:
        (formula,) = Path().glob(f"{proof.stem}.?nf")
        assert check_proof(read_dimacs(formula), proof), proof


def test_the_third_releases_certificates_open_and_resume(third):
    check_certificates()
    for folder, spec, answer in (("counting", "own.py:encode", 7), ("vdw", "vdw:3,4", 18)):
        assert check_proof(read_dimacs(f"{folder}/formula.cnf"), f"{folder}/refutation.slrat")
        assert number(spec, out=folder, verify=True).number == answer


def test_a_trace_keeps_the_third_releases_keys(third):
    solve("mapped.cnf", trace="now")
    then, now = (json.loads(Path(n).read_text().splitlines()[0]) for n in ("mapped.trace", "now"))
    assert then.keys() <= now.keys()


def test_the_third_releases_experiment_and_cubes_resume(third):
    runs = load_runs("results")
    assert run_experiment("suite.toml", "results") == runs
    change(third / "results", "DELETE FROM runs WHERE rowid = 2")
    assert len(run_experiment("suite.toml", "results")) == len(runs) == 6
    jobs, before = change(third / "cubes", "SELECT job FROM cubes"), stored_cubes(third / "cubes")
    options = {"cube_conflicts": 5, "window_after": 20}  # and an option that is gone
    assert solve("vdw:4,5,55", workers=1, out="cubes", verify=True, **options).verified
    assert set(before) < set(stored_cubes(third / "cubes"))
    assert set(change(third / "cubes", "SELECT job FROM cubes")) == set(jobs)


@pytest.mark.skipif(not DATA.exists(), reason="the shared data is absent")
@pytest.mark.parametrize(
    ("commit", "proof", "cubes"),
    [
        ("1742461", "hinted.lrat", "vdw:4,6,73 --cube-conflicts 100"),
        ("0b37f23", "hinted.slrat", "vdw:3,11,114"),
        ("9fcd923", None, "vdw:3,11,114"),
    ],
)
def test_the_shared_samples(tmp_path, monkeypatch, commit, proof, cubes):
    shutil.copytree(DATA.parent / "released" / commit, tmp_path / "copy")
    for path in tmp_path.rglob("*"):
        path.chmod(0o700)
    monkeypatch.chdir(tmp_path / "copy")
    assert load_runs("results") == run_experiment("suite.toml", "results")
    if proof:
        assert check_proof(read_dimacs("hinted.cnf"), proof)
    else:
        check_certificates()
    done = lazysat(*cubes.split(), "--workers", 1, "--out", "cubes")
    assert done.returncode == 20 and done.stderr.count("\n") == 1
    assert "cubes have no log" in done.stderr
    if Path("number").exists():
        assert number("ramsey:3,4", out="number", verify=True).number == 9


@pytest.mark.skipif(not DATA.exists(), reason="the shared data is absent")
def test_the_fourth_releases_samples(tmp_path, monkeypatch):
    shutil.copytree(DATA.parent / "released" / "25b7f61", tmp_path / "copy")
    for path in tmp_path.rglob("*"):
        path.chmod(0o755)
    monkeypatch.chdir(tmp_path / "copy")
    assert run_experiment("suite.toml", "results") == load_runs("results")
    assert number("ramsey:3,4", out="number", verify=True).number == 9
    table = optimum("own.py:edges,4..6", verify=True, out="table")
    best = optimum("knapsack.opb", verify=True, proof_format="slrat", out="knapsack")
    for row in [*table.rows, best.fields()]:
        assert row["verified"] and not row["statistics"]["conflicts"]
    flags = lazysat("solve", "--help-all", env=os.environ | {"COLUMNS": "200"}).stdout
    changes = (ROOT / "CHANGELOG.md").read_text().replace("_", "-")
    for flag in Path("solve-flags.txt").read_text().split():
        assert flag in flags or f"`{flag[2:]}`" in changes


def test_a_report_marks_a_releases_refutations_under_a_group(third):
    setup = '{"symmetries": 4, "group": {"generators": 4, "log10_order": 6}}'
    change(third / "results", f"UPDATE runs SET setup = '{setup}' WHERE rowid = 1")
    change(third / "results", "UPDATE runs SET setup = '{}' WHERE rowid > 1")
    change(third / "results", "UPDATE runs SET status = 'UNSAT'")
    assert "could be wrong" in lazysat("report", "results").stderr
    cells = (third / "results" / "summary.md").read_text().split("Median seconds")[1]
    assert cells.count("!") == 1
