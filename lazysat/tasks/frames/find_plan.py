"""Planning: the shortest plan, or the finding that there is none."""

import collections
from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import LazysatError, within
from lazysat.formats.planning.sas import Task
from lazysat.groups.automorphisms import seconds_for
from lazysat.model.declarations import Symmetry
from lazysat.problems.family import verified
from lazysat.problems.plan import Planning
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.applicable import check_depth, check_options
from lazysat.tasks.frames.deepen import Depth, deepen
from lazysat.tasks.frames.frame_group import deepen_under, frame_group
from lazysat.tasks.results import PlanResult, Report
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
        with series.timed():
            group = frame_group(system, should_stop) if is_small else []
    except (LazysatError, OSError):
        group = []
    return group if len(group) >= _LEAST_GENERATORS else []


def _depths(
    problem: Planning, series: Series, optimal: bool
) -> Iterator[tuple[TransitionSystem, Depth]]:
    """Once the search has proved hard, it goes on under the frame's group, if that is large."""
    options, system = series.options, problem.system(sequential=optimal, idling=False)
    may_detect = options.symmetry == "auto" and options.mode != "native" and options.detect_after
    for steps, reached in enumerate(deepen(system, problem.steps, series, with_proof=False)):
        yield system, reached
        if may_detect and series.statistics["conflicts"] >= options.detect_after:
            plain = problem.system(sequential=optimal, idling=False, pairwise=_PAIRWISE)
            if group := _large_group(plain, series):
                frames = range(steps + 1, problem.steps + 1)
                yield from ((plain, found) for found in deepen_under(group, plain, frames, series))
                return
            may_detect = False


def find_plan(
    series: Series, domain: Path, task: Path, depth: int, optimal: bool
) -> Iterator[Report[PlanResult]]:
    """The plan with the fewest steps, or actions if `optimal`."""
    check_depth(depth)
    check_options(series.options, "plan")
    problem = Planning.read(domain, task, depth)
    for system, reached in _depths(problem, series, optimal):
        if reached.model:
            plan = verified(problem, problem.plan(system, reached.model))
            actions = [line for line in problem.draw(plan) if line.startswith("(")]
            cost = problem.cost(plan)
            result = PlanResult(status="SAT", plan=actions, cost=cost, depth=reached.refuted)
            yield Report(result, [], (problem, plan))
            return
        explores = reached.refuted == min(_EXPLORE_AT, depth)
        is_unsolvable = reached.is_unreachable or not problem.task.actions
        if is_unsolvable or (explores and _goal_is_unreachable(problem.task)):
            result = PlanResult(status="UNSAT", depth=reached.refuted)
            yield Report(result, ["; the problem is unsolvable"])
            return
        stopped = f"; stopped: no plan up to depth {reached.refuted}"
        yield Report(PlanResult(depth=reached.refuted), [stopped])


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
