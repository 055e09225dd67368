"""Unroll a transition system frame by frame, on one solver whose horizon moves."""

import contextlib
from collections.abc import Iterator

from lazysat.errors import FaultError, InputError, StoppedError
from lazysat.model.declarations import Glide
from lazysat.problems.transition import TransitionSystem
from lazysat.solver import Solver, portfolio_of
from lazysat.tasks.certify import check_refutation
from lazysat.tasks.series import Series
from lazysat.tasks.small_frame import SmallFrame


class Unreachable(Exception):  # noqa: N818 - it is no error
    """No frame has the goal, however far the horizon moves."""


def may_check(series: Series) -> bool:
    """Whether the frames that are refuted will be checked, in one proof."""
    options = series.options
    glides = options.mode != "native" and options.gliding and options.mapping != "none"
    return glides if series.verify is None else series.verify


def deepen(whole: TransitionSystem, last_frame: int, series: Series) -> Iterator[list[int] | None]:
    """For each frame in turn, a model with the goal there, or None. `best` is the last refuted."""
    options = series.options
    if options.mapping not in ("auto", "none") or options.symmetry not in ("auto", "none"):
        raise InputError(
            "frames glide by their own width; only 'none' can be given as mapping or symmetry"
        )

    small = series.timed(SmallFrame, whole, options.frame_rounds)
    system, gliding = small.system, options.gliding and options.mapping != "none"
    with series.solver(mapping=Glide(system.width), symmetry="none", gliding=gliding) as solver:
        solver.append_formula(system.initial)
        for clause in system.repeating:
            solver.add_repeating_clause(clause)
        for frame in range(last_frame + 1):
            series.status = f"depth {frame}"
            solver.extend_horizon(frame + 1)
            goal = system.at(system.goal, frame)
            if series.solve(solver, [goal]):
                model = series.timed(small.whole_model, solver.get_model())
                with contextlib.suppress(StoppedError):  # it may then not be the first
                    _certify(solver, small, series, frame)
                yield model
                return
            series.best = frame
            if not solver.get_core():
                break
            if not may_check(series):  # a proof may not cite it as an input
                solver.add_clause([-goal])
            yield None
        is_unreachable = not solver.get_core()
        _certify(solver, small, series, series.best + 1)
        if is_unreachable:
            raise Unreachable


def _certify(solver: Solver, small: SmallFrame, series: Series, frames: int) -> None:
    """Check that the goal holds in none of so many first frames."""
    system, portfolio = small.system, portfolio_of(solver)
    if not may_check(series):
        return
    solver.add_clause([system.at(system.goal, frame) for frame in range(frames)])
    if series.solve(solver):
        raise FaultError("a frame that was refuted has a model")
    if check_refutation(portfolio.answer, portfolio.inputs.whole(), series, series.verify).verified:
        small.check(series)
        series.verified = True
