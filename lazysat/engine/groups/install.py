"""Lay a group's actors out for the search. `store.group_state` says what the arrays mean."""

import numpy as np

from lazysat.engine.store.group_state import COLUMN_BITS, Group
from lazysat.model.actors import Actors
from lazysat.model.formula import offsets_of

_MOST_COLUMNS = 1 << 14  # the matching has a bit for each pair of them; any further ones stay put


def install_group(g: Group, actors: Actors, variables: int) -> None:
    none, elements = np.empty(0, np.int32), actors.elements
    g.in_use, g.variables = True, variables
    sources, targets = np.concatenate([np.empty((0, 2), np.int32), *elements]).T
    order = np.argsort(sources, kind="stable")
    g.pool.starts.assign(offsets_of(np.bincount(sources >> 1, minlength=variables + 1)))
    g.pool.movers.assign(np.repeat(np.arange(len(elements)), list(map(len, elements)))[order])
    g.pool.targets.assign(targets[order])
    g.pool.openness.assign(np.zeros(len(elements)))

    directions = actors.element_directions + actors.matrix_directions
    matrices = [matrix[:, :_MOST_COLUMNS] for matrix in actors.matrices]
    starts = offsets_of([part.size for part in elements + matrices])
    g.directions.assign(directions)
    g.spelled.assign(np.concatenate([none, *(part.ravel() for part in elements + matrices)]))
    g.spelled_starts.assign(starts)
    g.log_ids.assign(np.zeros(len(directions)))

    places, rows = np.zeros((variables + 1, len(matrices)), np.int64), [0]
    for number, matrix in enumerate(matrices):
        height, width = matrix.shape
        words = -(-width // 64)
        sides = 2 * (len(rows) + words * np.arange(height))[:, None] + (matrix & 1)
        places[matrix >> 1, number] = sides << COLUMN_BITS | np.arange(width)
        rows += np.repeat(
            starts[len(elements) + number] + width * np.arange(height), words
        ).tolist()
    g.matrices.columns.assign([matrix.shape[1] for matrix in matrices])
    g.matrices.places.assign(places)
    g.matrices.rows.assign(rows)
    g.matrices.false.assign(np.zeros(2 * len(rows)))
    m, widest = g.matching, max((matrix.shape[1] for matrix in matrices), default=0)
    words = -(-widest // 64)
    for by_column in (m.target, m.owner, m.parent):
        by_column.assign(np.zeros(widest))
    for masks in (m.false, m.unit):
        masks.assign(np.zeros(widest * words))
    for mask in (m.used, m.taken, m.seen, m.clearable):
        mask.assign(np.zeros(words))
