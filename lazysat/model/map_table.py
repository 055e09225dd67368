"""Any maps, as a table. A range is then a set of its rows."""

import attrs

from lazysat.model.arrays import Ints
from lazysat.model.grid import Grid

MOST_ROWS = 55  # with the identity; a set of the others, and a row's number, fit a range's word


@attrs.frozen(eq=False)
class MapTable:
    """Each row is one to one. Row 0 is the identity, and a set of rows never lists it."""

    images: Ints  # by row and the engine's literal: its image, or 0 for none
    products: Ints  # by two rows: one that does what they do in turn, where all are defined; or -1

    @property
    def rows(self) -> int:
        return len(self.images)


@attrs.frozen(eq=False)
class Shape:
    """Which kind of range a mapping has. With none of the first three, it is a glide's."""

    scales: bool
    table: MapTable | None
    grid: Grid | None
    first_variable: int  # the engine's, of the grid's first cell
