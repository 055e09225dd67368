"""A job owns its folder, and what lies there belongs together."""

import json

import pytest

import lazysat
from lazysat import InputError, Options, problem
from lazysat.cubes.job import Job
from lazysat.system.folders import owning
from tests.cli.test_commands import HARD, refused, start
from tests.cluster import wait_until
from tests.cubes.test_conquer import stored_cubes
from tests.support import lazysat as command

pytestmark = pytest.mark.slow


def test_every_job_keeps_out_of_a_folder_that_another_has(tmp_path):
    suite, out = tmp_path / "suite.toml", tmp_path / "out"
    suite.write_text("problems = ['vdw:3,3,9']\n[configurations.a]")
    with start(HARD, "--workers", 1, "--cube-conflicts", 50, "--out", out) as first:
        wait_until(lambda: stored_cubes(out))
        assert refused(command(HARD, "--workers", 1, "--out", out), "another lazysat")
        with pytest.raises(InputError, match="another lazysat"):
            lazysat.run_experiment(suite, out)
        with pytest.raises(InputError, match="another lazysat"):
            lazysat.number("vdw:3,3", out=out)
        first.kill()
    assert lazysat.number("vdw:3,3", out=out).number == 9


def test_equal_jobs_that_name_no_folder_both_get_their_answer(tmp_path, monkeypatch, caplog):
    folder = Job(problem("vdw:3,4,18").encode(), Options(), None).folder()
    with owning(folder):
        assert lazysat.solve("vdw:3,4,18", workers=1).status == "UNSAT"
    assert "only while it lasts" in caplog.text
    monkeypatch.setenv("LAZYSAT_CACHE_DIR", str(tmp_path))
    assert Job(problem(HARD).encode(), Options(seed=77), False).folder().is_relative_to(tmp_path)


@pytest.mark.parametrize("is_of_a_release", [False, True])
def test_a_refutation_never_lies_beside_another_graphs_colouring(tmp_path, is_of_a_release):
    out, triangle, path = tmp_path / "out", tmp_path / "triangle", tmp_path / "path"
    triangle.write_text("1 2\n2 3\n1 3\n")
    path.write_text("1 2\n2 3\n")
    for _ in range(2):
        assert lazysat.number(f"colouring:{triangle}", verify=True, out=out).number == 3
    if is_of_a_release:
        fields = json.loads((out / "colouring.json").read_text())
        del fields["graph"]
        (out / "colouring.json").write_text(json.dumps(fields))
    before = {file: file.read_bytes() for file in out.iterdir()}
    with pytest.raises(InputError, match="its own folder"):
        lazysat.number(f"colouring:{path}", out=out)
    assert {file: file.read_bytes() for file in out.iterdir()} == before
    assert lazysat.number(f"colouring:{triangle}", out=out).number == 3
