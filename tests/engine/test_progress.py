"""Every search ends, or keeps its limit."""

import pytest

from tests.support import FAULTS, ends_in_time, needs_faults


@pytest.mark.slow
def test_a_search_that_starts_again_with_nothing_to_do_ends():
    ends_in_time("""
from lazysat.engine.driver.engine import NO_LIMIT, Engine
engine = Engine(Options())
engine.state.count.conflicts = 5000
engine.budget = engine.budget_after(None)
assert engine.search_slice(NO_LIMIT)
""")


@pytest.mark.slow
@needs_faults
def test_the_shared_formula_that_never_returned_keeps_its_limit():
    path = str(FAULTS / "never-returns.knf")
    ends_in_time(f"assert Solver(read_dimacs({path!r}), time_limit=8).solve() is not False")
