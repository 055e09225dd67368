"""Unroll a transition system frame by frame, on one solver whose horizon moves."""

import contextlib
from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.errors import FaultError, InputError, StoppedError
from lazysat.model.declarations import Glide
from lazysat.problems.transition import TransitionSystem
from lazysat.solver import Solver, portfolio_of
from lazysat.tasks.certify import check_refutation
from lazysat.tasks.frames.small_frame import SmallFrame
from lazysat.tasks.series import Series


@attrs.frozen
class Depth:
    """How far the unrolling has come."""

    refuted: int | None  # the last frame in which the goal cannot hold
    model: list[int] | None = None  # with the goal in the next frame
    is_unreachable: bool = False  # no frame has the goal, however far the horizon moves
    is_verified: bool = False


def may_check(series: Series) -> bool:
    """Whether the frames that are refuted will be checked, in one proof."""
    options, verify = series.options, series.request.verify
    glides = options.mode != "native" and options.gliding and options.mapping != "none"
    return glides if verify is None else verify


def deepen(
    whole: TransitionSystem, last_frame: int, series: Series, **changes: Any
) -> Iterator[Depth]:
    """One for each frame that is refuted, and a last one with the check. `changes` are options."""
    options, refuted = series.options, None
    if options.mapping not in ("auto", "none") or options.symmetry not in ("auto", "none"):
        cause = "frames glide by their own width"
        raise InputError(f"{cause}; only 'none' can be given as mapping or symmetry")
    with series.timed():
        small = SmallFrame(whole, options.frame_rounds)
    system, gliding = small.system, options.gliding and options.mapping != "none"
    changes |= {"mapping": Glide(system.width), "symmetry": "none", "gliding": gliding}
    with series.solver(**changes) as solver:
        solver.append_formula(system.initial)
        for clause in system.repeating:
            solver.add_repeating_clause(clause)
        for frame in range(last_frame + 1):
            series.status = f"depth {frame}"
            solver.extend_horizon(frame + 1)
            goal = system.at(system.goal, frame)
            if series.solve(solver, [goal]):
                with series.timed():
                    model, is_verified = small.whole_model(solver.get_model() or []), False
                with contextlib.suppress(StoppedError):  # it may then not be the first
                    is_verified = _certify(solver, small, series, frame)
                yield Depth(refuted, model, is_verified=is_verified)
                return
            if is_unreachable := not solver.get_core():
                break
            if not may_check(series):  # a proof may not cite it as an input
                solver.add_clause([-goal])
            yield Depth(refuted := frame)
        yield Depth(frame, None, is_unreachable, _certify(solver, small, series, frame + 1))


def _certify(solver: Solver, small: SmallFrame, series: Series, frames: int) -> bool:
    """Whether it has checked that the goal holds in none of so many first frames."""
    system, portfolio = small.system, portfolio_of(solver)
    if not may_check(series):
        return False
    solver.add_clause([system.at(system.goal, frame) for frame in range(frames)])
    if series.solve(solver):
        raise FaultError("a frame that was refuted has a model")
    whole = portfolio.inputs.whole()
    done = check_refutation(portfolio.answer, whole, series, series.request.verify)
    if done.verified:
        small.check(series)
    return done.verified
