"""Old names of options open stored suites, and nothing else."""

import pytest

from lazysat import InputError, Options, Solver
from lazysat.lab.suite import read_suite


def test_a_stored_suite_may_have_old_keys(tmp_path, caplog):
    text = 'problems = ["vdw:3,3,9"]\n[configurations.old]\nspell-conflicts = 7\ndecay = 0.9\n'
    (tmp_path / "suite.toml").write_text(text)
    assert read_suite(tmp_path / "suite.toml").configurations == {"old": Options(turn_conflicts=7)}
    assert "decay is no option now" in caplog.text


@pytest.mark.parametrize("name", ["pool_size", "whole_share"])
def test_a_program_may_not(name):
    with pytest.raises(InputError, match="unknown option"):
        Solver(**{name: 2})
