"""Find matrices of literals whose columns can be permuted freely.

Every swap of two columns here is a conjugate of a swap in the group, so it is in the group too.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from lazysat.groups.elements import conjugacy_class, inverse, swap_of, table_of
from lazysat.model.arrays import Ints

_MOST_PARTNERS = 60  # conjugates of a swap that are tried for a third column


def _first_columns(swap: Ints, tables: Ints) -> list[Ints] | None:
    """Two columns, if a conjugate exchanges one half of what the swap moves with a third."""
    table = table_of(swap, tables.shape[1])
    if (swap[:, 0] >> 1 == swap[:, 1] >> 1).any() or (table[swap[:, 1]] != swap[:, 0]).any():
        return None
    moves = table != np.arange(len(table))
    for other in itertools.islice(conjugacy_class(swap, tables), _MOST_PARTNERS):
        shared, third = other[moves[other[:, 0]]].T
        is_half = 2 * len(shared) == len(swap) and not moves[third].any()
        if is_half and set((table[shared] >> 1).tolist()).isdisjoint((shared >> 1).tolist()):
            return [shared, table[shared]]
    return None


def matrix_around(swap: Ints, tables: Ints) -> Ints | None:
    """All the columns that the swap's conjugates link to its own two."""
    if (columns := _first_columns(swap, tables)) is None:
        return None
    column_of = np.full(tables.shape[1] // 2, -1)
    column_of[columns[0] >> 1], column_of[columns[1] >> 1] = 0, 1
    links, renamed = [(0, 1)], np.zeros(tables.shape[1], np.int32)
    for link in links:
        sides = np.stack([tables[:, columns[end]] for end in link], 1)
        for pair in sides[(column_of[sides[:, :, 0] >> 1] < 0).sum(1) == 1]:
            old, new = pair if column_of[pair[0, 0] >> 1] >= 0 else pair[::-1]
            known = column_of[old[0] >> 1]
            if (column_of[old >> 1] == known).all() and (column_of[new >> 1] < 0).all():
                column_of[new >> 1] = len(columns)
                links.append((known, len(columns)))
                renamed[old], renamed[old ^ 1] = new, new ^ 1
                columns.append(renamed[columns[known]])
    if len(columns) < 3:
        return None
    matrix = np.stack(sorted(columns, key=np.min), 1)
    return matrix[np.argsort(matrix[:, 0])]


def without_columns(table: Ints, matrix: Ints) -> Ints:
    """The table, followed by the permutation that takes the columns back, if it permutes them."""
    if np.array_equal(table[matrix[0]], matrix[0]):
        return table
    column_of = np.full(len(table) // 2, -1)
    column_of[matrix >> 1] = np.arange(matrix.shape[1])
    targets = column_of[table[matrix] >> 1]
    stay = np.array_equal(targets[0], np.arange(matrix.shape[1]))
    if stay or (targets < 0).any() or (targets != targets[0]).any():
        return table
    moved = np.arange(len(table), dtype=np.int32)
    moved[matrix], moved[matrix ^ 1] = matrix[:, targets[0]], matrix[:, targets[0]] ^ 1
    return inverse(moved)[table]


def column_swaps(matrix: Ints, widest: int | None = None) -> Iterator[Ints]:
    """Those of neighbours first."""
    width = matrix.shape[1]
    for gap in range(1, width if widest is None else widest + 1):
        for column in range(width - gap):
            yield swap_of(matrix[:, column], matrix[:, column + gap])
