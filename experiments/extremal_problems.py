"""Extremal problems as users write them, with no hints. Each is a function of n.

`PROBLEMS` has the sizes that are tried in turn, the published values of those, and a size beyond
proof with its published record. The numbers are those of the OEIS. Every third one is untuned.
"""

from itertools import combinations, permutations, product
from math import gcd

from experiments.counting_problems import numbered
from lazysat import Formula


def _most(things, forbidden, atmost=()):
    """As many as can be, with no forbidden set among them."""
    x = numbered(things)
    clauses = [[-x[thing] for thing in group] for group in forbidden]
    atmost = [([x[thing] for thing in group], bound) for group, bound in atmost]
    return Formula.of(clauses, atmost=atmost, maximise=list(x.values()))


def _fewest(things, needed):
    """As few as can be, with one from each needed set."""
    x = numbered(things)
    return Formula.of(
        [[x[thing] for thing in group] for group in needed], minimise=list(x.values())
    )


def _grid(n):
    return list(product(range(n), repeat=2))


def _attack(a, b):
    rows, columns = abs(a[0] - b[0]), abs(a[1] - b[1])
    return 0 in (rows, columns, rows - columns)


def _cycles(n, lengths):
    paths = (p for length in lengths for p in permutations(range(n), length))
    for path in (p for p in paths if p[0] == min(p) and p[1] < p[-1]):
        yield [tuple(sorted(edge)) for edge in zip(path, (*path[1:], path[0]), strict=True)]


def progressions(n):
    """Numbers below n, with no three in progression (A003002)."""
    return _most(
        range(n), ((a, b, 2 * b - a) for a, b in combinations(range(n), 2) if 2 * b - a < n)
    )


def squares(n):
    """Points of a grid, with no square whose sides follow the axes (A227133)."""
    corners = ((r, c, d) for r, c in _grid(n) for d in range(1, n - max(r, c)))
    return _most(_grid(n), (product((r, r + d), (c, c + d)) for r, c, d in corners))


def isosceles(n):
    """Points of a grid, with no isosceles triangle, be it flat (A271907)."""

    def apart(a, b):
        return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2

    triples = combinations(_grid(n), 3)
    return _most(_grid(n), (t for t in triples if len({apart(*p) for p in combinations(t, 2)}) < 3))


def zarankiewicz(n):
    """Ones of a matrix, with no rectangle (A072567)."""
    sides = product(combinations(range(n), 2), repeat=2)
    return _most(_grid(n), (product(*pair) for pair in sides))


def four_cycles(n):
    """Edges, with no cycle of four (A006855)."""
    return _most(combinations(range(n), 2), _cycles(n, [4]))


def turan(n):
    """Triples, with one in every set of four (A140462)."""
    return _fewest(
        combinations(range(n), 3), (combinations(q, 3) for q in combinations(range(n), 4))
    )


def girth(n):
    """Edges, with no cycle of three or four (A006856)."""
    return _most(combinations(range(n), 2), _cycles(n, [3, 4]))


def peaceable(n):
    """White queens, with as many black ones, and none attacking the other colour (A250000)."""
    white, black = numbered(_grid(n)), numbered(_grid(n), n * n + 1)
    clauses = [[-white[a], -black[b]] for a, b in product(_grid(n), repeat=2) if _attack(a, b)]
    balance = dict.fromkeys(black.values(), 1) | dict.fromkeys(white.values(), -1)
    return Formula.of(clauses, atleast=[(balance, 0)], maximise=list(white.values()))


def domination(n):
    """Queens that hold or attack every square (A075458)."""
    return _fewest(_grid(n), ([b for b in _grid(n) if _attack(a, b)] for a in _grid(n)))


def covering_code(n):
    """Binary words, with every word at most one bit from one of them (A000983)."""
    words = range(1 << n)
    return _fewest(words, ([word, *(word ^ 1 << bit for bit in range(n))] for word in words))


def cap(n):
    """Points of the affine space over three elements, with no three on a line (A090245)."""
    points = list(product(range(3), repeat=n))
    pairs = combinations(points, 2)
    lines = ((p, q, tuple((-a - b) % 3 for a, b in zip(p, q, strict=True))) for p, q in pairs)
    return _most(points, (line for line in lines if line[1] < line[2]))


def no_three_in_line(n):
    """Points of a grid, with no three on a line (A272651)."""
    lines = {}
    for (a, b), (c, d) in combinations(_grid(n), 2):
        u, v = (c - a) // gcd(c - a, d - b), (d - b) // gcd(c - a, d - b)
        lines.setdefault((u, v, a * v - b * u), set()).update([(a, b), (c, d)])
    triples = [sorted(line) for line in lines.values() if len(line) == 3]
    return _most(_grid(n), triples, [(sorted(line), 2) for line in lines.values() if len(line) > 3])


def _from(first, values, step=1):
    return {first + step * place: value for place, value in enumerate(values)}


PROBLEMS = {
    progressions: (_from(30, [12, 13, 15, 16, 16, 18, 19, 20, 20, 22, 22], 5), 82, 23),
    squares: (_from(5, [17, 24, 32, 41, 51, 61, 73]), 12, 85),
    isosceles: (_from(5, [7, 9, 10, 13, 16, 18, 18]), 12, 20),
    zarankiewicz: (_from(5, [12, 16, 21, 24, 29, 34, 39, 45, 52, 56]), 16, 67),
    four_cycles: (_from(6, [7, 9, 11, 13, 16, 18, 21, 24, 27, 30, 33]), 24, 59),
    turan: (_from(6, [6, 12, 20, 30, 45, 63]), 13, 112),
    girth: (_from(7, [8, 10, 12, 15, 16, 18, 21, 23, 26, 28, 31, 34, 38]), 24, 54),
    peaceable: (_from(4, [2, 4, 5, 7, 9, 12, 14, 17]), 16, 37),
    domination: (_from(6, [3, 4, 5, 5, 5, 5, 6, 7, 8]), 15, 9),
    covering_code: (_from(4, [4, 7, 12, 16, 32]), 9, 62),
    cap: (_from(2, [4, 9, 20]), 5, 45),
    no_three_in_line: (_from(4, [8, 10, 12, 14, 16, 18, 20, 22, 24]), 13, 26),
}
