"""Van der Waerden: colour 1..n so that no colour holds a progression of its forbidden length."""

import itertools
from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np

from lazysat.errors import InputError
from lazysat.model.arrays import Ints
from lazysat.model.declarations import Glide, Symmetry
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.family import at_least, whole_numbers
from lazysat.problems.number_colouring import Colouring


@attrs.frozen
class VanDerWaerden(Colouring):
    """With two lengths, variable i is number i: false for the first colour, true for the second."""

    usage = "vdw:J,K,N"
    lengths: tuple[int, ...] = attrs.field(validator=at_least(1))
    n: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        if len(self.lengths) < 2:
            need = "a length for each of two or more colours"
            raise InputError(f"expected {self.usage}, with {need}")
        literals = self.n * self.width**2 + sum(k * self._progressions(k) for k in self.lengths)
        check_spec_size(self.n * self.width, literals)

    @classmethod
    def parse(cls, arguments: str) -> Self:
        *lengths, n = whole_numbers(arguments.split(","), cls.usage)
        return cls(tuple(lengths), n)

    @property
    def colours(self) -> int:
        return 0 if len(self.lengths) == 2 else len(self.lengths)

    def _widest_gap(self, length: int) -> int:
        return max(self.n - 1, 0) // (length - 1) if length > 1 else min(self.n, 1)

    def _progressions(self, length: int) -> int:
        gaps = self._widest_gap(length)
        return gaps * self.n - (length - 1) * gaps * (gaps + 1) // 2

    def templates(self) -> Iterator[Ints]:
        """The clauses that start at number 1. All others are their glides."""
        for colour, length in enumerate(self.lengths, 1):
            for gap in range(1, self._widest_gap(length) + 1):
                numbers = 1 + gap * np.arange(length)
                if self.colours:
                    yield -self.has_colour(numbers, colour)
                else:
                    yield numbers if colour == 1 else -numbers
        if self.colours and self.n:
            yield from (block[0] for block in self.one_colour_each(np.array([1])))

    def symmetries(self) -> list[Symmetry]:
        variables = np.arange(1, self.n * self.width + 1).reshape(self.n, self.width)
        pairs = np.stack([variables, variables[::-1]], -1)[: self.n // 2]
        symmetries = [Symmetry(pairs.reshape(-1, 2).tolist())]
        by_length = sorted(enumerate(self.lengths, 1), key=lambda colour: colour[1])
        for (first, length), (second, other) in itertools.pairwise(by_length):
            if length == other:
                symmetries.append(self.swap(first, second))
        return [symmetry for symmetry in symmetries if symmetry.cycles]

    def encode(self) -> Formula:
        width, blocks = self.width, []
        for template in self.templates():
            glides = np.arange(self.n - (abs(template[-1]) - 1) // width, dtype=np.int32)
            blocks.append((template + np.sign(template) * width * glides[:, None]).astype(np.int32))
        symmetries = self.symmetries()
        return from_blocks(blocks, self.n * width, mapping=Glide(width), symmetries=symmetries)

    def verify(self, answer: list[int]) -> bool:
        if not self.is_colouring(answer):
            return False
        for colour, length in enumerate(self.lengths, 1 if self.colours else 0):
            members = sum(1 << i for i, own in enumerate(answer) if own == colour)
            for gap in range(1, self._widest_gap(length) + 1):
                starts = members
                for term in range(1, length):
                    starts &= members >> term * gap
                if starts:
                    return False
        return True
