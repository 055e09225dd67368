"""Symmetric problems, written as a user would: no hints, and no thought of the solver.

Each function gives (variables, clauses, constraints), as those of `counting_problems` do.
"""

import itertools
from itertools import combinations, product

from experiments.counting_problems import at_least, exactly, numbered


def one_of(literals):
    literals = list(literals)
    return [literals, *([-a, -b] for a, b in combinations(literals, 2))]


def _latin(x, n):
    lines = product(range(n), repeat=2)
    cells = (
        [x(*pair[:axis], i, *pair[axis:]) for i in range(n)] for pair in lines for axis in range(3)
    )
    return [clause for line in cells for clause in one_of(line)]


def squares(n):
    """Two orthogonal Latin squares."""
    x = numbered(product(range(2), range(n), range(n), range(n)))
    pair = numbered(product(range(n), repeat=4), len(x) + 1)
    clauses = [c for s in range(2) for c in _latin(lambda *cell, s=s: x[s, *cell], n)]
    for (r, c, a, b), both in pair.items():
        clauses += [[-x[0, r, c, a], -x[1, r, c, b], both]]
        clauses += [[x[0, r, c, a], -both], [x[1, r, c, b], -both]]
    for a, b in product(range(n), repeat=2):
        clauses += one_of(pair[r, c, a, b] for r, c in product(range(n), repeat=2))
    return len(x) + len(pair), clauses, []


def transversals(n):
    """Two orthogonal Latin squares again, with a variable for each row, column and two symbols."""
    x = numbered(product(range(n), repeat=4))
    sides = product(combinations(range(4), 2), product(range(n), repeat=2))
    lines = ([x[c] for c in x if (c[i], c[j]) == values] for (i, j), values in sides)
    return len(x), [clause for line in lines for clause in one_of(line)], []


def quasigroup(law, n):
    """An idempotent one, in which (ab)(ba) = a (law 3), or = b (law 4), or ((ba)b)b = a (law 5)."""
    x = numbered(product(range(n), repeat=3))
    clauses = _latin(lambda *cell: x[cell], n) + [[x[a, a, a]] for a in range(n)]
    for a, b, c, d in product(range(n), repeat=4):
        if law == 5:
            clauses.append([-x[b, a, c], -x[c, b, d], x[d, b, a]])
        else:
            clauses.append([-x[a, b, c], -x[b, a, d], x[c, d, a if law == 3 else b]])
    return len(x), clauses, []


def golfers(groups, size, weeks):
    """No two players meet twice."""
    players = range(groups * size)
    x = numbered(product(range(weeks), players, range(groups)))
    meet = numbered(product(range(weeks), combinations(players, 2)), len(x) + 1)
    clauses, constraints = [], []
    for w in range(weeks):
        clauses += [c for p in players for c in one_of(x[w, p, g] for g in range(groups))]
        constraints += [([x[w, p, g] for p in players], size) for g in range(groups)]
    for (w, (p, q)), together in meet.items():
        clauses += [[-x[w, p, g], -x[w, q, g], together] for g in range(groups)]
        clauses += [[-together, -meet[other, (p, q)]] for other in range(w)]
    return len(x) + len(meet), clauses, constraints


def _coloured(things, colours, unequal):
    """No group in `unequal` has one colour."""
    x = numbered(product(things, range(colours)))
    clauses = [[x[thing, c] for c in range(colours)] for thing in things]
    clauses += [[-x[thing, c] for thing in group] for group in unequal for c in range(colours)]
    return len(x), clauses, []


def _proper(nodes, colours, is_edge):
    return _coloured(nodes, colours, [pair for pair in combinations(nodes, 2) if is_edge(*pair)])


def rounds(teams, count):
    """Each team meets each other one, and plays at most once in a round."""
    return _proper(list(combinations(range(teams), 2)), count, lambda a, b: {*a} & {*b})


def kneser(points, size, colours):
    return _proper(list(combinations(range(points), size)), colours, lambda a, b: not {*a} & {*b})


def queens(n, colours):
    def attack(a, b):
        rows, columns = abs(a[0] - b[0]), abs(a[1] - b[1])
        return 0 in (rows, columns, rows - columns)

    return _proper(list(product(range(n), repeat=2)), colours, attack)


def grid(rows, columns, colours):
    """No rectangle has four corners of one colour."""
    sides = product(combinations(range(rows), 2), combinations(range(columns), 2))
    cells = list(product(range(rows), range(columns)))
    return _coloured(cells, colours, [list(product(*pair)) for pair in sides])


def triangles(colours, nodes):
    """The edges of a complete graph, with no triangle of one colour."""
    each = [list(combinations(triple, 2)) for triple in combinations(range(nodes), 3)]
    return _coloured(list(combinations(range(nodes), 2)), colours, each)


def ramsey(red, blue, nodes):
    edge = numbered(combinations(range(nodes), 2))
    cliques = (
        (s, c) for s, size in ((-1, red), (1, blue)) for c in combinations(range(nodes), size)
    )
    return len(edge), [[s * edge[e] for e in combinations(c, 2)] for s, c in cliques], []


def tournament(nodes, chain):
    """No transitive subtournament has so many nodes."""
    arc = numbered(combinations(range(nodes), 2))
    arc |= {pair[::-1]: -number for pair, number in arc.items()}
    orders = itertools.permutations(range(nodes), chain)
    return len(arc) // 2, [[-arc[pair] for pair in combinations(o, 2)] for o in orders], []


def array(columns, rows):
    """A binary covering array: any two columns show all four pairs of values."""
    x = numbered(product(range(rows), range(columns)))
    wanted = list(product(combinations(range(columns), 2), product((1, -1), repeat=2)))
    shows = numbered(product(wanted, range(rows)), len(x) + 1)
    clauses = [[shows[pattern, r] for r in range(rows)] for pattern in wanted]
    for (pattern, r), shown in shows.items():
        clauses += [[-shown, sign * x[r, c]] for c, sign in zip(*pattern, strict=True)]
    return len(x) + len(shows), clauses, []


def steiner(points, size):
    """Each pair lies in exactly one block of this size."""
    block = numbered(combinations(range(points), size))
    pairs = combinations(range(points), 2)
    through = ([number for b, number in block.items() if {*pair} <= {*b}] for pair in pairs)
    return len(block), [clause for blocks in through for clause in one_of(blocks)], []


def shifts(nurses, days, needed, most):
    """Each day needs so many nurses, and each nurse works so many days at most."""
    x = numbered(product(range(nurses), range(days)))
    constraints = [at_least([x[n, d] for n in range(nurses)], needed) for d in range(days)]
    return len(x), [], constraints + [([x[n, d] for d in range(days)], most) for n in range(nurses)]


def cage(nodes, degree):
    """A regular graph without triangles or squares."""
    edge = numbered(combinations(range(nodes), 2))
    edge |= {pair[::-1]: number for pair, number in edge.items()}
    paths = (p for n in (3, 4) for p in itertools.permutations(range(nodes), n))
    cycles = [(*p, p[0]) for p in paths if p[0] == min(p) and p[1] < p[-1]]
    stars = ([edge[u, v] for v in range(nodes) if v != u] for u in range(nodes))
    clauses = [[-edge[pair] for pair in itertools.pairwise(cycle)] for cycle in cycles]
    return len(edge) // 2, clauses, [pair for star in stars for pair in exactly(star, degree)]
