"""The campaign's formulas: near the edge of satisfiability, and written in several ways.

The answer of each is known without the solver. It has a planted model, or its size is a published
extremal number or one more.
"""

import functools
import random
from collections.abc import Callable, Iterable
from itertools import chain, combinations, product
from typing import Any

import attrs

from lazysat.model.counter import encoded
from lazysat.model.declarations import Glide, Symmetry
from lazysat.model.formula import Formula, join
from lazysat.problems import problem
from lazysat.solver import Solver
from lazysat.testing.grids import grid_formula
from lazysat.testing.oracle import holds, rows_of
from lazysat.testing.strategies import orbit, turns

WRITINGS = ("declared", "plain", "shuffled", "flipped")
_CLAUSES_A_VARIABLE = 4.4  # just past the threshold of random 3-SAT
_POSITIONS = 260  # of a line, which is just enough for wide generators


def _at_least(count: int, clauses: Iterable[list[int]], variables: int, **declared: Any) -> Formula:
    return Formula.of(clauses, atleast=[(range(1, variables + 1), count)], **declared)


def _without_rectangles(rows: int, columns: int, ones: int) -> Formula:
    cell = {key: n for n, key in enumerate(product(range(rows), range(columns)), 1)}
    sides = product(combinations(range(rows), 2), combinations(range(columns), 2))
    group = [{cell[r, c]: cell[to[r], c] for r, c in cell} for to in turns(rows)]
    group += [{cell[r, c]: cell[r, to[c]] for r, c in cell} for to in turns(columns)]
    clauses = ([-cell[corner] for corner in product(*pair)] for pair in sides)
    return _at_least(ones, clauses, len(cell), symmetries=map(Symmetry.from_images, group))


def _without_four_cycles(nodes: int, edges: int) -> Formula:
    edge = {frozenset(pair): n for n, pair in enumerate(combinations(range(nodes), 2), 1)}
    diagonals = combinations(combinations(range(nodes), 2), 2)
    cycles = (product(one, other) for one, other in diagonals if len({*one, *other}) == 4)
    clauses = ([-edge[frozenset(pair)] for pair in cycle] for cycle in cycles)
    group = [{n: edge[frozenset(to[v] for v in e)] for e, n in edge.items()} for to in turns(nodes)]
    return _at_least(edges, clauses, len(edge), symmetries=map(Symmetry.from_images, group))


def _without_progressions(n: int, size: int) -> Formula:
    pairs = combinations(range(1, n + 1), 2)
    clauses = ([-a, -b, a - 2 * b] for a, b in pairs if 2 * b - a <= n)
    mirror = Symmetry.from_images({v: n + 1 - v for v in range(1, n + 1)})
    return _at_least(size, clauses, n, mapping=Glide(1), symmetries=[mirror])


def _family(spec: str) -> Callable[[int], Formula]:
    return lambda size: problem(f"{spec},{size}").encode()


# Each with the largest size that has a model.
_EXTREMAL: dict[str, tuple[Callable[[int], Formula], int]] = {
    "vdw:3,8": (_family("vdw:3,8"), 57),
    "vdw:3,9": (_family("vdw:3,9"), 76),
    "packing:5": (lambda side: problem(f"packing:{side},{side},5").encode(), 4),
    "vdw:4,5": (_family("vdw:4,5"), 54),
    "ramsey:3,5": (_family("ramsey:3,5"), 13),
    "ramsey:4,4": (_family("ramsey:4,4"), 17),
    "rectangles:6,7": (functools.partial(_without_rectangles, 6, 7), 18),
    "rectangles:7,7": (functools.partial(_without_rectangles, 7, 7), 21),
    "rectangles:8,8": (functools.partial(_without_rectangles, 8, 8), 24),
    "four-cycles:9": (functools.partial(_without_four_cycles, 9), 13),
    "four-cycles:10": (functools.partial(_without_four_cycles, 10), 16),
    "progressions:32": (functools.partial(_without_progressions, 32), 13),
    "progressions:36": (functools.partial(_without_progressions, 36), 14),
    "progressions:41": (functools.partial(_without_progressions, 41), 16),
}
# However they are written.
_QUICKLY_REFUTED = ["vdw:3,8", "vdw:4,5", "rectangles:6,7", "progressions:32", "packing:5"]


@attrs.frozen
class Case:
    name: str
    formula: Formula
    model: list[int] | None  # None if there is none
    later: list[list[int]] = attrs.Factory(list)  # more clauses, which the model satisfies

    def whole(self) -> Formula:
        return join([self.formula, Formula.of(self.later)])


@functools.cache
def _extremal(name: str, excess: int) -> Case:
    make, size = _EXTREMAL[name]
    formula, model = make(size + excess), None
    if not excess:
        with Solver(formula) as solver:
            model = (solver.get_model() if solver.solve() else None) or []
        if not (model and holds(rows_of(formula) + formula.atmost, model)):
            raise AssertionError(f"{name},{size} has a model, and none was given")
    return Case(f"{name},{size + excess}", formula, model)


def _planted(rng: random.Random) -> Case:
    """Orbits of random clauses, under a rotation, a mirror with or without signs, or a glide."""
    n, kind = 6 * rng.randint(25, 33), rng.choice(["rotation", "mirror", "negation", "glide"])
    every = range(1, n + 1)
    images = {
        "rotation": {v: (v + n // 3 - 1) % n + 1 for v in every},
        "mirror": {v: n + 1 - v for v in every},
        "negation": {v: v - n - 1 for v in every},
        "glide": {v: v + n // 6 for v in every},
    }[kind]
    model, clauses = [rng.choice((v, -v)) for v in every], list[list[int]]()
    while len(clauses) < _CLAUSES_A_VARIABLE * n:
        clause = [rng.choice((v, -v)) for v in rng.sample(every, 3)]
        found = orbit(clause, [images], n, n)
        # A clause with a false literal too does not point the way to the model.
        if all(0 < sum(model[abs(x) - 1] == x for x in image) < 3 for image in found):
            clauses += found
    if kind == "glide":
        return Case(kind, Formula.of(clauses, variables=n, mapping=Glide(n // 6)), model)
    symmetries = [Symmetry.from_images(images)]
    return Case(kind, Formula.of(clauses, variables=n, symmetries=symmetries), model)


def _weighted(rng: random.Random) -> Case:
    """A planted formula with the orbits of a few constraints, which its model only just meets."""
    case = _planted(rng)
    formula, true, atmost = case.formula, set(case.model or ()), []
    n, stride = formula.variables, formula.mapping.stride if formula.mapping else 0
    images = formula.symmetries[0].images() if formula.symmetries else {}
    for _ in range(rng.randint(2, 6)):
        own = [rng.choice((v, -v)) for v in rng.sample(range(1, n - 2 * stride + 1), 10)]
        weights, found = [rng.randint(1, 1 << rng.choice([3, 6, 12])) for _ in own], []
        for _ in range(3):
            found.append(dict(zip(own, weights, strict=True)))
            own = [images.get(abs(x), abs(x) + stride) * (x // abs(x)) for x in own]
        bound = max(sum(terms[x] for x in true.intersection(terms)) for terms in found)
        atmost += [(terms, bound) for terms in found]
    return Case("weighted", join([formula, Formula.of([], atmost=atmost)]), case.model)


def _line(rng: random.Random) -> Case:
    """A local rule with a periodic model. The two ends differ, and keep what clauses they can."""
    width, period = rng.randint(24, 32), rng.randint(3, 5)
    signs = [[rng.choice((1, -1)) for _ in range(width)] for _ in range(period + 2)]
    rows = [signs[-2], *(signs[position % period] for position in range(_POSITIONS)), signs[-1]]
    model = [sign * v for v, sign in enumerate(chain.from_iterable(rows), 1)]
    true, clauses = set(model), list[list[int]]()
    while len(clauses) < _CLAUSES_A_VARIABLE * len(model):
        rule = [rng.choice((v, -v)) for v in rng.sample(range(1, 2 * width + 1), 3)]
        shifts = range(0, len(model) - max(map(abs, rule)) + 1, width)
        found = [[x + shift if x > 0 else x - shift for x in rule] for shift in shifts]
        if all(0 < len(true.intersection(clause)) < 3 for clause in found[2 : 2 + period]):
            clauses += (clause for clause in found if not true.isdisjoint(clause))
    return Case("line", Formula.of(clauses, variables=len(model), mapping=Glide(width)), model)


def _grid(rng: random.Random) -> Case:
    wrap = rng.random() < 0.4
    return Case("torus" if wrap else "grid", *grid_formula(rng, 6, 8, wrap=wrap))


def precoloured(rng: random.Random) -> Case:
    """A graph with a planted colouring. Units give some nodes their colour, or take others away."""
    colours, nodes = rng.randint(4, 6), rng.randint(45, 70)
    planted = [rng.randrange(colours) for _ in range(nodes)]
    rows = [list(range(node * colours + 1, (node + 1) * colours + 1)) for node in range(nodes)]
    true = {row[own] for row, own in zip(rows, planted, strict=True)}
    model = [v if v in true else -v for row in rows for v in row]
    pairs = [(u, v) for u, v in combinations(range(nodes), 2) if planted[u] != planted[v]]
    edges = rng.sample(pairs, int(nodes * colours * (0.7 + 0.15 * colours)))
    clauses = rows + [[-a, -b] for u, v in edges for a, b in zip(rows[u], rows[v], strict=True)]
    clauses += [[-a, -b] for row in rows * (rng.random() < 0.7) for a, b in combinations(row, 2)]
    units = [[rows[node][planted[node]]] for node in rng.sample(range(nodes), rng.randint(1, 4))]
    units += [[literal] for literal in rng.sample(model, rng.randint(0, 6))]
    group = ({v: row[to[c]] for row in rows for c, v in enumerate(row)} for to in turns(colours))
    formula = Formula.of(clauses + units, symmetries=map(Symmetry.from_images, group))
    return Case("precoloured", formula, model)


def _rewritten(case: Case, writing: str, rng: random.Random) -> Case:
    """Without declarations, and with its constraints whole or as counters."""
    formula = case.formula if writing != "plain" and rng.random() < 0.5 else encoded(case.formula)
    names = list(range(1, formula.variables + 1))
    if writing == "shuffled":
        rng.shuffle(names)
    if writing == "flipped":
        names = [rng.choice((v, -v)) for v in names]

    def renamed(literals: Iterable[int]) -> list[int]:
        return [names[x - 1] if x > 0 else -names[-x - 1] for x in literals]

    clauses = list(map(renamed, formula))
    if writing == "shuffled":
        rng.shuffle(clauses)
    atmost = [(renamed(own[0]), *own[1:]) for own in formula.atmost]
    formula = Formula.of(clauses, variables=formula.variables, atmost=atmost)
    return Case(case.name, formula, case.model and renamed(case.model), [*map(renamed, case.later)])


def draw_case(rng: random.Random, writing: str) -> Case:
    """One in eight has no model. Most others get a few short clauses that nothing maps.

    Those are in the formula from the start, or come later.
    """
    if rng.random() < 1 / 8:
        case = _extremal(rng.choice(_QUICKLY_REFUTED), 1)
    elif rng.random() < 2 / 5:
        case = rng.choice([_planted, _planted, _weighted, _line, _grid, precoloured])(rng)
    else:
        case = _extremal(rng.choice([*_EXTREMAL]), 0)
    if (model := case.model) and rng.random() < 3 / 5:
        chosen = [rng.sample(model, rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
        case = attrs.evolve(case, later=[[true, *(-x for x in rest)] for true, *rest in chosen])
        if rng.random() < 1 / 3:
            case = attrs.evolve(case, formula=case.whole(), later=[])
    return case if writing == "declared" else _rewritten(case, writing, rng)
