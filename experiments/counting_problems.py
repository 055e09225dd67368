"""Problems that count, written as a user would: clauses, and at-most constraints on them.

Each function gives (variables, clauses, constraints). Its last argument is the count.
"""

import itertools
from itertools import combinations, product


def at_least(literals, count):
    return [-literal for literal in literals], len(literals) - count


def exactly(literals, count):
    return [(list(literals), count), at_least(literals, count)]


def numbered(things, first=1):
    return {thing: number for number, thing in enumerate(things, first)}


def zarankiewicz(rows, columns, side, ones):
    """A 0/1 matrix with so many ones, and no full square of this side."""
    x = numbered(product(range(rows), range(columns)))
    squares = product(combinations(range(rows), side), combinations(range(columns), side))
    clauses = [[-x[cell] for cell in product(*square)] for square in squares]
    return len(x), clauses, [at_least(list(x.values()), ones)]


def _edges(nodes):
    edge = numbered(combinations(range(nodes), 2))
    return edge | {pair[::-1]: number for pair, number in edge.items()}, list(edge.values())


def girth(nodes, shortest, edges):
    """A graph with so many edges, and no cycle shorter than this."""
    edge, every = _edges(nodes)
    cycles = (
        (*path, path[0])
        for length in range(3, shortest)
        for path in itertools.permutations(range(nodes), length)
        if path[0] == min(path) and path[1] < path[-1]
    )
    clauses = [[-edge[pair] for pair in itertools.pairwise(cycle)] for cycle in cycles]
    return len(every), clauses, [at_least(every, edges)]


def turan(nodes, clique, edges):
    """A graph with so many edges, and no clique of this size."""
    edge, every = _edges(nodes)
    cliques = combinations(range(nodes), clique)
    clauses = [[-edge[pair] for pair in combinations(members, 2)] for members in cliques]
    return len(every), clauses, [at_least(every, edges)]


def covering(points, size, blocks):
    """So many blocks of this size that cover every pair of points."""
    block = numbered(combinations(range(points), size))
    pairs = combinations(range(points), 2)
    clauses = [[number for b, number in block.items() if set(pair) <= set(b)] for pair in pairs]
    return len(block), clauses, [(list(block.values()), blocks)]


def code(bits, distance, words):
    """So many binary words at this distance from each other."""
    pairs = combinations(range(1 << bits), 2)
    clauses = [[-u - 1, -v - 1] for u, v in pairs if (u ^ v).bit_count() < distance]
    return 1 << bits, clauses, [at_least(range(1, (1 << bits) + 1), words)]


def design(points, size, each, blocks):
    """So many blocks of this size, with each point in `each`, and no pair in two of them."""
    x = numbered(product(range(points), range(blocks)))
    squares = product(combinations(range(points), 2), combinations(range(blocks), 2))
    clauses = [[-x[cell] for cell in product(*square)] for square in squares]
    constraints = [at_least([x[p, b] for b in range(blocks)], each) for p in range(points)]
    for b in range(blocks):
        constraints += exactly([x[p, b] for p in range(points)], size)
    return len(x), clauses, constraints


def domination(letters, length, words):
    """So many words of which every word is one letter away at most: the football pool problem."""
    word = numbered(product(range(letters), repeat=length))
    near = ([v for v in word if sum(a != b for a, b in zip(u, v, strict=True)) < 2] for u in word)
    return len(word), [[word[v] for v in ball] for ball in near], [(list(word.values()), words)]


def packing(bins, room, items):
    """So many items in bins that hold `room` each."""
    x = numbered(product(range(items), range(bins)))
    clauses = [[x[item, b] for b in range(bins)] for item in range(items)]
    return len(x), clauses, [([x[item, b] for item in range(items)], room) for b in range(bins)]


def cap(order, dimension, points):
    """So many points of an affine space of prime order, with no three on a line."""
    point = numbered(product(range(order), repeat=dimension))
    lines = {
        frozenset(
            point[tuple((a + t * (b - a)) % order for a, b in zip(p, q, strict=True))]
            for t in range(order)
        )
        for p, q in combinations(point, 2)
    }
    triples = (triple for line in sorted(map(sorted, lines)) for triple in combinations(line, 3))
    clauses = [[-number for number in triple] for triple in triples]
    return len(point), clauses, [at_least(list(point.values()), points)]
