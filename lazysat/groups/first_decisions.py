"""Choose the first decisions, so that they use up as much of the group as they can.

Once they are refuted, the images of that one lemma refute all other ways to make them.
"""

import numpy as np

from lazysat.groups.decompose import Decomposition
from lazysat.groups.elements import pairs_of
from lazysat.groups.matrices import column_swaps
from lazysat.groups.orbits import orbits_of
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.map_table import letters_of
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, distinct, select
from lazysat.model.clique import large_clique
from lazysat.model.permutations import TurnPlan

_MOST_ROWS = 20_000
_MOST_MOVES, _MOST_IN_STARS = 100_000, 100


def _exclusive_rows(matrix: Ints, binaries: Ints, size: int) -> Ints:
    """Many rows, some perhaps negated, of which no two can be true in one column."""
    sides = np.concatenate([matrix[:_MOST_ROWS], matrix[:_MOST_ROWS] ^ 1])
    side_of = np.full(size, -1)
    side_of[sides[:, 0]] = np.arange(len(sides))
    ends, neighbours = side_of[binaries ^ 1], [0] * len(sides)
    for first, second in ends[(ends >= 0).all(1)].tolist():
        neighbours[first] |= 1 << second
        neighbours[second] |= 1 << first
    clique = large_clique(neighbours, matrix.shape[1] + 1)
    return sides[clique if len(clique) > 1 else []]


def _binaries(clauses: ClauseSet) -> Ints:
    """With those that an at-most-one stands for."""
    sizes, found = np.diff(clauses.offsets), []
    is_pairwise = (np.maximum(clauses.bounds, 1) == sizes - 1) & (sizes <= _MOST_IN_STARS)
    for size in distinct(sizes[is_pairwise]).tolist():
        starts = clauses.offsets[:-1][is_pairwise & (sizes == size)]
        places = np.stack(np.triu_indices(size, 1), 1)
        found.append(clauses.literals[starts[:, None, None] + places])
    return pairs_of(pairs.reshape(-1, 2) for pairs in found)


def _first_decisions(parts: Decomposition, clauses: ClauseSet, seed: int) -> Ints:
    binaries = _binaries(clauses)
    cliques = [_exclusive_rows(matrix, binaries, parts.size) for matrix in parts.matrices[:16]]
    rows = max(cliques, key=lambda rows: (len(rows) > rows.shape[1], min(rows.shape)), default=())
    if seed and len(rows):  # the columns are all alike
        rows = np.random.default_rng(seed).permutation(rows, axis=1)
    lists = [[2 * pivot] for pivot in parts.pivots] + [row.tolist() for row in rows]
    return np.array([literal for items in lists for literal in (*items, 0)], np.int32)


def _stars(elements: list[Ints], size: int) -> list[int]:
    """Variables in runs, each of which the same elements move: the edges at one node, say."""
    pairs = pairs_of(elements)[:_MOST_MOVES]
    owners = np.repeat(np.arange(len(elements)), list(map(len, elements)))[:_MOST_MOVES]
    variables, chosen = pairs[:, 0] >> 1, list[int]()
    common, earliness = np.ones(len(elements), bool), np.zeros(len(elements))
    for place in range(_MOST_IN_STARS * bool(elements)):
        counts = np.bincount(variables[common[owners]], minlength=size // 2)
        counts[chosen] = 0
        if counts.max() < 2:
            common[:], counts = True, np.bincount(variables, minlength=size // 2)
            counts[chosen] = 0
        if not counts.any():
            break
        nearness = np.bincount(variables, earliness[owners], size // 2)
        chosen.append(int(np.where(counts == counts.max(), nearness, -1).argmax()))
        movers = np.bincount(owners[variables == chosen[-1]], minlength=len(elements)) > 0
        common, earliness = common & movers, earliness + movers / (1 + place)
    return chosen


def _signs(elements: list[Ints], clauses: ClauseSet, size: int) -> Bools:
    """By variable: whether it is the negated literal that stands for true.

    That is the one that short clauses forbid, and it is the same throughout an orbit.
    """
    sizes = np.diff(clauses.offsets)
    lengths = sizes + 1 - np.maximum(clauses.bounds, 1)  # of the clauses that a row stands for
    weights = np.bincount(clauses.literals, np.repeat(0.5**lengths * (sizes > 1), sizes), size)
    orbits = orbits_of(pairs_of(elements), size)
    totals = np.bincount(orbits, weights, size)[orbits]
    first = np.full(size, size)
    np.minimum.at(first, orbits, np.arange(size))
    tied = np.isclose(totals[::2], totals[1::2])
    return np.where(tied, first[orbits[::2]] & 1 == 1, totals[::2] > totals[1::2])


def plan_turns(
    parts: Decomposition, clauses: ClauseSet, seed: int, *, has_non_symmetric: bool
) -> TurnPlan:
    """None of it depends on how the variables were numbered or signed, but for ties."""
    least = min(map(len, parts.others), default=0)
    smallest = [element for element in parts.others if len(element) == least]
    swaps = [swap for matrix in parts.matrices for swap in column_swaps(matrix, 1)]
    first = np.array(_stars(smallest if not swaps else [], parts.size), np.int32)
    decisions = _first_decisions(parts, clauses, seed)
    negated = _signs(swaps + smallest, clauses, parts.size)
    return TurnPlan(decisions, first, negated, has_non_symmetric)


def choice_of_copy(clauses: ClauseSet, numbering: Numbering) -> Ints:
    """The one clause that has the same literal of each copy, followed by 0; or else nothing.

    It says that some copy holds. A search that does not settle which one first goes from copy to
    copy, and decides all the variables of each that it leaves.
    """
    pairs = [np.stack([np.flatnonzero(row), row[row > 0]], 1) for row in letters_of(numbering)]
    sizes = np.diff(clauses.offsets)
    if not pairs or not sizes.all() or not len(sizes):
        return np.empty(0, np.int32)
    orbits = orbits_of(np.concatenate(pairs), 2 * numbering.size + 2)[clauses.literals]
    low, high = (ends.reduceat(orbits, clauses.offsets[:-1]) for ends in (np.minimum, np.maximum))
    found = np.flatnonzero((low == high) & (sizes > 1) & (clauses.bounds == 0))
    literals = select(clauses.literals, clauses.offsets, found)[0]
    return np.append(literals, 0) if len(found) == 1 else literals[:0]
