"""Guess a group from the usual numberings. All that this gives is verified afterwards.

Positive clauses of one size that share no variable are the rows of a table: each says that a
thing has one of the colours. Its columns may be interchangeable, and so may its rows. Where the
variables are as many as the pairs of some nodes, they may be the edges of a complete graph. Where a
formula counts, its variables may be the cells of a matrix, row by row.
"""

import collections
import functools
import math
from collections.abc import Iterator

import numpy as np

from lazysat.groups.elements import column_generators, from_pairs, table_of
from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.model.arrays import Ints, distinct, offsets_of, select

_SAMPLE = 300
_HOLDS = 0.9  # the share of the clauses that a permutation moves which it must keep
_MOST_COLUMNS = 1000  # to take a wider group apart costs more than most searches
_COVERED = 0.4  # the share of the variables that a table must hold
_ALIKE = 0.2  # the share of a row's literals that must occur as often as another
_MOST_SETS = 4
_LEAST_NODES = 4


class _Sampler:
    """Clauses spread over the formula, units left out, to try a permutation on."""

    def __init__(self, clauses: ClauseSet, size: int) -> None:
        self.clauses, self.size = clauses, size

    @functools.cached_property
    def _sample(self) -> tuple[Ints, Ints, Ints]:
        clauses = self.clauses
        longer = np.flatnonzero(np.diff(clauses.offsets) > 1)
        chosen = np.random.default_rng(0).choice(longer, min(_SAMPLE, len(longer)), replace=False)
        return chosen, *select(clauses.literals, clauses.offsets, chosen)

    @functools.cached_property
    def likeness(self) -> Ints:
        """By literal: a count that is equal within an orbit, but for non-symmetric clauses."""
        clauses, sizes = self.clauses, np.diff(self.clauses.offsets)
        counts = np.bincount(clauses.literals[np.repeat(sizes > 1, sizes)], minlength=self.size)
        return counts + (counts[np.arange(self.size) ^ 1] << 20)

    def holds(self, table: Ints) -> bool:
        chosen, literals, offsets = self._sample
        moved = np.diff(offsets_of(table[literals] != literals)[offsets]) > 0
        found = self.clauses.find_images(chosen, table) != MISSING
        return bool(found[moved].sum() >= _HOLDS * moved.sum())

    def generators(self, matrix: Ints) -> list[Ints]:
        """A swap and a rotation of the columns, if they seem to hold."""
        if matrix.shape[1] > _MOST_COLUMNS:
            return []
        tables = [table_of(element, self.size) for element in column_generators(matrix)]
        return tables if all(map(self.holds, tables)) else []


def _tables_of_rows(clauses: ClauseSet, variables: int, occurrences: Ints) -> Iterator[Ints]:
    sizes = np.diff(clauses.offsets)
    longer = sizes > 0
    positive = np.zeros(len(sizes), bool)
    firsts = clauses.offsets[:-1][longer]
    positive[longer] = np.bitwise_or.reduceat(clauses.literals, firsts) & 1 == 0
    counts = np.bincount(sizes[positive & (sizes > 2) & (sizes <= _MOST_COLUMNS)])
    cells = counts * np.arange(len(counts))
    for size in np.flatnonzero((cells >= _COVERED * variables) & (cells <= 3 * variables)):
        starts = clauses.offsets[:-1][positive & (sizes == size)]
        candidates = clauses.literals[starts[:, None] + np.arange(size)]
        some = np.sort(occurrences[candidates[:: len(candidates) // _SAMPLE + 1]])
        is_even = np.mean(some[:, 1:] == some[:, :-1]) >= _ALIKE
        if not is_even or len(distinct(candidates.ravel())) < _COVERED * variables:
            continue
        rows, taken = [], set[int]()
        for row in candidates.tolist():
            if taken.isdisjoint(row):
                rows.append(row)
                taken.update(row)
        if len(taken) >= _COVERED * variables:
            yield np.array(sorted(rows), np.int32)


def _column_generators(matrix: Ints, sampler: _Sampler) -> Iterator[list[Ints]]:
    """For all the columns, or else for each of the largest sets that look alike."""
    if whole := sampler.generators(matrix):
        yield whole
        return
    alike = collections.defaultdict(list)
    for column, counts in enumerate(sampler.likeness[matrix.T]):
        alike[counts.tobytes()].append(column)
    for columns in sorted(alike.values(), key=len, reverse=True)[:_MOST_SETS]:
        yield sampler.generators(matrix[:, columns]) if len(columns) > 1 else []


def _node_generators(literals: Ints, sampler: _Sampler) -> list[Ints]:
    nodes = (1 + math.isqrt(1 + 8 * len(literals))) // 2
    if nodes < _LEAST_NODES or nodes * (nodes - 1) != 2 * len(literals):
        return []
    for ends in (np.triu_indices(nodes, 1), np.tril_indices(nodes, -1)):
        edge, tables = np.zeros((nodes, nodes), np.int32), []
        edge[ends] = edge[ends[::-1]] = literals
        for to in (np.array([1, 0, *range(2, nodes)]), np.roll(np.arange(nodes), -1)):
            images = edge[to[ends[0]], to[ends[1]]]
            tables.append(table_of(from_pairs(literals, images), sampler.size))
        if all(map(sampler.holds, tables)):
            return tables
    return []


def _matrix_generators(literals: Ints, sampler: _Sampler) -> list[list[Ints]]:
    for width in range(2, min(len(literals) // 2, _MOST_COLUMNS) + 1):
        across = [] if len(literals) % width else sampler.generators(literals.reshape(-1, width))
        if across and (down := sampler.generators(literals.reshape(-1, width).T)):
            return [across, down]
    return []


def guess_from_layout(clauses: ClauseSet, size: int) -> list[list[Ints]]:
    """Batches of tables of this size. One may fit by chance, so take a batch whole or not."""
    used = 2 * np.flatnonzero(np.bincount(clauses.literals >> 1)).astype(np.int32)
    if not len(used):
        return []
    sampler, batches = _Sampler(clauses, size), list[list[Ints]]()
    for rows in _tables_of_rows(clauses, len(used), sampler.likeness):
        batches += _column_generators(rows, sampler)
        batches += [sampler.generators(rows.T)] if len(rows) > 1 else []
    if not any(batches):
        batches = [_node_generators(used, sampler)]
    if not any(batches) and clauses.bounds.any():
        batches = _matrix_generators(used, sampler)
    return list(filter(None, batches))
