"""A grid of cells, as users declare it."""

import math
import numbers
from typing import Any, ClassVar

import attrs
import numpy as np

from lazysat.errors import InputError
from lazysat.model.arrays import Ints
from lazysat.model.limits import MAX_SIDE, MAX_VARIABLES
from lazysat.model.literals import is_integer, is_list

# The mirrors and turns, by their *direction*: the shifts of a source, in columns and rows, that
# move its image on by one column and by one row. A negated direction negates both.
TURNS = {1: ((1, 0), (0, 1)), 2: ((-1, 0), (0, 1)), 3: ((0, 1), (1, 0)), 4: ((0, 1), (-1, 0))}


def _items(items: Any, what: str) -> list[Any]:
    if isinstance(items, dict | set) or not is_list(items):
        raise InputError(f"{what} must be a list, not {repr(items)[:60]}")
    return list(items)


def _cell(cell: Any) -> list[int]:
    is_one = cell is None or isinstance(cell, numbers.Number)
    variables = [cell] if is_one else _items(cell, "a Grid's cell")
    for variable in variables:
        if variable is not None and not (is_integer(variable) and 0 <= variable <= MAX_VARIABLES):
            raise InputError(f"a Grid's cells hold variables, or 0 for none, and not {variable!r}")
    return [int(variable or 0) for variable in variables]


def _check_shape(shape: tuple[int, int, int]) -> None:
    if not min(shape) or max(shape[:2]) > MAX_SIDE or math.prod(shape) > MAX_VARIABLES:
        bounds = f"1 to {MAX_SIDE:,} rows and columns, and 1 to {MAX_VARIABLES:,} variables"
        raise InputError(f"a grid has {bounds}, not {'x'.join(map(str, shape))}")


@attrs.frozen(init=False, repr=False)
class Grid:
    """Clauses repeat when all cells move by some rows and columns.

    `cells[row][column]` is a variable, or a list of variables that has the same meaning in each
    cell. Write 0 or None for one that is missing. With `wrap` the grid is a torus. A variable that
    is in no cell stays put.

    >>> solve([[1, 3], [2, 4], [3, 5], [4, 6]], mapping=Grid([[1, 3, 5], [2, 4, 6]])).mapping
    'grid:2x3x1'
    """

    rows: int
    columns: int
    width: int  # the variables of a cell
    wrap: bool
    listed: tuple[int, ...]  # cell after cell; none if they are 1, 2, 3, ...

    chains: ClassVar[tuple[()]] = ()
    glides: ClassVar[bool] = False

    def __init__(self, cells: Any, wrap: bool = False) -> None:
        if not isinstance(wrap, bool | np.bool_):
            raise InputError(f"wrap must be true or false, not {wrap!r}")
        rows = [[*map(_cell, _items(row, "a Grid's row"))] for row in _items(cells, "a Grid")]
        width = max((len(cell) for row in rows for cell in row), default=0)
        _check_shape(shape := (len(rows), max(map(len, rows), default=0), width))
        if min(map(len, rows)) < shape[1]:
            raise InputError("a Grid's rows differ in length; write None for a missing cell")
        listed = [v for row in rows for cell in row for v in cell + [0] * (width - len(cell))]
        named = np.sort([variable for variable in listed if variable])
        for variable in named[1:][np.diff(named) == 0]:
            raise InputError(f"{variable} stands twice in the Grid")
        is_plain = listed == list(range(1, len(listed) + 1))
        self.__attrs_init__(*shape, bool(wrap), () if is_plain else tuple(listed))

    @classmethod
    def numbered(cls, rows: int, columns: int, width: int, wrap: bool = False) -> "Grid":
        """Its variables are 1, 2, 3, ..., cell after cell and row after row."""
        _check_shape((rows, columns, width))
        (grid := cls.__new__(cls)).__attrs_init__(rows, columns, width, wrap, ())
        return grid

    @property
    def stride(self) -> int:
        return self.width

    @property
    def size(self) -> int:
        return self.rows * self.columns * self.width

    def shaped(self, variables: Any) -> Ints:
        """So many variables, by row, column, and place in the cell."""
        return np.reshape(variables, (self.rows, self.columns, self.width))

    def cells(self) -> Ints:
        return self.shaped(self.listed or np.arange(1, self.size + 1))

    def neighbours(self, cells: Ints, rows: int, columns: int) -> Ints:
        """What stands so many rows and columns further on, or 0 beyond the border."""
        moved = np.roll(cells, (-rows, -columns), (0, 1))
        for axis, distance in enumerate(() if self.wrap else (rows, columns)):
            beyond = slice(-distance, None) if distance > 0 else slice(-distance)
            np.moveaxis(moved, axis, 0)[beyond] = 0
        return moved

    def __str__(self) -> str:
        return f"{'torus' if self.wrap else 'grid'}:{self.rows}x{self.columns}x{self.width}"

    def __repr__(self) -> str:
        return f"<Grid {self}>"
