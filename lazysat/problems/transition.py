"""A transition system as clauses: what model checking and planning both unroll."""

import attrs
import numpy as np

from lazysat.model.declarations import Glide
from lazysat.model.formula import Formula, join
from lazysat.model.horizon import Horizon
from lazysat.model.limits import check_spec_size


@attrs.frozen
class TransitionSystem:
    """In frame f, from 0, the variable v is f * width + v. Clauses are given at frame 0."""

    width: int
    initial: list[list[int]]
    repeating: list[list[int]]
    goal: int

    def at(self, literal: int, frame: int) -> int:
        return literal + int(np.sign(literal)) * frame * self.width

    def unrolled(self, last_frame: int) -> Formula:
        """Satisfiable if the goal can hold in one of the frames 0..last_frame."""
        horizon = Horizon(self.width)
        horizon.add(Formula.of(self.repeating))
        horizon.frames = frames = last_frame + 1
        check_spec_size(frames * self.width, frames * len(horizon.clauses.literals))
        goals = [self.at(self.goal, frame) for frame in range(frames)]
        formula = join([horizon.unrolled(), Formula.of([*self.initial, goals])])
        return attrs.evolve(formula, mapping=Glide(self.width))

    def frames_to_goal(self, model: list[int]) -> list[np.ndarray]:
        """For each frame up to the first with the goal, its values by variable (from 1)."""
        whole = len(model) // self.width * self.width
        values = np.pad(np.reshape(model[:whole], (-1, self.width)) > 0, ((0, 0), (1, 0)))
        reached = values[:, abs(self.goal)] == (self.goal > 0)
        return list(values[: reached.argmax() + 1])
