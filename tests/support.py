"""Oracles, random formulas and a way to run the command, for all tests."""

import csv
import itertools
import random
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import strategies as st
from pysat.solvers import Solver as Oracle

from lazysat import Formula, Glide, Scale, Symmetry
from lazysat.testing.oracle import rows_of, truth_table

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
MODES = {
    "native": {"mode": "native"},
    "eager": {"mode": "eager"},
    "watched": {"mode": "lazy", "watch": "all"},
    "lazy": {"mode": "lazy"},
}

# Vectors start empty anyway. These make every rare path run within a few dozen conflicts.
TINY = {
    "restart_interval": 2,
    "reduce_interval": 5,
    "weighted_life": 3,
    "tier2_life": 7,
    "core_lbd": 1,
    "tier2_lbd": 3,
    "scan_interval": 1,
    "scan_depth": 9.0,
    "scan_backoff": 2,
    "woken_life": 3,
    "generator_life": 4,
    "life_growth": 1.1,
    "watch_size": 2,
    "shared_size": 3,
    "slice_work": 300,
    "mode_interval": 3,
    "rephase_interval": 2,
    "vivify_effort": 5.0,
    "generator_size": 20,
    "window_after": 2,
}

seeds = st.integers(0, 2**32).map(random.Random)


def shared(folder):
    """The rows of a shared folder's answers, as parameters that skip where it is absent."""
    if not (DATA / folder).exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="the shared data is absent"))]
    with open(DATA / folder / "answers.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [pytest.param(row, id=next(iter(row.values()))) for row in rows]


def lazysat(*arguments, **keywords):
    command = [sys.executable, "-m", "lazysat", *map(str, arguments)]
    text = not isinstance(keywords.get("input"), bytes)
    return subprocess.run(command, capture_output=True, text=text, timeout=300, **keywords)


def brute_force(clauses, variables):
    """Every model, as a tuple of literals."""
    table, names = truth_table(rows_of(clauses), variables), range(1, variables + 1)
    found = (number for number in range(1 << variables) if table >> number & 1)
    return {tuple(v if number >> v - 1 & 1 else -v for v in names) for number in found}


def not_implied(clauses, candidates):
    with Oracle(name="m22", bootstrap_with=clauses) as oracle:
        return [c for c in candidates if oracle.solve([-literal for literal in c])]


def is_satisfiable(clauses):
    with Oracle(name="m22", bootstrap_with=clauses) as oracle:
        return oracle.solve()


def move(literal, by):
    return literal + by if literal > 0 else literal - by


def signed(rng, variables):
    return [rng.choice([1, -1]) * variable for variable in variables]


def random_options(rng, **fixed):
    options = {
        **rng.choice([*MODES.values(), MODES["lazy"], {"mode": "eager", "filters": False}]),
        **(TINY if rng.random() < 0.7 else {}),
        "search": rng.choice(["activity", "weighted"]),
        "eager_add": rng.choice(["restart", "search"]),
        "generators_first": rng.random() < 0.3,
        "narrowing": rng.random() < 0.15,
        "kept_roots": rng.choice([0, 8]),
        "tracking": "activation" if rng.random() < 0.15 else "bit",
        "eliminate_interval": rng.choice([0, 1, 1, 4]),
        "chrono_jump": rng.choice([0, 0, 1]),
        "threads": 2 if rng.random() < 0.1 else 1,
        "split": rng.choice(["first", "better", "scan"]),
        "seed": rng.randrange(5),
        "look_after": rng.choice([0, 0, 1, 4]),
        "pattern_size": rng.choice([2, 3]),
        "least_utility": rng.choice([0, 0, 0.75, 100]),
    }
    return options | fixed


def _rows(rng, n, kind, stride):
    """One random clause with all its instantiations."""
    size = rng.choice([2, 3, 3, 3, 3, 4, 4, 4, 5]) if n < 16 else rng.choice([3, 3, 4, 4, 4, 5])
    if kind == "scale":
        reach = rng.choice([n // 6, n // 3, n // 2, n]) // stride * stride
        base = signed(rng, rng.sample(range(1, max(reach, size) + 1), size))
        rows = (
            [move(lit, i * stride * -(-abs(lit) // stride)) for lit in base]
            for i in itertools.count()
        )
    else:
        base = signed(rng, rng.sample(range(1, max(rng.randint(n // 4, n), size) + 1), size))
        rows = ([move(literal, i * stride) for literal in base] for i in range(-n, n))
        rows = (row for row in rows if all(a * b > 0 for a, b in zip(row, base, strict=True)))
    return list(itertools.takewhile(lambda row: max(map(abs, row)) <= n, rows))


def repeating_formula(rng, n, satisfiable=None):
    """Clauses that repeat, with holes and flaws, and declarations that may be false.

    Rows are added until the formula is barely satisfiable or barely not.
    """
    kind, stride = rng.choice(["glide", "glide", "chains", "scale"]), rng.choice([1, 1, 1, 2, 3])
    swapped = rng.sample(range(1, n + 1), 3)
    maps = {
        "mirror": {v: n + 1 - v for v in range(1, n + 1)},
        "swap": {v: -v for v in range(1, n + 1)},
        "cycle": dict(zip(swapped, swapped[1:] + swapped[:1], strict=True)),
    }
    true = [images for images in maps.values() if rng.random() < 0.45]
    flaws, static = rng.choice([0, 0, 0.02, 0.1]), n + 1 if kind == "chains" else 0
    clauses = []
    if satisfiable is None:
        satisfiable = rng.random() < 0.5
    with Oracle(name="m22") as oracle:
        for guard in range(2 * n, 6 * n):
            rows = _rows(rng, n, kind, stride)
            if static and rng.random() < 0.2:
                rows = [[*row, static] for row in rows]
            for images in true * 2:
                moved = [
                    [(images.get(abs(x), abs(x)) * (1 if x > 0 else -1)) for x in r] for r in rows
                ]
                rows = list(map(list, dict.fromkeys(tuple(sorted(r)) for r in rows + moved)))
            rows = [row for row in rows if rng.random() >= flaws]
            if rng.random() < 4 * flaws:
                rows.append(signed(rng, rng.sample(range(1, n + 1), rng.choice([1, 1, 2, 3]))))
            oracle.append_formula([[*row, -guard] for row in rows])
            still = oracle.solve([guard])
            oracle.add_clause([guard if still else -guard])
            clauses += rows if still or not satisfiable else []
            if not still and (not satisfiable or rng.random() < 0.3):
                break
    rng.shuffle(clauses)
    if rng.random() < 0.15:
        stride = rng.randint(1, 4)
    declared = true + [images for images in maps.values() if rng.random() < 0.1]
    mapping = Scale(stride) if kind == "scale" else Glide(stride)
    if kind == "chains":
        chains = [list(range(first, n + 1, stride)) for first in range(1, stride + 1)]
        mapping = Glide(chains=rng.sample(chains, len(chains)))
    symmetry = rng.choice(["auto", *[[Symmetry.from_images(images) for images in declared]] * 2])
    return clauses, {"mapping": "auto" if rng.random() < 0.1 else mapping, "symmetry": symmetry}


def pigeonhole(holes):
    pigeons = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    pairs = itertools.combinations(pigeons, 2)
    return pigeons + [
        [-a, -b] for first, second in pairs for a, b in zip(first, second, strict=True)
    ]


def orbit(clause, generators):
    found = [frozenset(clause)]
    seen = set(found)
    for known in found:
        for images in generators:
            image = frozenset(images.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in known)
            if image not in seen:
                seen.add(image)
                found.append(image)
    return list(map(sorted, found))


def _plant_group(rng):
    """The number of variables, and generators as maps from variables to literals."""

    def permuting(cells, length):
        turns = [[1, 0, *range(2, length)], [*range(1, length), 0]]
        return [{cell(i): cell(turn[i]) for cell in cells for i in range(length)} for turn in turns]

    kind, rows, columns = rng.choice("rrbbgf"), rng.randint(4, 7), rng.randint(4, 5)
    if kind == "f":
        flips = (rng.sample(range(1, 25), rng.randint(2, 5)) for _ in range(6))
        return 24, [{v: -v for v in flip} for flip in flips]
    if kind == "g":
        edge = {pair: v for v, pair in enumerate(itertools.combinations(range(6), 2), 1)}
        turns = [[1, 0, 2, 3, 4, 5], [1, 2, 3, 4, 5, 0]]
        moved = (
            {v: edge[tuple(sorted((t[a], t[b])))] for (a, b), v in edge.items()} for t in turns
        )
        return 18, list(moved)
    generators = permuting([lambda c, r=r: r * columns + c + 1 for r in range(rows)], columns)
    if kind == "b":
        generators += permuting([lambda r, c=c: r * columns + c + 1 for c in range(columns)], 4)
    return rows * columns + 2, generators


def group_formula(rng, satisfiable=None):
    """Orbits of random clauses under a planted group, and a few others, perhaps renamed."""
    n, generators = _plant_group(rng)
    stride = max(generators[1].keys() & range(1, 6), default=1)
    mapping = rng.choice(["auto", "none", Glide(stride)])
    clauses, satisfiable = [], rng.random() < 0.5 if satisfiable is None else satisfiable
    with Oracle(name="m22") as oracle:
        non_symmetric = rng.choice([0, 0, 2, 5])
        for guard in range(2 * n, 2 * n + 90):
            size = (
                rng.choice([1, 1, 2, 3])
                if guard < 2 * n + non_symmetric
                else rng.choice([2, 3, 3, 3, 4])
            )
            rows = [signed(rng, rng.sample(range(1, n + 1), size))]
            if guard >= 2 * n + non_symmetric:
                if isinstance(mapping, Glide):
                    shifts = ([move(x, i * stride) for x in rows[0]] for i in range(1, 3))
                    rows += [row for row in shifts if max(map(abs, row)) <= n]
                rows = [image for row in rows for image in orbit(row, generators)]
            oracle.append_formula([[*row, -guard] for row in rows])
            still = oracle.solve([guard])
            oracle.add_clause([guard if still else -guard])
            last = not still and not satisfiable and guard > 2 * n + 25
            clauses += rows if still or last else []
            if last or len(clauses) > 700:
                break
    if rng.random() < 0.4:
        names = dict(enumerate(signed(rng, rng.sample(range(1, n + 1), n)), 1))
        names |= {-v: -name for v, name in names.items()}
        clauses = [[names[x] for x in clause] for clause in clauses]
        pairs = ([(names[v], names[image]) for v, image in g.items()] for g in generators)
        generators = [{abs(a): b if a > 0 else -b for a, b in moves} for moves in pairs]
    symmetry = list(map(Symmetry.from_images, generators))
    return Formula.of(clauses, variables=n), {"mapping": mapping, "symmetry": symmetry}


def group_options(rng, **fixed):
    options = {
        "search": "weighted" if rng.random() < 0.1 else "activity",
        "turn_conflicts": rng.choice([1, 2, 100]),
        "most_elements": rng.choice([3, 1300, 1300]),
        **{key: rng.random() < 0.85 for key in ("matching", "conjugates", "group_search")},
    }
    return random_options(rng, **options | fixed)


def spelled_out(formula):
    """Its clauses, and for each constraint those that forbid any k + 1 of its literals."""
    subsets = (itertools.combinations(literals, k + 1) for literals, k in formula.atmost)
    return [*formula, *([-x for x in subset] for subset in itertools.chain(*subsets))]


def zarankiewicz(n, ones):
    """An n by n matrix with so many ones, and no four at the corners of a rectangle."""
    pairs = list(itertools.combinations(range(n), 2))
    clauses = [
        [-(r * n + c + 1) for r in rows for c in columns] for rows in pairs for columns in pairs
    ]
    return Formula.of(clauses, atmost=[(range(-1, -n * n - 1, -1), n * n - ones)])
