"""The same kernels as plain Python, with assertions, without them, and on numba's public side.

PYTEST_DONT_REWRITE, as numba cannot compile what pytest makes of an assertion.
"""

import json
import os
import subprocess
import sys

import pytest
from numba import config

from lazysat import Solver, problem
from lazysat.jit import entry

RUNS = """
import json, lazysat
from tests.support import TINY
counts = []
for spec, options in [
    ("vdw:4,4,35", {"window_after": 20}),
    ("vdw:3,5,70", {"search": "activity", "watch_size": 1, "scan_interval": 1}),
    ("vdw:3,4,18", {"mode": "eager", **TINY}),
    ("golomb:5,10", {"eliminate_interval": 2, **TINY}),
    ("schur:3,14", {"seed": 3, **TINY}),
    ("pigeonhole:6,5", {}),
    ("ramsey:3,3,6", {"mode": "native"}),
]:
    found = lazysat.solve(spec, verify=True, **options)
    assert found.verified
    counts.append([found.statistics[key] for key in ("conflicts", "propagations", "images")])
solver = lazysat.Solver([[1, 2], [-1, 2]], threads=2)
counts.append([solver.solve([-2]), list(lazysat.Solver([[1, 2], [-1]]).enum_models())])
print(json.dumps(counts))
"""


@pytest.mark.slow
def test_plain_python_makes_the_same_runs():
    def run(**variables):
        command = [sys.executable, "-c", RUNS]
        return json.loads(subprocess.check_output(command, env=os.environ | variables))

    assert run(NUMBA_DISABLE_JIT="1") == run()


@entry
def halve(number: int) -> int:
    assert number % 2 == 0
    return number // 2


def test_an_assertion_is_in_the_tests_build_only():
    assert halve(6) == 3
    if config.BOUNDSCHECK:
        with pytest.raises(AssertionError):
            halve(7)
    else:
        assert halve(7) == 3


@pytest.mark.skipif(not config.BOUNDSCHECK, reason="the shipped build checks nothing")
@pytest.mark.parametrize("damage", ["trail", "watcher", "range"])
def test_a_broken_invariant_is_caught_after_the_next_slice(damage):
    solver = Solver(problem("vdw:4,8,146").encode(), conflict_limit=1, mode="native")
    assert solver.solve() is None
    state = solver._portfolio.search.engine.state
    if damage == "trail":
        state.trail.values.array[:2] = 1
    elif damage == "watcher":
        state.watches.clauses[1].assign(state.watches.clauses[2].array[:1])
    else:
        state.store.arena.array[1] |= 999 << 20
        state.mapping.steps.array[:] = 2
    with pytest.raises(AssertionError):
        solver.solve()
