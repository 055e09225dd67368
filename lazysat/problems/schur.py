"""Schur: colour 1..n so that no a + b = c has one colour, where a may equal b."""

import attrs
import numpy as np

from lazysat.model.arrays import ragged_range
from lazysat.model.declarations import Scale
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.family import at_least
from lazysat.problems.number_colouring import Colouring


@attrs.frozen
class Schur(Colouring):
    usage = "schur:C,N"
    colour_count: int = attrs.field(validator=at_least(1))
    n: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        sums = self.n**2 // 4
        check_spec_size(self.n * self.width, self.width * (3 * sums + (self.n + 1) * self.width))

    @property
    def colours(self) -> int:
        return self.colour_count

    def encode(self) -> Formula:
        smaller = np.arange(1, self.n // 2 + 1)
        partners = self.n + 1 - 2 * smaller
        a, b = np.repeat(smaller, partners), ragged_range(smaller, partners)
        blocks = list(self.one_colour_each(np.arange(1, self.n + 1)))
        for colour in range(1, self.colours + 1):
            sums = -self.has_colour(np.stack([a, b, a + b], 1), colour)
            sums[a == b, 0] = 0
            blocks.append(sums)
        swaps = [self.swap(colour, colour + 1) for colour in range(1, self.colours)]
        return from_blocks(blocks, self.n * self.width, mapping=Scale(self.width), symmetries=swaps)

    def verify(self, answer: list[int]) -> bool:
        members = dict.fromkeys(answer, 0)
        for number, colour in enumerate(answer, 1):
            members[colour] |= 1 << number
        sums = (members[colour] << a & members[colour] for a, colour in enumerate(answer, 1))
        return self.is_colouring(answer) and not any(sums)
