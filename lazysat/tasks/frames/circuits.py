"""Bounded model checking: the shortest counterexample, up to a depth."""

from collections.abc import Iterator

import attrs

from lazysat.problems.bmc import ModelChecking
from lazysat.problems.family import verified
from lazysat.tasks.applicable import check_depth, check_options
from lazysat.tasks.frames.deepen import deepen, may_check
from lazysat.tasks.results import BmcResult, Report
from lazysat.tasks.series import Series


def check_circuit(series: Series, path: str, depth: int, name: str) -> Iterator[Report[BmcResult]]:
    check_depth(depth)
    check_options(series.options, "bmc", proof=bool(series.request.verify))
    problem = ModelChecking.read(path, depth, name)
    yield from map(Report, series.or_native(_deepen, problem, series))


def _deepen(problem: ModelChecking, series: Series) -> Iterator[BmcResult]:
    # One proof covers all frames, so the constraints of later ones must not bind the earlier.
    system = problem.guarded_system() if may_check(series) else problem.system()
    yield BmcResult(witness=problem.witness(None))
    for reached in deepen(system, problem.depth, series):
        trace = verified(problem, problem.trace(system, reached.model)) if reached.model else None
        result = BmcResult(
            frame=len(trace.inputs) - 1 if trace else None,
            witness=problem.witness(trace),
            depth=problem.depth if reached.is_unreachable else reached.refuted,
            verified=reached.is_verified,
        )
        yield result
    yield attrs.evolve(result, complete=True)
