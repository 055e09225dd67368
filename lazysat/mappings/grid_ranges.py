"""Read each input clause's range off a formula on a grid or a torus."""

import numpy as np

from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.input_ranges import Ranges, read_runs
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, offsets_of
from lazysat.model.limits import SIDE_BITS


def _boxes(clauses: ClauseSet, numbering: Numbering, closed: Bools) -> Ranges:
    """Cut each template's places into runs along the rows, and stack equal runs into boxes.

    So a hole cuts one box into four, and a clause lies in exactly one.
    """
    assert numbering.grid is not None
    is_leftmost = numbering.shift(0, -1)[clauses.literals] == 0
    at_border = np.diff(offsets_of(is_leftmost)[clauses.offsets]) > 0
    left, right, symmetric, template = read_runs(clauses, numbering.steps(), closed, at_border)
    first = np.append(clauses.literals, 0)[clauses.offsets[:-1]] >> 1
    cell = (first - 1 - numbering.activation) // numbering.stride * (np.diff(clauses.offsets) > 0)
    keys = template.astype(np.int64) << 32 | np.maximum(cell - left, 0)  # of its run
    starts = np.flatnonzero(left == 0)
    starts = starts[np.unique(keys[starts], return_index=True)[1]]  # one clause for each run
    row, column = np.divmod(cell[starts], numbering.grid.columns)
    kinds = np.stack([row, right[starts], column, template[starts]])
    order = np.lexsort(kinds)
    is_bottom = (np.diff(kinds[:, order], prepend=-2).T != [1, 0, 0, 0]).any(axis=1)
    box, bottoms = np.cumsum(is_bottom) - 1, np.flatnonzero(is_bottom)
    below = np.arange(len(order)) - bottoms[box]
    above = np.bincount(box)[box] - 1 - below
    is_symmetric = np.minimum.reduceat(symmetric[starts[order]], bottoms)[box] != 0
    own = np.argsort(order)[np.searchsorted(keys[starts], keys)]
    down, up = left | below[own] << SIDE_BITS, right | above[own] << SIDE_BITS
    return Ranges(down, up, is_symmetric[own])


def _all_round(marked: Bools, steps: list[Ints], length: int) -> Bools:
    """Those whose whole orbit is there and marked. The jumps double."""
    marked = np.append(marked, False)
    for step in steps:
        jumps = np.append(step, MISSING)
        for _ in range(length.bit_length()):
            marked, jumps = marked & marked[jumps], jumps[jumps]
    return marked[:-1]


def grid_ranges(clauses: ClauseSet, numbering: Numbering, closed: Bools) -> Ranges:
    grid, every = numbering.grid, np.arange(len(clauses))
    assert grid is not None
    if not len(clauses):
        return Ranges(every, every, closed)
    if not grid.wrap:
        return _boxes(clauses, numbering, closed)
    steps = [clauses.find_images(every, numbering.shift(*shift)) for shift in ((0, 1), (1, 0))]
    length = max(grid.rows, grid.columns)
    whole = _all_round(np.diff(clauses.offsets) > 0, steps, length)
    if closed.any():
        closed = np.where(whole, _all_round(closed, steps, length), closed)
    return Ranges(0 * every, whole.astype(np.int32), closed)


def corners(ranges: Ranges) -> tuple[Ints, Ints, Ints]:
    """Of the boxes that hold more than one clause: the first clause, the width and the height."""
    chosen = np.flatnonzero((ranges.down == 0) & (ranges.up > 0))
    above, right = np.divmod(ranges.up[chosen], 1 << SIDE_BITS)
    return chosen, right + 1, above + 1
