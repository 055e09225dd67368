"""Local rules on a grid, as plain clauses with no hints. Cells are numbered row by row."""

import random
from itertools import combinations

from lazysat import Formula
from lazysat.problems.packing import Packing
from lazysat.problems.wang import Wang

# Jeandel and Rao's eleven aperiodic tiles: north, east, south, west.
_EDGES = "4212 2202 1113 2123 1333 1013 0010 1320 2021 2141 3321"
JEANDEL_RAO = tuple(map(tuple, _EDGES.split()))


def _life_rule(cell, around, is_alive):
    """Clauses that say whether the cell lives in the next step."""

    def unless(alive):
        return [-x if x in alive else x for x in around]

    if is_alive:
        too_many = [[-x for x in four] for four in combinations(around, 4)]
        too_few = [list(seven) for seven in combinations(around, 7)]
        return too_many + too_few + [[cell, *six] for six in combinations(around, 6)]
    survives = [[-cell, *unless(two)] for two in combinations(around, 2)]
    return survives + [unless(three) for three in combinations(around, 3)]


def life(size, density, seed):
    """A predecessor of a random pattern in Conway's Life. The cells around the pattern are free."""
    rng, width, clauses = random.Random(seed), size + 2, []
    for cell in (r * width + c + 1 for r in range(1, size + 1) for c in range(1, size + 1)):
        around = [cell + r * width + c for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]
        clauses += _life_rule(cell, around, rng.random() < density)
    return Formula.of(clauses)


def packing(size, colours):
    return Formula.of(list(Packing(size, size, colours).encode()))


def tiling(tiles, size, wrap=False):
    return Formula.of(list(Wang(tiles, size, size, wrap).encode()))


def random_tiles(count, colours, seed):
    rng = random.Random(seed)
    return tuple(tuple(rng.choices("abcdefgh"[:colours], k=4)) for _ in range(count))
