"""Proofs that are made to mislead or to stall the checker."""

import pytest

from lazysat import check_proof
from tests.support import ends_in_time


@pytest.mark.slow
def test_a_range_that_doubles_with_each_step_does_not_hang_the_checker(tmp_path):
    steps = [f"{n} u 1 0 {n - 1} {n - 1} 0" for n in range(3, 60)]
    (tmp_path / "p").write_text("\n".join(["slrat 2", "g 3 4 0", *steps, "60 u 1 0 59 1 0\n"]))
    ends_in_time(f"assert 'line 60' in check_proof([[2], [1]], {str(tmp_path / 'p')!r}).reason")


def test_a_wrong_line_of_slrat_is_not_taken_for_lpr(tmp_path):
    (tmp_path / "p").write_text("slrat 2\nr 1 1 2 3 0 1 0\n")
    assert "allow 2" in check_proof([[-1, -2], [3]], tmp_path / "p").reason
