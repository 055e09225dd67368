"""CPU time in old and new stores, and the picture of a comparison."""

import shutil
import time

import pytest

import lazysat
from lazysat import InputError, Solver, problem, run_experiment, solve
from lazysat.storage.database import open_store
from tests.support import ROOT
from tests.support import lazysat as command


def test_a_released_store_is_migrated_by_its_next_run_and_not_by_reading(tmp_path):
    folder = shutil.copytree(ROOT / "tests/released/second/results", tmp_path / "results")
    content, before = (folder / "results.sqlite").read_bytes(), lazysat.load_runs(folder)
    assert (folder / "results.sqlite").read_bytes() == content
    with open_store(folder, create=True) as store:
        store.add_run(store.runs()[0] | {"seed": 77, "cpu_seconds": 1.5})
    after = lazysat.load_runs(folder)
    assert [run for run in after if run["seed"] != 77] == before
    assert {run["cpu_seconds"] for run in after} == {None, 1.5}


@pytest.mark.slow
def test_a_comparison_has_cpu_time_and_a_picture(tmp_path):
    rows = lazysat.compare("vdw:4,5,55", plot=tmp_path / "why.png")
    assert all(0 < row["cpu_seconds"] < row["seconds"] + 0.1 for row in rows)
    assert (tmp_path / "why.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@pytest.mark.parametrize("measure, key", [("conflicts", "conflicts"), ("cpu", "cpu_seconds")])
def test_a_ratio_is_of_the_measure_that_was_asked_for(measure, key):
    native, *others = lazysat.compare("vdw:4,5,55", measure=measure)
    for row in others:
        assert row["speedup"] == pytest.approx(native[key] / row[key])
        assert row["store_bytes"] > 0
    with pytest.raises(lazysat.InputError, match="measure"):
        lazysat.compare("vdw:4,5,55", measure="joules")


def test_a_report_names_its_measure(tmp_path):
    folder = shutil.copytree(ROOT / "tests/released/second/results", tmp_path / "results")
    done = command("report", folder, "--measure", "conflicts")
    assert done.returncode == 0 and "Times fewer conflicts" in done.stdout
    done = command("report", folder, "--measure", "cpu")  # that release stored none
    assert done.returncode == 1 and "CPU" in done.stderr


def test_seeds_vary_even_the_weighted_search():
    runs = [lazysat.solve("vdw:4,6,73", seed=seed, searches="main") for seed in range(4)]
    conflicts = [run.statistics["conflicts"] for run in runs]
    assert max(conflicts) > 1.03 * min(conflicts)


def test_waiting_does_not_count_towards_the_cpu_limit():
    with Solver(problem("vdw:3,13,160").encode(), cpu_limit=0.2, searches="main") as solver:
        solver.set_callback(lambda _: time.sleep(0.01))
        start = time.process_time()
        assert solver.solve() is None
        assert 0.2 <= time.process_time() - start < 1
    assert solve("vdw:3,13,160", cpu_limit=0.1).status == "UNKNOWN"
    with pytest.raises(InputError, match="workers"):
        solve("vdw:3,3,9", cpu_limit=1, workers=1)


@pytest.mark.slow
def test_a_suites_cpu_limit_stops_every_solver_and_ours_keeps_its_counts(tmp_path):
    text = 'problems = ["vdw:3,13,160"]\ncpu_limit = 0.3\n[configurations.lazy]\n'
    (tmp_path / "s.toml").write_text(text + '[configurations.peer]\npeer = "minisat22"\n')
    ours, peer = run_experiment(tmp_path / "s.toml", tmp_path / "out", workers=1)
    assert ours["status"] == peer["status"] == "TIMEOUT" and ours["conflicts"] > 0
    assert all(0.3 <= row["cpu_seconds"] < 1.5 for row in (ours, peer))
    (tmp_path / "s.toml").write_text(text.replace("0.3", "0.4"))
    with pytest.raises(InputError, match="cpu_limit"):
        run_experiment(tmp_path / "s.toml", tmp_path / "out", workers=1)
