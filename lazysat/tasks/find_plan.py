"""Planning: the shortest plan, or the finding that there is none."""

import collections
from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import LazysatError, within
from lazysat.formats.sas import Task
from lazysat.groups.automorphisms import seconds_for
from lazysat.model.declarations import Symmetry
from lazysat.problems.family import verified
from lazysat.problems.plan import Plan, Planning
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.deepen import Unreachable, deepen
from lazysat.tasks.frame_group import deepen_under, frame_group
from lazysat.tasks.series import Series

_EXPLORE_AT = 32  # steps without a plan, after which a small state space is searched whole
_PAIRWISE = 200  # literals of an at-most-one that keeps its symmetry
_MOST_LITERALS = 200_000  # of a frame whose group is looked for
_LEAST_GENERATORS = 4  # a smaller group saves less than a new solver for each depth costs
_MOST_TRIES = 2_000_000


def _large_group(system: TransitionSystem, series: Series) -> list[Symmetry]:
    """Nobody asked for this, so a failure ends nothing."""
    try:
        is_small = sum(map(len, system.repeating)) <= _MOST_LITERALS
        should_stop = within(seconds_for(0) + series.seconds, series.stopping)
        group = series.timed(frame_group, system, should_stop) if is_small else []
    except (LazysatError, OSError):
        group = []
    return group if len(group) >= _LEAST_GENERATORS else []


def _depths(
    problem: Planning, series: Series, optimal: bool
) -> Iterator[tuple[TransitionSystem, list[int] | None]]:
    """Once the search has proved hard, it goes on under the frame's group, if that is large."""
    options, system = series.options, problem.system(sequential=optimal, idling=False)
    may_look = options.symmetry == "auto" and options.mode != "native" and options.detect_after > 0
    for steps, model in enumerate(deepen(system, problem.steps, series)):
        yield system, model
        if may_look and series.statistics["conflicts"] >= options.detect_after:
            plain = problem.system(sequential=optimal, idling=False, pairwise=_PAIRWISE)
            if group := _large_group(plain, series):
                frames = range(steps + 1, problem.steps + 1)
                yield from ((plain, found) for found in deepen_under(group, plain, frames, series))
                return
            may_look = False


def shortest_plan(problem: Planning, series: Series, *, optimal: bool) -> Plan | None:
    """The plan with the fewest steps, or actions if `optimal`. None if it needs more steps."""
    for steps, (system, model) in enumerate(_depths(problem, series, optimal)):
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
