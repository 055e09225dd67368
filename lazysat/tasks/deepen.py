"""Unroll a transition system frame by frame, on one solver whose horizon moves."""

from collections.abc import Iterator

from lazysat.errors import InputError
from lazysat.model.declarations import Glide
from lazysat.problems.transition import TransitionSystem
from lazysat.solver import Solver, portfolio_of
from lazysat.tasks.certify import check_refutation
from lazysat.tasks.series import Series
from lazysat.tasks.small_frame import SmallFrame


class Unreachable(Exception):  # noqa: N818 - it is no error
    """No frame has the goal, however far the horizon moves."""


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
                yield series.timed(small.whole_model, solver.get_model())
                return
            series.best = frame
            if not solver.get_core():
                break
            if not series.verifying:  # a proof may not cite it as an input
                solver.add_clause([-goal])
            yield None
        if series.verifying:
            _certify(solver, small, series)
        elif not solver.get_core():
            raise Unreachable


def _certify(solver: Solver, small: SmallFrame, series: Series) -> None:
    """Check that the goal holds in none of the frames that were refuted."""
    system, frames = small.system, range(series.best + 1)
    solver.add_clause([system.at(system.goal, frame) for frame in frames])
    if series.solve(solver):
        raise AssertionError("internal error: a frame that was refuted has a model")
    check_refutation(portfolio_of(solver).answer, system.unrolled(series.best), series.announce)
    small.check(series.announce)
    series.verified = True
