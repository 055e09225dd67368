"""Wang tilings of a rectangle or a torus: edges that meet have the same colour."""

import itertools
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

from lazysat.errors import InputError, import_extra
from lazysat.formats.tiles import Tile, read_tiles
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.grid import Grid
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import at_most_one, first_true
from lazysat.problems.family import Problem, at_least, whole_numbers

_STEPS = (-1, 0), (0, 1), (1, 0), (0, -1)  # in rows and columns, across a tile's four edges


@attrs.frozen
class Wang(Problem):
    """A cell has a variable for each tile. An answer has the tiles' numbers, row by row."""

    usage = "wang:FILE,ROWS,COLUMNS[,torus]"
    tiles: tuple[Tile, ...]
    rows: int = attrs.field(validator=at_least(1))
    columns: int = attrs.field(validator=at_least(1))
    wrap: bool = False
    path: Path | None = None

    def __attrs_post_init__(self) -> None:
        variables = self.rows * self.columns * len(self.tiles)
        check_spec_size(variables, 5 * variables * (1 + len(self.tiles)))

    @classmethod
    def parse(cls, arguments: str) -> Self:
        parts = arguments.split(",")
        wrap = parts[-1].strip().lower() == "torus"
        if len(parts := parts[: len(parts) - wrap]) < 3:
            raise InputError(f"expected {cls.usage}")
        (rows, columns), path = whole_numbers(parts[-2:], cls.usage), Path(",".join(parts[:-2]))
        return cls(read_tiles(path), rows, columns, wrap, path)

    def encode(self) -> Formula:
        grid = Grid.numbered(self.rows, self.columns, len(self.tiles), self.wrap)
        has = grid.cells()
        blocks = [has, at_most_one(has.reshape(-1, grid.width))]
        for side, step in enumerate(_STEPS):
            beside = grid.neighbours(has, *step)
            own, others = has[beside[..., 0] > 0], beside[beside[..., 0] > 0]
            for number, tile in enumerate(self.tiles):
                fits = [other[side ^ 2] == tile[side] for other in self.tiles]
                blocks.append(np.column_stack([-own[:, number], others[:, fits]]))
        return from_blocks(blocks, grid.size, mapping=grid)

    def decode(self, model: list[int]) -> list[list[int]]:
        return first_true(model, self.rows, self.columns, len(self.tiles))

    def verify(self, answer: list[list[int]]) -> bool:
        if [len(row) for row in answer] != [self.columns] * self.rows:
            return False
        if not all(1 <= number <= len(self.tiles) for row in answer for number in row):
            return False
        rows = [[self.tiles[number - 1] for number in row] for row in answer]
        for lines, side in (rows, 1), (list(map(list, zip(*rows, strict=True))), 2):
            pairs = (pair for own in lines for pair in itertools.pairwise(own + own[: self.wrap]))
            if any(one[side] != other[side ^ 2] for one, other in pairs):
                return False
        return True

    def draw(self, answer: list[list[int]]) -> list[str]:
        digits = len(str(len(self.tiles)))
        return ["the tiles, from 1:", *(" ".join(f"{n:>{digits}}" for n in row) for row in answer)]

    def plot(self, answer: list[list[int]], axes: Any) -> None:
        """Each tile is four triangles, in the colours of its edges."""
        colours = np.unique(self.tiles, return_inverse=True)[1].reshape(-1, 4)
        corners = np.array([[-1, 1], [1, 1], [1, -1], [-1, -1], [-1, 1]]) / 2
        shapes = np.stack([corners[:-1], corners[1:], 0 * corners[1:]], 1)
        centres = np.array([(column, -row) for row, column in np.ndindex(self.rows, self.columns)])
        triangles = (centres[:, None, None] + shapes).reshape(-1, 3, 2)
        drawn = import_extra("matplotlib.collections", "plot").PolyCollection(
            triangles, array=colours[np.ravel(answer) - 1].ravel(), cmap="viridis"
        )
        axes.add_collection(drawn)
        across, down = np.arange(self.columns + 1) - 0.5, 0.5 - np.arange(self.rows + 1)
        axes.hlines(down, across[0], across[-1], "white", linewidth=0.5)
        axes.vlines(across, down[-1], down[0], "white", linewidth=0.5)
        axes.set(title=f"A tiling of a {'torus' if self.wrap else 'rectangle'}", aspect="equal")
        axes.axis("off")
