"""A local rule along a line of n positions, as plain clauses with no hints.

Variables are numbered position by position. A rule is written at position 0, and `along` repeats
it wherever it fits.
"""

import random
from itertools import combinations, product

import numpy as np

from lazysat import Formula


def along(rule, width, n):
    flat, sizes = np.concatenate(rule), np.array([len(clause) for clause in rule])
    literals = flat + np.sign(flat) * width * np.arange(n)[:, None]
    fits = np.array([max(map(abs, c)) for c in rule]) + width * np.arange(n)[:, None] <= width * n
    offsets = np.append(0, np.cumsum(np.tile(sizes, n)[fits.ravel()]))
    return Formula(literals[np.repeat(fits, sizes, axis=1)].astype(np.int32), offsets, width * n)


def random_rule(width, seed, n):
    """Clauses of three literals over two neighbouring positions, 3.75 for each variable."""
    rng, rule = random.Random(seed), []
    while len(rule) < 3.75 * width:
        if min(variables := rng.sample(range(1, 2 * width + 1), 3)) <= width:
            rule.append([rng.choice((v, -v)) for v in variables])
    return along(rule, width, n)


PIECES = {"Y": "#### .#..", "L": "#### #...", "N": "###. ..##", "J": "### #..", "T": "### .#."}


def tiling(piece, height, n):
    """Cover a strip with one polyomino, which may be turned over. The two ends may be ragged."""
    rows = PIECES[piece].split()
    cells = [(r, c) for r, row in enumerate(rows) for c, mark in enumerate(row) if mark == "#"]
    places = set()
    for a, b, turned, top in product((1, -1), (1, -1), (1, -1), range(height)):
        shape = [(a * r, b * c)[::turned] for r, c in cells]
        low, left = map(min, zip(*shape, strict=True))
        places.add(tuple(sorted((r - low + top, c - left) for r, c in shape)))
    places = sorted(place for place in places if place[-1][0] < height)
    last, width, rule = len(rows[0]) - 1, len(places), set()
    for row in range(height):
        over = [(last - c) * width + v for v, p in enumerate(places, 1) for r, c in p if r == row]
        rule.add(tuple(sorted(over)))
        for one, other in combinations(sorted(over), 2):
            back = (one - 1) // width * width
            rule.add((back - one, back - other))
    return along(sorted(rule), width, n)


def roster(people, seed, n):
    """A day shift and a night shift for n days. Each person has a contract of their own."""
    rng, width, rule = random.Random(seed), 3 * people, []

    def on(person, shift, day=0):
        return day * width + 3 * person + "odn".index(shift) + 1  # off, day, night

    for shift, needed in ("d", people // 3 + 1), ("n", people // 4):
        staff = [on(person, shift) for person in range(people)]
        rule += map(list, combinations(staff, people - needed + 1))
    for p in range(people):
        rule += [[on(p, shift) for shift in "odn"], [-on(p, "n"), -on(p, "d", 1)]]
        rule += ([-on(p, a), -on(p, b)] for a, b in combinations("odn", 2))
        rule.append([on(p, "o", day) for day in range(rng.randint(4, 6) + 1)])  # days in a row
        rule.append([-on(p, "n", day) for day in range(rng.randint(2, 4) + 1)])  # nights in a row
        rule.append([on(p, "o"), -on(p, "o", 1), on(p, "o", 2)])  # no single day off
        for length in range(1, rng.randint(2, 4)):  # no short run of work
            rule.append([-on(p, "o"), on(p, "o", 1), -on(p, "o", length + 1)])
    return along(rule, width, n)
