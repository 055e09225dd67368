"""Lay a group's permutations out for the search. `store.group_state` says what the arrays mean."""

import numpy as np

from lazysat.engine.store.group_state import COLUMN_BITS, GroupState
from lazysat.model.arrays import offsets_of
from lazysat.model.permutations import Permutations

_MOST_COLUMNS = 1 << 14  # the matching has a bit for each pair of them; any further ones stay put


def install_group(g: GroupState, permutations: Permutations, variables: int) -> None:
    none, elements = np.empty(0, np.int32), permutations.elements
    g.variables = variables
    sources, targets = np.concatenate([np.empty((0, 2), np.int32), *elements]).T
    order = np.argsort(sources, kind="stable")
    g.elements.starts.assign(offsets_of(np.bincount(sources >> 1, minlength=variables + 1)))
    g.elements.movers.assign(np.repeat(np.arange(len(elements)), list(map(len, elements)))[order])
    g.elements.targets.assign(targets[order])
    g.elements.openness.assign(np.zeros(len(elements)))

    directions = permutations.element_directions + permutations.matrix_directions
    matrices = [matrix[:, :_MOST_COLUMNS] for matrix in permutations.matrices]
    starts = offsets_of([part.size for part in elements + matrices])
    g.directions.assign(directions)
    g.words.assign(np.concatenate([none, *(part.ravel() for part in elements + matrices)]))
    g.starts.assign(starts)
    g.log_ids.assign(np.zeros(len(directions)))

    places, rows = np.zeros((variables + 1, len(matrices)), np.int64), [0]
    for number, matrix in enumerate(matrices):
        height, width = matrix.shape
        words = -(-width // 64)
        sides = 2 * (len(rows) + words * np.arange(height))[:, None] + (matrix & 1)
        places[matrix >> 1, number] = sides << COLUMN_BITS | np.arange(width)
        firsts = starts[len(elements) + number] + width * np.arange(height)
        rows += np.repeat(firsts, words).tolist()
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
