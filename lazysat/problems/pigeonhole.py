"""The pigeonhole principle: seat the pigeons in holes, one to a hole."""

from typing import Any

import attrs
import numpy as np

from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import at_most_one, column_symmetries, first_true, pairs_in_lines
from lazysat.problems.family import Problem, at_least


@attrs.frozen
class Pigeonhole(Problem):
    """Variable (p - 1) * holes + h says that pigeon p sits in hole h. An answer lists the holes."""

    usage = "pigeonhole:P,H"
    pigeons: int = attrs.field(validator=at_least(0))
    holes: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        check_spec_size(self.pigeons * self.holes, self.pigeons**2 * max(self.holes, 1))

    def encode(self) -> Formula:
        sits = 1 + np.arange(self.pigeons * self.holes).reshape(self.pigeons, self.holes)
        symmetries = column_symmetries(sits) + column_symmetries(sits.T)
        return from_blocks([sits, at_most_one(sits.T)], sits.size, symmetries=symmetries)

    def decode(self, model: list[int]) -> list[int]:
        return first_true(model, self.pigeons, self.holes)

    def verify(self, answer: list[int]) -> bool:
        within = all(1 <= hole <= self.holes for hole in answer)
        return within and len(set(answer)) == len(answer) == self.pigeons

    def draw(self, answer: list[int]) -> list[str]:
        return ["pigeon:hole", *pairs_in_lines(range(1, self.pigeons + 1), answer)]

    def plot(self, answer: list[int], axes: Any) -> None:
        axes.plot(answer, range(1, self.pigeons + 1), "ko")
        axes.set(title="One pigeon to a hole", xlabel="hole", ylabel="pigeon")
        axes.set(xlim=(0.5, self.holes + 1), ylim=(self.pigeons + 1, 0.5))
        axes.locator_params(integer=True)
