"""CPU time in old and new stores, and the picture of a comparison."""

import shutil

import pytest

import lazysat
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
