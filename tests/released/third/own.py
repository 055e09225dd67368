"""So many cells of a 3 by 3 matrix, with no four at the corners of a rectangle."""

from itertools import combinations

from lazysat import Formula


def encode(ones):
    pairs = list(combinations(range(3), 2))
    corners = [[-3 * r - c - 1 for r in rows for c in across] for rows in pairs for across in pairs]
    return Formula.of(corners, atmost=[(range(-9, 0), 9 - ones)])
