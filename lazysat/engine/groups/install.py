"""Lay a group's actors out for the search. `store.group_state` says what the arrays mean."""

import numpy as np

from lazysat.engine.store.group_state import COLUMN_BITS, MOST_COLUMNS, Group
from lazysat.model.actors import Actors
from lazysat.model.formula import Ints, offsets_of

_OVERLAP = MOST_COLUMNS // 4


def _windows(matrix: Ints) -> list[Ints]:
    width = matrix.shape[1]
    firsts = range(0, max(width - _OVERLAP, 1), MOST_COLUMNS - _OVERLAP)
    return [matrix[:, max(min(f, width - MOST_COLUMNS), 0) :][:, :MOST_COLUMNS] for f in firsts]


def install_group(g: Group, actors: Actors, variables: int) -> None:
    none, elements = np.empty(0, np.int32), actors.elements
    g.in_use, g.variables = True, variables
    sources, targets = np.concatenate([np.empty((0, 2), np.int32), *elements]).T
    order = np.argsort(sources, kind="stable")
    g.pool.starts.assign(offsets_of(np.bincount(sources >> 1, minlength=variables + 1)))
    g.pool.movers.assign(np.repeat(np.arange(len(elements)), list(map(len, elements)))[order])
    g.pool.targets.assign(targets[order])
    g.pool.openness.assign(np.zeros(len(elements)))

    directions, matrices = list(actors.element_directions), list[Ints]()
    for matrix, direction in zip(actors.matrices, actors.matrix_directions, strict=True):
        matrices += _windows(matrix)
        directions += [direction] * len(_windows(matrix))
    starts = offsets_of([part.size for part in elements + matrices])
    g.directions.assign(directions)
    g.spelled.assign(np.concatenate([none, *(part.ravel() for part in elements + matrices)]))
    g.spelled_starts.assign(starts)
    g.log_ids.assign(np.zeros(len(directions)))

    places, rows = np.zeros((variables + 1, len(matrices)), np.int32), [0]
    for number, matrix in enumerate(matrices):
        height, width = matrix.shape
        sides = 2 * (len(rows) + np.arange(height))[:, None] + (matrix & 1)
        places[matrix >> 1, number] = sides << COLUMN_BITS | np.arange(width)
        rows += (starts[len(elements) + number] + width * np.arange(height)).tolist()
    g.matrices.columns.assign([matrix.shape[1] for matrix in matrices])
    g.matrices.places.assign(places)
    g.matrices.rows.assign(rows)
    g.matrices.false.assign(np.zeros(2 * len(rows)))
    m = g.matching
    for by_column in (m.false, m.unit, m.target, m.owner, m.parent):
        by_column.assign(np.zeros(MOST_COLUMNS))
