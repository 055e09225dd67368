"""Random local rules on a grid or a torus, with holes, units, turns and constraints."""

import random
from itertools import product

import numpy as np

from lazysat.model.formula import Formula
from lazysat.model.grid import Grid
from lazysat.solver import Solver

Term = tuple[int, int, int, int]  # a row, a column, a place in the cell, and a sign
Planted = tuple[Formula, list[int]]
_DRAWS, _CONFLICTS = 12, 30
_DENSITY = 4.2  # clauses for each variable
_MORE = 1, 1.3, 1.3, 1.8  # by the kind of turns, as a rule's images constrain less than others
_TRIES = 2000


def _turned(rule: list[Term], kind: int) -> list[list[Term]]:
    """Under no symmetry, a mirror, a transposition, or all of the square's."""
    turns = [[(r * a, c * b, *rest) for r, c, *rest in rule] for a in (1, -1) for b in (1, -1)]
    turns += [[(c, r, *rest) for r, c, *rest in own] for own in turns]
    chosen = [turns[:1], turns[:2], turns[::4], turns][kind]
    return list(map(list, dict.fromkeys(tuple(sorted(own)) for own in chosen)))  # type: ignore[arg-type]


def _placed(rule: list[Term], cells: np.ndarray, wrap: bool) -> list[list[int]]:
    rows, columns, _ = cells.shape
    found = []
    for row, column in product(range(rows), range(columns)):
        if wrap or all(0 <= row + r < rows and 0 <= column + c < columns for r, c, *_ in rule):
            at = [
                sign * cells[(row + r) % rows, (column + c) % columns, k] for r, c, k, sign in rule
            ]
            found += [list(map(int, at))] if all(at) else []
    return found


def _drawn(
    rng: random.Random, least: int, most: int, kind: int, wrap: bool, planted: bool
) -> Planted:
    """The model repeats every second cell, but for a few variables, where the rule has holes."""
    width, rows = rng.randint(least + 2, 2 * most), rng.randint(least, most)
    columns = rows if kind > 1 else rng.randint(least, most)
    rows, columns = rows + rows % 2 * wrap, columns + columns % 2 * wrap
    cells = np.arange(1, rows * columns * width + 1).reshape(rows, columns, width)
    if rng.random() < 1 / 3:
        cells = np.moveaxis(cells.reshape(width, rows, columns), 0, 2)
    signs = np.reshape(rng.choices((1, -1), k=3 * width), (3, width))  # by its odd coordinates
    literals = cells * signs[(np.indices((rows, columns)) % 2).sum(0)]
    model = sorted(literals.ravel().tolist(), key=abs)
    flaws = rng.choice([0, 0, 1, 2])
    for place in rng.sample(range(len(model)), flaws * (not wrap)):
        model[place] *= -1
    if rng.random() < 1 / 6:
        cells[rng.randrange(rows), rng.randrange(columns)] = 0
    true, clauses, atmost = set(model), list[list[int]](), list[tuple[list[int], int]]()
    near = list(product((0, 1), (-1, 0, 1), range(width)))
    for _ in range(_TRIES):
        bound = rng.choice([1, 2]) if rng.random() < 0.04 else 0
        terms = rng.sample(near, bound + 3)
        rule = [(*term, rng.choice((1, -1))) for term in terms]
        counts = {
            sum(signs[(r + i) % 2 + (c + j) % 2, k] == sign for r, c, k, sign in rule)
            for i, j in product((0, 1), repeat=2)
        }
        if planted and not (max(counts) == bound if bound else counts.isdisjoint([0, len(rule)])):
            continue
        for found in (row for own in _turned(rule, kind) for row in _placed(own, cells, wrap)):
            held = len(true.intersection(found))
            if bound and (held <= bound or not planted):
                atmost.append((found, bound))
            elif not bound and (held or not planted):
                clauses.append(found)
        if len(clauses) + 4 * len(atmost) > _DENSITY * len(model) * _MORE[kind]:
            break
    clauses += [[literal] for literal in rng.sample(model, flaws)]
    is_short = not wrap and rng.random() < 1 / 6  # then the last row's variables stay put
    grid = Grid(cells[: rows - is_short], wrap)
    return Formula.of(clauses, variables=len(model), atmost=atmost, mapping=grid), model


def grid_formula(
    rng: random.Random, least: int, most: int, *, wrap: bool, planted: bool = True
) -> Planted:
    """It has about `least` to `most` rows and columns. If `planted`, the model satisfies it.

    Most random rules have a model that is the same in each cell, so it draws a few for a hard one.
    """
    kind = rng.randrange(4)
    for _ in range(_DRAWS):
        drawn = _drawn(rng, least, most, kind, wrap, planted)
        plain = {"mode": "native", "searches": "main", "mapping": "none", "symmetry": "none"}
        with Solver(drawn[0], conflict_limit=_CONFLICTS, **plain) as solver:  # type: ignore[arg-type]
            if solver.solve() is None:
                break
    return drawn
