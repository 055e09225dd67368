"""Classical planning: is there a plan of at most so many steps?

A frame holds a state, and the actions that led to it. Actions share a step only if every order
of them works, so a plan may list them in any.
"""

import collections
import functools
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import attrs

from lazysat.errors import InputError
from lazysat.formats.planning.execution import Execution, undeclared_type
from lazysat.formats.planning.pddl import Definition, read_pddl
from lazysat.formats.planning.sas import Task, ground
from lazysat.model.formula import Formula
from lazysat.problems.family import Problem, at_least, files_and_number
from lazysat.problems.transition import TransitionSystem

Plan = list[list[str]]  # the actions of each step
_PAIRWISE = 8  # at-most-one over more literals takes a ladder
_LATER = 1 << 40  # marks a variable of the next frame until the frame's width is known


class _Encoder:
    """Variables 1, 2, ... are the actions. The facts and the helpers follow."""

    def __init__(self, task: Task, pairwise: int) -> None:
        self.pairwise = pairwise
        self.task, self.count = task, len(task.actions)
        self.facts = [[self.fresh() for _ in range(size)] for size in task.sizes]
        self.goal = self.fresh()

    def fresh(self) -> int:
        self.count += 1
        return self.count

    def at_most_one(self, literals: list[int]) -> Iterator[list[int]]:
        while len(literals) > self.pairwise:
            any_so_far = self.fresh()
            yield from self.at_most_one([*literals[:3], -any_so_far])
            literals = [any_so_far, *literals[3:]]
        yield from ([-a, -b] for a, b in itertools.combinations(literals, 2))

    def states(self) -> Iterator[list[int]]:
        for values in self.facts:
            yield values
            yield from self.at_most_one(values)
        for group in self.task.mutexes:
            yield from self.at_most_one(sorted({self.facts[v][value] for v, value in group}))
        wanted = [self.facts[variable][value] for variable, value in self.task.goal]
        yield from ([-self.goal, fact] for fact in wanted)
        yield [self.goal, *(-fact for fact in wanted)]

    def transitions(self) -> Iterator[list[int]]:
        causes = collections.defaultdict(list)
        for number, action in enumerate(self.task.actions, 1 + _LATER):
            yield from ([-number, self.facts[v][value]] for v, value in action.preconditions())
            yield from ([-number, self.facts[v][value] + _LATER] for v, value in action.prevail)
            for effect in action.effects:
                fires = number
                if effect.conditions:
                    fires = self.fresh() + _LATER
                    needs = [number, *(self.facts[v][value] for v, value in effect.conditions)]
                    yield from ([-fires, need] for need in needs)
                    yield [fires, *(-need for need in needs)]
                yield [-fires, self.facts[effect.variable][effect.after] + _LATER]
                causes[self.facts[effect.variable][effect.after]].append(fires)
        for fact in itertools.chain(*self.facts):
            yield [fact, -(fact + _LATER), *causes[fact]]

    def interference(self) -> Iterator[list[int]]:
        """One action a step may read and change a variable. Mere setters count as one."""
        readers: dict[int, set[int]] = collections.defaultdict(set)
        setters: dict[int, set[int]] = collections.defaultdict(set)
        for number, action in enumerate(self.task.actions, 1):
            for effect in action.effects:
                reads = effect.before >= 0 or effect.conditions
                (readers if reads else setters)[effect.variable].add(number)
                for variable, _ in effect.conditions:
                    readers[variable].add(number)
        for variable, group in readers.items():
            members = sorted(group)
            if blind := sorted(setters[variable] - group):
                members.append(self.fresh())
                yield from ([-number, members[-1]] for number in blind)
            yield from self.at_most_one(members)

    def placed(self, literal: int) -> int:
        later, variable = divmod(abs(literal), _LATER)
        return (variable + later * self.count) * (1 if literal > 0 else -1)

    def system(self, sequential: bool, idling: bool) -> TransitionSystem:
        actions = list(range(1, len(self.task.actions) + 1))
        clauses = [*self.states(), *self.transitions()]
        clauses += self.at_most_one(actions) if sequential else self.interference()
        if not idling and actions:
            clauses.append([action + _LATER for action in actions])
        clauses = [list(map(self.placed, clause)) for clause in clauses]
        initial = [
            [facts[value]] for facts, value in zip(self.facts, self.task.initial, strict=True)
        ]
        initial += [[-action] for action in actions]
        return TransitionSystem(self.count, initial, clauses, self.goal)


@attrs.frozen(slots=False)
class Planning(Problem):
    usage = "plan:DOMAIN,PROBLEM,K"
    domain: Definition = attrs.field(repr=False)
    problem: Definition = attrs.field(repr=False)
    steps: int = attrs.field(validator=at_least(0))
    paths: tuple[Path, Path]

    @classmethod
    def parse(cls, arguments: str) -> Self:
        (domain, problem), steps = files_and_number(arguments, cls.usage)
        return cls.read(domain, problem, steps)

    @classmethod
    def read(cls, domain: Path, problem: Path, steps: int) -> Self:
        texts = read_pddl(domain, "domain"), read_pddl(problem, "problem")
        return cls(*texts, steps, (domain, problem))

    def __attrs_post_init__(self) -> None:
        for user, path in zip((self.domain, self.problem), self.paths, strict=True):
            if kind := undeclared_type(self.domain, user):
                raise InputError(f"the type {kind!r} is not among the domain's :types", path)

    def files(self) -> list[Path]:
        return list(self.paths)

    @functools.cached_property
    def task(self) -> Task:
        return ground(self.domain, self.problem, " with ".join(map(str, self.paths)))

    def system(
        self, *, sequential: bool = False, idling: bool = True, pairwise: int = _PAIRWISE
    ) -> TransitionSystem:
        """Without `idling` each step holds an action, as in a shortest plan.

        A ladder puts its literals in order, so symmetries need a high `pairwise`.
        """
        return _Encoder(self.task, pairwise).system(sequential, idling)

    def encode(self) -> Formula:
        return self.system().unrolled(self.steps)

    def shown(self) -> list[int]:
        width, actions = self.system().width, range(1, len(self.task.actions) + 1)
        return [step * width + action for step in range(1, self.steps + 1) for action in actions]

    def decode(self, model: list[int]) -> Plan:
        return self.plan(self.system(), model)

    def plan(self, system: TransitionSystem, model: list[int]) -> Plan:
        actions, frames = list(enumerate(self.task.actions, 1)), system.frames_to_goal(model)
        steps = [[action.name for number, action in actions if frame[number]] for frame in frames]
        return [step for step in steps if step]

    def verify(self, answer: Plan) -> bool:
        cost = Execution(self.domain, self.problem).cost(list(itertools.chain(*answer)))
        return len(answer) <= self.steps and cost is not None

    def cost(self, answer: Plan) -> float | None:
        """None if the task has no action costs, or gives no value to one that the plan incurs."""
        execution = Execution(self.domain, self.problem)
        cost = execution.cost(list(itertools.chain(*answer)))
        if cost is None or not cost.is_finite() or not execution.has_costs():
            return None
        return int(cost) if cost == int(cost) else float(cost)

    def draw(self, answer: Plan) -> list[str]:
        lines = []
        for number, step in enumerate(answer, 1):
            lines += [f"; step {number}", *(f"({action})" for action in step)]
        lines.append(f"; {sum(map(len, answer))} actions in {len(answer)} steps")
        if (cost := self.cost(answer)) is not None:
            lines.append(f"; cost = {cost} (not minimised: --optimal counts actions, not costs)")
        return lines
