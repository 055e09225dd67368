"""Packing colourings of the square grid: two cells of colour c are more than c steps apart."""

from typing import Any

import attrs
import numpy as np

from lazysat.model.formula import Formula, from_blocks
from lazysat.model.grid import Grid
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import clauses_of, first_true
from lazysat.problems.family import Problem, at_least

_MOST_LABELS = 900  # in a picture


@attrs.frozen
class Packing(Problem):
    """A cell has a variable for each colour. An answer has the colours, row by row."""

    usage = "packing:ROWS,COLUMNS,K"
    rows: int = attrs.field(validator=at_least(1))
    columns: int = attrs.field(validator=at_least(1))
    colours: int = attrs.field(validator=at_least(1))

    def __attrs_post_init__(self) -> None:
        cells = self.rows * self.columns
        near = min((self.colours + 2) ** 2 // 3, cells)
        check_spec_size(cells * self.colours, cells * self.colours * (1 + 2 * near))

    def encode(self) -> Formula:
        grid = Grid.numbered(self.rows, self.columns, self.colours)
        blocks, has = [grid.cells()], grid.cells()
        wide = min(self.colours, self.columns - 1)
        for down in range(min(self.colours, self.rows - 1) + 1):
            for across in range(-wide if down else 1, wide + 1):
                pairs = clauses_of(-has, -grid.neighbours(has, down, across))
                pairs = pairs[:, :, down + abs(across) - 1 :]
                blocks.append(pairs[pairs[..., 1] != 0])
        return from_blocks(blocks, grid.size, mapping=grid)

    def decode(self, model: list[int]) -> list[list[int]]:
        return first_true(model, self.rows, self.columns, self.colours)

    def verify(self, answer: list[list[int]]) -> bool:
        if [len(row) for row in answer] != [self.columns] * self.rows:
            return False
        colours = np.array(answer)
        for (row, column), own in np.ndenumerate(colours):
            top, left = max(row - own, 0), max(column - own, 0)
            same = np.argwhere(colours[top : row + own + 1, left : column + own + 1] == own)
            if np.sum(np.abs(same - (row - top, column - left)).sum(axis=1) <= own) != 1:
                return False
        return bool(colours.min() >= 1 and colours.max() <= self.colours)

    def draw(self, answer: list[list[int]]) -> list[str]:
        return [" ".join(f"{own:>{len(str(self.colours))}}" for own in row) for row in answer]

    def plot(self, answer: list[list[int]], axes: Any) -> None:
        axes.imshow(answer, cmap="YlGnBu", vmin=1, vmax=2 * self.colours)
        for (row, column), own in np.ndenumerate(answer):
            if self.rows * self.columns <= _MOST_LABELS:
                size = min(220 / max(self.rows, self.columns) * 0.7, 14)
                axes.text(column, row, own, ha="center", va="center", size=size)
        axes.set(title=f"A packing colouring with {np.max(answer)} colours", xticks=[], yticks=[])
