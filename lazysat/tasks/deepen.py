"""Unroll a transition system frame by frame, on one solver whose horizon moves."""

import collections
from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.sas import Task
from lazysat.model.declarations import Glide
from lazysat.problems.bmc import ModelChecking, Trace
from lazysat.problems.family import verified
from lazysat.problems.plan import Plan, Planning
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.series import Series

_EXPLORE_AT = 32  # steps without a plan, after which a small state space is searched whole
_MOST_TRIES = 2_000_000


class Unreachable(Exception):  # noqa: N818 - it is no error
    """No frame has the goal, however far the horizon moves."""


def deepen(system: TransitionSystem, last_frame: int, series: Series) -> Iterator[list[int] | None]:
    """For each frame in turn, a model with the goal there, or None. `best` is the last refuted."""
    options = series.options
    if options.mapping not in ("auto", "none") or options.symmetry not in ("auto", "none"):
        raise InputError(
            "frames glide by their own width; only 'none' can be given as mapping or symmetry"
        )
    if options.non_symmetric is not None:
        raise InputError("non_symmetric clauses cannot be added to an unrolling")
    gliding = options.gliding and options.mapping != "none"
    with series.solver(mapping=Glide(system.width), symmetry="none", gliding=gliding) as solver:
        solver.append_formula(system.initial)
        for clause in system.repeating:
            solver.add_repeating_clause(clause)
        for frame in range(last_frame + 1):
            series.status = f"depth {frame}"
            solver.extend_horizon(frame + 1)
            goal = system.at(system.goal, frame)
            if not series.solve(solver, [goal]):
                series.best = frame
                if not solver.get_core():
                    raise Unreachable
                solver.add_clause([-goal])
            yield solver.get_model()


def shortest_counterexample(problem: ModelChecking, series: Series) -> Trace | None:
    system = problem.system()
    try:
        model = next(filter(None, deepen(system, problem.depth, series)), None)
    except Unreachable:  # every run ends where the constraints fail
        series.best = problem.depth
        return None
    return verified(problem, problem.trace(system, model)) if model else None


def shortest_plan(problem: Planning, series: Series, *, optimal: bool) -> Plan | None:
    """The plan with the fewest steps, or actions if `optimal`. None if it needs more steps."""
    system = problem.system(sequential=optimal, idling=False)
    for steps, model in enumerate(deepen(system, problem.steps, series)):
        if model:
            return verified(problem, problem.plan(system, model))
        last = min(_EXPLORE_AT, problem.steps)
        if not problem.task.actions or (steps == last and _goal_is_unreachable(problem.task)):
            raise Unreachable
    return None


def _goal_is_unreachable(task: Task) -> bool:
    """True if the reachable states are few enough to visit, and none is a goal state."""
    start = tuple(task.initial)
    seen, waiting = {start}, collections.deque([start])
    actions = [(action.preconditions(), action.effects) for action in task.actions]
    for _ in range(_MOST_TRIES // max(len(actions), 1)):
        if not waiting:
            return True
        state = waiting.popleft()
        if all(state[variable] == value for variable, value in task.goal):
            return False
        for needs, effects in actions:
            if all(state[variable] == value for variable, value in needs):
                after = list(state)
                for effect in effects:
                    if all(state[variable] == value for variable, value in effect.conditions):
                        after[effect.variable] = effect.after
                if (successor := tuple(after)) not in seen:
                    seen.add(successor)
                    waiting.append(successor)
    return False


def find_plan(
    domain: Path, problem: Path, depth: int, series: Series, *, optimal: bool
) -> tuple[str, list[str], float | None] | None:
    """The status, the lines to show and the cost. None if a plan needs more steps."""
    task = Planning.read(domain, problem, depth)
    try:
        steps = shortest_plan(task, series, optimal=optimal)
    except Unreachable:
        return "UNSAT", ["; the problem is unsolvable"], None
    return None if steps is None else ("SAT", task.draw(steps), task.cost(steps))


def check_circuit(
    path: str, depth: int, name: str, series: Series, witness: list[str]
) -> int | None:
    """The first frame with a bad state. `witness` holds the lines to show, at any time."""
    problem = ModelChecking.read(path, depth, name)
    witness[:] = problem.draw(None)
    trace = shortest_counterexample(problem, series)
    witness[:] = problem.draw(trace)
    return len(trace.inputs) - 1 if trace else None
