"""OPB and WCNF files as they are written, and their certificates."""

import lzma
import subprocess
import sys

import pytest

from lazysat import Formula, optimum, read_dimacs, solve, write_dimacs
from lazysat.formats import source
from tests.support import DATA, lazysat

PLAIN = "min: +3 x1 +2 x2 +4 x3;\n+2 x1 +1 x2 +2 x3 >= 3;\n-1 x1 -1 x2 >= -1;\n"


@pytest.mark.parametrize(
    "text",
    [
        "min: 3.0 x1 +2. x2 +4.00 x3;\n2 x1 + x2 +2 x3 > 2;\nx1 + x2 < 2.0;\n",
        "min: 3 x0 +2 x1 +4 x2;\n2 x0 +1 x1 +2 x2 \u2265 3;\n1 x0 +1 x1 \u2264 1;\n",
        "\n\n+2 tea +1 caf\u00e9 +2 milk >= 3;\n- tea - caf\u00e9 >= -1;\n"
        "min: 3 tea + 2 caf\u00e9 + 4 milk;\n",
        "min: +3 x1 +2 x2 x2 +4 x3;\n+2 x1 +1 x2 +2 x3 >= 3;\n+1 x1 x2 +1 x2*x1 = 0;\n",
    ],
)
def test_each_spelling_gives_the_plain_files_optimum(text, tmp_path):
    (tmp_path / "f").write_text(text)
    found = optimum(tmp_path / "f", verify=True)
    assert (found.best, found.model, found.verified) == (6, [-1, 2, 3], True)


def test_a_products_helper_is_not_shown(tmp_path):
    (tmp_path / "f.opb").write_text("min: -5 a ~b +1 a;\n")
    assert lazysat("optimum", tmp_path / "f.opb").stdout.splitlines()[-1] == "v a -b"


def test_wcnf_has_its_own_v_line_and_may_be_empty_or_lzma(tmp_path):
    text = b"h 1 2 0\n3.0 -1 0\n2 -2 3 0\n1 -3 0\n"
    (tmp_path / "f.wcnf.lzma").write_bytes(lzma.compress(text, lzma.FORMAT_ALONE))
    lines = lazysat("optimum", tmp_path / "f.wcnf.lzma").stdout.splitlines()
    assert lines[-2:] == ["s OPTIMUM FOUND", "v 011"]
    (tmp_path / "empty.wcnf").write_text("c nothing\n")
    assert optimum(tmp_path / "empty.wcnf").best == 0


def test_a_hard_clause_tells_the_format_wherever_it_stands(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", 16)
    (tmp_path / "f").write_text("2 -1 0\n" * 20 + "h 1 0\n")
    assert optimum(tmp_path / "f").best == 40


def test_solve_takes_an_objective_that_is_too_heavy_for_optimum(tmp_path):
    (tmp_path / "f.opb").write_text(f"min: {10**30} x1 +1 x2;\n+1 x1 >= 1;\n")
    assert solve(tmp_path / "f.opb").status == "SAT"


def test_weights_are_written_and_read_back(tmp_path):
    counted = [({1: 2**60, -2: 3, 3: -5}, 4), ([1, 1, 2], 1), ([], 0)]
    write_dimacs(formula := Formula.of([[3]], atmost=counted), tmp_path / "f")
    assert read_dimacs(tmp_path / "f").atmost == formula.atmost


@pytest.mark.skipif(not DATA.exists(), reason="the shared data is absent")
@pytest.mark.parametrize(
    ("name", "best"),
    [("three-weights.opb", 6499999), ("priorities.wcnf", 1000003), ("knapsack.opb", -47427)],
)
def test_large_weights_get_a_small_certificate(name, best, tmp_path):
    for _ in "first", "resumed":
        found = optimum(DATA.parent / "faults" / name, verify=True, out=tmp_path)
        assert (found.best, found.verified) == (best, True)
    assert (tmp_path / "refutation.slrat").stat().st_size < 50_000
    command = [sys.executable, "check.py", "formula.cnfp", "refutation.slrat"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).stdout == b"s VERIFIED\n"
