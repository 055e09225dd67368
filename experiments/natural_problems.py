"""Local rules from the literature, in the direct encoding, as plain clauses with no hints.

Variables are numbered position by position.
"""

from fractions import Fraction
from itertools import combinations, product

from experiments.line_problems import along


def _distances(lengths, most):
    """From 0 to each positive integer, in the graph whose edges have these lengths."""
    found = {0: 0}
    for distance in range(1, most + 1):
        for node, length, sign in product(list(found), lengths, (1, -1)):
            found.setdefault(node + sign * length, distance)
    return {node: distance for node, distance in found.items() if node > 0}


def packing(lengths, colours, n):
    """Togni's packing colourings of distance graphs: two of colour c are more than c apart."""
    rule = [list(range(1, colours + 1))]
    for gap, distance in _distances(lengths, colours).items():
        rule += ([-c, -c - gap * colours] for c in range(distance, colours + 1))
    return along(rule, colours, n)


def labelling(lengths, labels, n):
    """L(3,2,1) labellings of distance graphs: at distance d, labels differ by 4 - d or more."""
    every = range(1, labels + 1)
    rule = [list(every)]
    for gap, distance in _distances(lengths, 3).items():
        near = ((a, b) for a, b in product(every, every) if abs(a - b) < 4 - distance)
        rule += ([-a, -b - gap * labels] for a, b in near)
    return along(rule, labels, n)


def word(letters, exponent, least_period, n):
    """Dejean's words, as Ilie, Ochem and Shallit have them: no such power has so long a period.

    After a position's letters comes a helper for each period: the letter returns so much later.
    """
    exponent = Fraction(exponent)
    periods = range(least_period, int(n / exponent) + 1)
    every, width = range(1, letters + 1), letters + len(periods)
    rule = [list(every), *([-a, -b] for a, b in combinations(every, 2))]
    for returns, period in enumerate(periods, letters + 1):
        rule += ([-a, -a - period * width, returns] for a in every)
        rule += ([-a, a + period * width, -returns] for a in every)
        rule.append([-returns - i * width for i in range(-(-period * (exponent - 1) // 1))])
    return along(rule, width, n)


def pinwheel(periods, n):
    """Holte's pinwheel schedules: one task a day, and each task once in any of its periods."""
    tasks = range(1, len(periods) + 1)
    rule = [[-a, -b] for a, b in combinations(tasks, 2)]
    for task, period in zip(tasks, periods, strict=True):
        rule.append([task + day * len(tasks) for day in range(period)])
    return along(rule, len(tasks), n)
