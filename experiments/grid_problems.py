"""Local rules on a grid, as plain clauses with no hints. Cells are numbered row by row."""

import random
from itertools import combinations

from lazysat import Formula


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
