"""What the families that colour the numbers 1..n share."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.declarations import Symmetry
from lazysat.problems.blocks import first_true
from lazysat.problems.family import Problem

_ROW = 60
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


class Colouring(Problem):
    """An answer is the list of the colours of 1, 2, ...

    With one variable a number, they are 0 (false) and 1. With one a colour, they count from 1.
    """

    n: int

    @property
    def colours(self) -> int:
        """How many colours have a variable each; 0 if the colours are false and true."""
        return 0

    @property
    def width(self) -> int:
        """Variables for each number."""
        return self.colours or 1

    def is_colouring(self, answer: list[int]) -> bool:
        allowed = range(1, self.colours + 1) if self.colours else range(2)
        return len(answer) == self.n and all(colour in allowed for colour in answer)

    def decode(self, model: list[int]) -> list[int]:
        if self.colours:
            return first_true(model, self.n, self.colours)
        return [int(literal > 0) for literal in model[: self.n]]

    def draw(self, answer: list[int]) -> list[str]:
        wide = max(answer, default=0) >= len(_DIGITS)
        cells = [f"{colour} " if wide else _DIGITS[colour] for colour in answer]
        rows = [f"{i + 1:>6}  {''.join(cells[i : i + _ROW])}" for i in range(0, len(cells), _ROW)]
        return [f"the colours of 1..{self.n}:", *rows]

    def plot(self, answer: list[int], axes: Any) -> None:
        columns = max(10 * round(len(answer) ** 0.5 / 7), 10)
        grid = np.pad(np.array(answer, float), (0, -len(answer) % columns), constant_values=np.nan)
        rows = max(len(grid) // columns, 1)
        extent = (0.5, columns + 0.5, (rows - 0.5) * columns, -0.5 * columns)
        axes.imshow(grid.reshape(-1, columns), cmap="viridis", extent=extent, aspect=1 / columns)
        axes.set(title=f"The colours of 1..{self.n}", xlabel="plus this", ylabel="this number")
        axes.set_yticks(range(0, rows * columns, columns * (1 + rows // 12)))

    def has_colour(self, numbers: Ints, colour: int) -> Ints:
        """The variables that say so, where there is one for each colour."""
        return (numbers - 1) * self.width + colour

    def one_colour_each(self, numbers: Ints) -> Iterator[Ints]:
        variables = self.has_colour(numbers[:, None], 1) + np.arange(self.width)
        yield variables
        for pair in itertools.combinations(range(self.width), 2):
            yield -variables[:, pair]

    def swap(self, first: int = 1, second: int = 2) -> Symmetry:
        """Exchange two colours."""
        numbers = np.arange(1, self.n + 1)
        if not self.colours:
            return Symmetry(np.stack([numbers, -numbers], 1).tolist())
        pairs = [self.has_colour(numbers, colour) for colour in (first, second)]
        return Symmetry(np.stack(pairs, 1).tolist())
