"""Bounded model checking: the shortest counterexample, up to a depth."""

from pathlib import Path

from lazysat.problems.bmc import ModelChecking, Trace
from lazysat.problems.family import verified
from lazysat.tasks.deepen import Unreachable, deepen, may_check
from lazysat.tasks.series import Series


def shortest_counterexample(problem: ModelChecking, series: Series) -> Trace | None:
    # One proof covers all frames, so the constraints of later ones must not bind the earlier.
    system = problem.guarded_system() if may_check(series) else problem.system()
    try:
        model = next(filter(None, deepen(system, problem.depth, series)), None)
    except Unreachable:  # every run ends where the constraints fail
        series.best = problem.depth
        return None
    return verified(problem, problem.trace(system, model)) if model else None


def check_circuit(path: str | Path, depth: int, name: str, series: Series) -> int | None:
    """The first frame with a bad state. The series' `lines` are the witness, at any time."""
    problem = ModelChecking.read(path, depth, name)
    series.lines = problem.draw(None)
    trace = shortest_counterexample(problem, series)
    series.lines = problem.draw(trace)
    if trace is None:
        return None
    return len(trace.inputs) - 1
