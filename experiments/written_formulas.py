"""The formulas of `written.py`. None has a hint.

A name is a function of `counting_problems` or `user_problems`, with its arguments. The sizes were
fixed by CaDiCaL's times alone. Every third name of a list is untuned.
"""

from functools import partial
from itertools import combinations, product

from pysat.card import CardEnc, EncType

from experiments import counting_problems, user_problems
from experiments.counting_problems import numbered
from experiments.runs import Case
from lazysat import Formula

ENCODINGS = {
    "seq": EncType.seqcounter,
    "tot": EncType.totalizer,
    "sort": EncType.sortnetwrk,
    "card": EncType.cardnetwrk,
}
COUNTING = """
zarankiewicz-7-7-2-22 zarankiewicz-7-7-3-34 zarankiewicz-7-8-2-23 zarankiewicz-10-10-2-34
girth-11-5-17 girth-10-5-16 girth-11-6-15 girth-20-5-41 girth-12-5-19
turan-15-3-57 turan-15-3-56 turan-13-4-57
covering-9-4-7 covering-9-4-8 covering-10-3-16 covering-10-4-8
code-9-5-7 code-9-6-5 code-8-3-20 code-10-6-7
design-13-4-4-13 design-8-3-3-9 design-10-3-4-14 design-10-4-2-6
domination-2-6-11 domination-2-6-12 domination-5-3-12
packing-10-2-21 packing-12-2-24 packing-8-3-25
cap-7-2-9 cap-3-4-20 cap-11-2-13
"""
USERS = """
squares-6 squares-7 quasigroup-3-9 quasigroup-5-10 golfers-4-3-5 quasigroup-5-12
golfers-5-3-6 rounds-11-10 rounds-9-8 kneser-9-2-6 queens-8-8 queens-9-8
grid-10-10-3 grid-4-19-3 grid-7-13-3 triangles-3-17 ramsey-3-7-22 grid-5-16-3
ramsey-4-4-18 tournament-14-5 ramsey-3-6-18 array-11-6 steiner-11-3 array-16-7
shifts-9-7-4-3 cage-18-4 shifts-12-10-5-4 cage-19-4 zarankiewicz-8-8-2-25 tournament-13-5
girth-11-5-17 turan-15-3-57 girth-11-6-15 covering-9-4-7 covering-13-4-13 covering-10-3-16
code-9-5-7 design-10-3-4-14 design-12-4-3-10 domination-2-6-11 packing-12-2-25 cap-11-2-13
"""
# Neighbours of those that have a model, and so many that half of all have one.
SATISFIABLE = """
zarankiewicz-7-7-2-21 zarankiewicz-8-8-2-24 zarankiewicz-9-9-2-29 zarankiewicz-7-7-3-33
zarankiewicz-8-8-3-42 zarankiewicz-11-11-2-39 girth-12-5-18 girth-15-5-26 girth-18-5-34
girth-11-6-14 girth-14-6-21 turan-13-4-56 covering-10-3-17 covering-10-4-9 covering-12-4-12
code-9-5-6 code-10-6-6 design-9-3-4-12 design-15-3-7-35 domination-5-3-13 domination-3-4-9
cap-7-2-8 cap-11-2-12 quasigroup-5-11 golfers-4-4-5 queens-7-7 queens-8-9 grid-4-18-3 grid-6-15-3
triangles-3-16 ramsey-4-4-17 ramsey-3-6-17 array-10-6 steiner-15-3
"""


def formula_of(name: str, encoding: str = "knf") -> Formula:
    """With its constraints whole, or in one of PySAT's encodings."""
    kind, *numbers = name.split("-")
    function = getattr(user_problems, kind, None) or getattr(counting_problems, kind)
    variables, clauses, constraints = function(*map(int, numbers))
    constraints = [pair for pair in constraints if pair[1] < len(pair[0])]
    if encoding == "knf":
        return Formula.of(clauses, variables=variables, atmost=constraints)
    for literals, bound in constraints:
        counter = CardEnc.atmost(literals, bound, top_id=variables, encoding=ENCODINGS[encoding])
        clauses, variables = clauses + counter.clauses, max(variables, counter.nv)
    return Formula.of(clauses, variables=variables)


def cases_of(names: str, encoding: str) -> list[Case]:
    return [
        Case(f"{name} {encoding}", partial(formula_of, name, encoding), is_untuned=place % 3 == 2)
        for place, name in enumerate(names.split())
    ]


def _swaps(count: int) -> list[list[int]]:
    pairs = combinations(range(count), 2)
    return [[{a: b, b: a}.get(i, i) for i in range(count)] for a, b in pairs]


def _swapped(kind: str, a: int, b: int, *more: int) -> list[list[int]]:
    """The variables in order, under each swap of rows, columns, nodes, places or letters."""
    if kind in ("girth", "turan", "covering"):
        x = numbered(combinations(range(a), b if kind == "covering" else 2))
        return [[x[tuple(sorted(to[i] for i in key))] for key in x] for to in _swaps(a)]
    if kind in ("code", "domination", "cap"):
        letters, length = (2, a) if kind == "code" else (a, b)
        x = numbered(product(range(letters), repeat=length))
        turn = [[*range(1, letters), 0]]  # a swap of letters keeps no line of an affine space
        moves = product(range(length), turn if kind == "cap" else _swaps(letters))
        return [[x[tuple(w[i] for i in to)] for w in x] for to in _swaps(length)] + [
            [x[*w[:i], to[w[i]], *w[i + 1 :]] for w in x] for i, to in moves
        ]
    rows, columns = {"design": (a, more[-1]), "packing": (more[-1], a)}.get(kind, (a, b))
    x = numbered(product(range(rows), range(columns)))
    return [[x[to[r], c] for r, c in x] for to in _swaps(rows)] + [
        [x[r, to[c]] for r, c in x] for to in _swaps(columns)
    ]


def broken_by_hand(name: str) -> Formula:
    kind, *numbers = name.split("-")
    return with_lex_leader(formula_of(name, "seq"), kind, *map(int, numbers))


def with_lex_leader(formula: Formula, kind: str, *numbers: int) -> Formula:
    """For all swaps. True comes first."""
    clauses, last = list(formula), formula.variables
    for images in _swapped(kind, *numbers):
        unequal = []
        for own, image in enumerate(images, 1):
            if image != own and not (image < own and images[image - 1] == own):
                last += 1
                clauses += [
                    [*unequal, *rest] for rest in ([own, -image], [own, last], [-image, last])
                ]
                unequal = [-last]
    return Formula.of(clauses)
