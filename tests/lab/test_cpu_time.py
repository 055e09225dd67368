"""CPU time in old and new stores, and the picture of a comparison."""

import shutil

import lazysat
from lazysat.storage.database import open_store
from tests.support import ROOT


def test_a_released_store_is_migrated_by_its_next_run_and_not_by_reading(tmp_path):
    folder = shutil.copytree(ROOT / "tests/released/second/results", tmp_path / "results")
    content, before = (folder / "results.sqlite").read_bytes(), lazysat.load_runs(folder)
    assert (folder / "results.sqlite").read_bytes() == content
    with open_store(folder, create=True) as store:
        store.add_run(store.runs()[0] | {"seed": 77, "cpu_seconds": 1.5})
    after = lazysat.load_runs(folder)
    assert [run for run in after if run["seed"] != 77] == before
    assert {run["cpu_seconds"] for run in after} == {None, 1.5}


def test_a_comparison_has_cpu_time_and_a_picture(tmp_path):
    rows = lazysat.compare("vdw:4,5,55", plot=tmp_path / "why.png")
    assert all(0 < row["cpu_seconds"] < row["seconds"] + 0.1 for row in rows)
    assert (tmp_path / "why.png").read_bytes().startswith(b"\x89PNG")
