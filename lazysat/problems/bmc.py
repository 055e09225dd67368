"""Bounded model checking: does a circuit reach a bad state in one of the frames 0..depth?"""

import functools
from pathlib import Path
from typing import Self

import attrs

from lazysat.errors import InputError
from lazysat.formats.aiger import Circuit, read_aiger
from lazysat.model.formula import Formula
from lazysat.problems.family import Problem, at_least, files_and_number
from lazysat.problems.frame import Frame
from lazysat.problems.transition import TransitionSystem


@attrs.frozen
class Counterexample:
    """The latches' first values, and each frame's inputs. The last frame is the bad one."""

    latches: list[int]
    inputs: list[list[int]]


def find_property(circuit: Circuit, choice: str, path: str | Path) -> int:
    """The number of the property with this number or name."""
    count = len(circuit.properties)
    if not count:
        raise InputError("the circuit has no bad state and no output to check", path)
    digits = choice.removeprefix("b")
    number = int(digits) if digits.isdecimal() and len(digits) < 10 else count
    number = circuit.names.get(choice, number)
    if number >= count:
        raise InputError(f"there is no property {choice!r}; they are numbered 0..{count - 1}", path)
    return number


@attrs.frozen(slots=False)
class ModelChecking(Problem):
    usage = "bmc:FILE,K"
    circuit: Circuit = attrs.field(repr=False)
    depth: int = attrs.field(validator=at_least(0))
    number: int  # of the property
    path: Path

    @classmethod
    def parse(cls, arguments: str) -> Self:
        (path,), depth = files_and_number(arguments, cls.usage)
        return cls.read(path, depth)

    @classmethod
    def read(cls, path: str | Path, depth: int, choice: str = "0") -> Self:
        circuit = read_aiger(path)
        return cls(circuit, depth, find_property(circuit, choice, path), Path(path))

    @functools.cached_property
    def _frame(self) -> tuple[TransitionSystem, list[int], dict[int, int]]:
        """The system without its constraints, their literals, and the circuit's variables."""
        roots = [self.circuit.properties[self.number], *self.circuit.constraints]
        frame = Frame(self.circuit, roots)
        bad, *constraints = map(frame.literal, roots)
        clauses, latches = frame.clauses()
        width = len(frame.variable) + 2 * bool(constraints)
        system = TransitionSystem(width, [], clauses, bad)
        for latch in latches:
            later = system.at(latch.literal, 1)
            system.repeating.extend([[-later, latch.next], [later, -latch.next]])
            if latch.reset is not None:
                system.initial.append([latch.literal if latch.reset else -latch.literal])
        return system, constraints, frame.variable

    def system(self) -> TransitionSystem:
        """For a horizon that never passes the frame under test, so constraints simply hold."""
        system, constraints, _ = self._frame
        return attrs.evolve(system, repeating=[*system.repeating, *([c] for c in constraints)])

    def guarded_system(self) -> TransitionSystem:
        """For all frames at once: a bad state counts only if the constraints held so far."""
        system, constraints, _ = self._frame
        if not constraints:
            return system
        held, goal = system.width - 1, system.width
        guards = [[-held, constraint] for constraint in constraints]
        guards += [[-system.at(held, 1), held], [-goal, held], [-goal, system.goal]]
        return attrs.evolve(system, repeating=system.repeating + guards, goal=goal)

    def encode(self) -> Formula:
        return self.guarded_system().unrolled(self.depth)

    def decode(self, model: list[int]) -> Counterexample:
        return self.trace(self.guarded_system(), model)

    def trace(self, system: TransitionSystem, model: list[int]) -> Counterexample:
        variable, frames = self._frame[2], system.frames_to_goal(model)
        latches = [
            int(frames[0][variable.get(latch.literal, 0)]) if latch.reset is None else latch.reset
            for latch in self.circuit.latches
        ]
        inputs = [variable.get(literal, 0) for literal in self.circuit.inputs]
        return Counterexample(latches, [frame[inputs].astype(int).tolist() for frame in frames])

    def verify(self, answer: Counterexample) -> bool:
        """Simulate the circuit as it was read."""
        circuit, state, bad = self.circuit, answer.latches, False
        latches, resets = [x.literal for x in circuit.latches], [x.reset for x in circuit.latches]
        if any(reset not in (None, bit) for reset, bit in zip(resets, state, strict=True)):
            return False
        values: dict[int, int] = {}

        def value(literal: int) -> int:
            return values[literal & ~1] ^ literal & 1

        for inputs in answer.inputs:
            values = {0: 0} | dict(zip(circuit.inputs, inputs, strict=True))
            values |= dict(zip(latches, state, strict=True))
            for gate, (left, right) in circuit.gates.items():
                values[gate] = value(left) & value(right)
            if not all(map(value, circuit.constraints)):
                return False
            bad = bool(value(circuit.properties[self.number]))
            state = [value(latch.next) for latch in circuit.latches]
        return bad and len(answer.inputs) <= self.depth + 1

    def witness(self, answer: Counterexample | None) -> str:
        return "\n".join([*self.draw(answer), ""])

    def draw(self, answer: Counterexample | None) -> list[str]:
        """An AIGER witness, or the statement that none was found."""
        if answer is None:
            return ["2", f"b{self.number}", "."]
        rows = ["".join(map(str, row)) for row in (answer.latches, *answer.inputs)]
        return ["1", f"b{self.number}", *rows, "."]
