"""Ground a PDDL task with Fast Downward's translator, run as a process, and read its output."""

import re
import subprocess
import sys
from pathlib import Path

import attrs

from lazysat.errors import InputError, is_installed, missing_extra
from lazysat.formats.planning.pddl import Definition
from lazysat.system.folders import temporary_folder
from lazysat.system.processes import dying_with_parent

_NOISE = re.compile(r"$|Parsing\.\.\.|File |Traceback")  # among the translator's lines
Fact = tuple[int, int]  # a state variable and its value


@attrs.frozen
class Effect:
    conditions: list[Fact]
    variable: int
    before: int  # -1 for any value
    after: int


@attrs.frozen
class Action:
    name: str
    prevail: list[Fact]  # needed, and not changed
    effects: list[Effect]

    def preconditions(self) -> list[Fact]:
        return self.prevail + [(e.variable, e.before) for e in self.effects if e.before >= 0]


@attrs.frozen
class Task:
    sizes: list[int]  # the number of values of each state variable
    mutexes: list[list[Fact]]
    initial: list[int]
    goal: list[Fact]
    actions: list[Action]


def ground(domain: Definition, problem: Definition, name: str) -> Task:
    if not is_installed("fast_downward"):
        raise missing_extra("fast-downward.translate", "plan")
    with temporary_folder() as folder:
        Path(folder, "domain.pddl").write_text(domain.text, "utf-8")
        Path(folder, "problem.pddl").write_text(problem.text, "utf-8")
        command = [sys.executable, "-m", "fast_downward.translate", "domain.pddl", "problem.pddl"]
        done = subprocess.run(dying_with_parent(command), cwd=folder, capture_output=True)
        if done.returncode:
            lines = (done.stdout + done.stderr).decode(errors="replace").splitlines()
            told = [line for line in map(str.strip, lines) if not _NOISE.match(line)]
            raise InputError(f"the PDDL translator refuses the task: {' '.join(told[-4:])}", name)
        return _parse(Path(folder, "output.sas").read_text("utf-8").splitlines(), name)


def _parse(lines: list[str], name: str) -> Task:
    task, remaining = Task([], [], [], [], []), iter(lines)

    def numbers() -> list[int]:
        return list(map(int, next(remaining).split()))

    def facts() -> list[Fact]:
        return [(fact[0], fact[1]) for fact in (numbers() for _ in range(numbers()[0]))]

    def effect() -> Effect:
        _, *conditions, variable, before, after = numbers()
        pairs = zip(conditions[::2], conditions[1::2], strict=True)
        return Effect(list(pairs), variable, before, after)

    for line in remaining:
        if line == "begin_variable":
            _, _layer, size = next(remaining), numbers(), numbers()[0]
            task.sizes.append(size)
        elif line == "begin_mutex_group":
            task.mutexes.append(facts())
        elif line == "begin_state":
            task.initial.extend(numbers()[0] for _ in task.sizes)
        elif line == "begin_goal":
            task.goal.extend(facts())
        elif line == "begin_operator":
            action, prevail = next(remaining).strip(), facts()
            task.actions.append(Action(action, prevail, [effect() for _ in range(numbers()[0])]))
        elif line == "begin_rule":  # the translator derives an empty goal, from no condition
            if facts():
                raise InputError("the task needs derived predicates, which are not supported", name)
            variable, _, task.initial[variable] = numbers()
    return task
