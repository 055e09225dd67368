"""What lies where, beyond the contracts on imports."""

import re

import pytest

from lazysat import Options, Solver, problem
from lazysat.options import RENAMED, RETIRED
from tests.support import ROOT


def files_with(pattern):
    paths = (ROOT / "lazysat").rglob("*.py")
    return {path.name for path in paths if re.search(pattern, path.read_text())}


def test_steps_are_read_in_one_file_and_set_in_two():
    assert files_with(r"mapping\.(steps|scale)") == {"ranges.py", "admit.py", "engine.py"}
    assert not files_with(r"isinstance\(.*\b(Glide|Scale)\b")


@pytest.mark.parametrize(
    ("spec", "options", "mechanism", "reason"),
    [
        ("vdw:4,5,55", {}, "no_windows", None),
        ("vdw:4,5,55", {"mode": "native"}, "no_windows", "the mode is native"),
        ("vdw:4,5,55", {"search": "activity"}, "no_windows", "the search is not weighted"),
        ("pigeonhole:5,4", {}, "no_turns", None),
        ("pigeonhole:5,4", {}, "no_ranges", "there is no mapping"),
    ],
)
def test_the_plan_says_why_a_mechanism_is_left_out(spec, options, mechanism, reason):
    solver = Solver(problem(spec).encode(), **options)
    solver.propagate()
    assert getattr(solver._portfolio.search.mechanisms, mechanism) == reason


def test_released_names_of_options_stay_accepted(caplog):
    for old, new in RENAMED.items():
        options = Solver(**{old: 7}).options
        assert (options, getattr(options, old)) == (Options(**{new: 7}), 7)
        assert bool(caplog.text) == (new in RETIRED)
        caplog.clear()
    for name in RETIRED:
        assert getattr(Solver(**{name: 2}).options, name) == 2
        assert caplog.text.count(f"{name} is no option now") == 1
