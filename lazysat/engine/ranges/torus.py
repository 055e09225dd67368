"""The range on a torus: all shifts, or none. A generator is stored as it was learned.

Literals are looked up in a grid of twice the rows and columns, in which no shift wraps round. An
index is the cells to shift by there. The word also has the index by which the clause stems from the
one that the log has.
"""

import numpy as np

from lazysat.engine.ranges.mapping import MappingState
from lazysat.jit import kernel
from lazysat.model.grid import Grid

BITS = 30  # of an index
WHOLE = 1 << BITS
OWN_INDEX = WHOLE - 1


@kernel
def instantiate(m: MappingState, literal: int, index: int) -> int:
    if not m.steps[literal >> 1]:
        return literal
    return m.table[m.places[literal >> 1] + index] | literal & 1


@kernel
def shifted(m: MappingState, index: int, columns: int, rows: int) -> int:
    return (index // m.pitch + rows) % m.grid_rows * m.pitch + (index + columns) % m.grid_columns


def lay_out(m: MappingState, grid: Grid, first_variable: int) -> None:
    layers = np.moveaxis(grid.shaped(first_variable + np.arange(grid.size)), 2, 0)
    doubled = np.tile(layers, (1, 2, 2))
    places = np.zeros(first_variable + grid.size, np.int32)
    places[layers] = np.arange(doubled.size).reshape(doubled.shape)[:, : grid.rows, : grid.columns]
    m.table.assign(2 * doubled.ravel())
    m.places.assign(places)
