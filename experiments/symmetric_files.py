"""The formulas of `groups.py`, with no hints. A name ends in the known answer."""

import itertools
import random
from collections.abc import Iterator

from experiments.common import DATA, answers
from lazysat import problem, read_dimacs

Clauses = list[list[int]]
Named = Iterator[tuple[str, Clauses]]
BEYOND = ("ramsey3_6_18-", "ramsey4_4_18-")


def spec(text: str) -> Clauses:
    return list(problem(text).encode())


def shuffled(clauses: Clauses, seed: int) -> Clauses:
    """Other numbers, signs and orders."""
    rng, count = random.Random(seed), max(abs(x) for clause in clauses for x in clause)
    names = [0, *(rng.choice([v, -v]) for v in rng.sample(range(1, count + 1), count))]
    renamed = [[names[abs(x)] * (1 if x > 0 else -1) for x in clause] for clause in clauses]
    return [rng.sample(clause, len(clause)) for clause in rng.sample(renamed, len(renamed))]


def rooms(guests: int, count: int, share: float, seed: int, crowded: int = 0) -> Clauses:
    """Guests in rooms, with unit bans. The `crowded` first guests share one room too few."""
    rng = random.Random(seed)
    seats = rng.sample(range(count), count)
    bans = [
        [-(guest * count + room + 1)]
        for guest, room in itertools.product(range(guests), range(count))
        if (guest < crowded and room not in seats[: crowded - 1])
        or (rng.random() < share and room != seats[guest % count])
    ]
    return spec(f"pigeonhole:{guests},{count}") + bans


def parity(nodes: int, seed: int) -> Clauses:
    """Tseitin's formula on a random graph of degree four, with an odd charge."""
    rng, edges = random.Random(seed), []
    for _ in range(2):
        ring = rng.sample(range(nodes), nodes)
        edges += itertools.pairwise([*ring, ring[0]])
    stars = [[e for e, ends in enumerate(edges, 1) if node in ends] for node in range(nodes)]
    return [
        [sign * edge for sign, edge in zip(signs, star, strict=True)]
        for node, star in enumerate(stars)
        for signs in itertools.product([1, -1], repeat=4)
        if signs.count(-1) % 2 == (node > 0)
    ]


def known() -> Named:
    for row in answers("symmetric"):
        name = row["file"].removesuffix(".cnf.xz")
        yield f"{name}-{row['answer']}", list(read_dimacs(DATA / "symmetric" / row["file"]))
    for row in answers("colouring"):
        for step, answer in ((-1, "UNSAT"), (1, "SAT")):
            colours = int(row["chromatic_number"]) + step
            name = f"{row['file'].removesuffix('.col.xz')}-{colours}-{answer}"
            yield name, spec(f"colouring:{DATA / 'colouring' / row['file']},{colours}")
    for sizes, answer in [
        ("3,5,13", "SAT"),
        ("3,5,14", "UNSAT"),
        ("3,6,18", "UNSAT"),
        ("4,4,18", "UNSAT"),
    ]:
        yield f"ramsey{sizes.replace(',', '_')}-{answer}", spec(f"ramsey:{sizes}")
    yield "rooms21_20-UNSAT", rooms(21, 20, 0.1, 1)
    yield "rooms20_20_crowded-UNSAT", rooms(20, 20, 0.1, 2, crowded=16)
    yield "rooms20_20-SAT", rooms(20, 20, 0.3, 3)


def unseen(targets: dict[str, Clauses]) -> Named:
    for seed, name in enumerate(sorted(targets)[::3]):
        yield f"shuffled_{name}", shuffled(targets[name], seed)
    yield "pigeons45_40-UNSAT", spec("pigeonhole:45,40")
    yield "rooms36_35-UNSAT", rooms(36, 35, 0.2, 4)
    yield "parity60-UNSAT", parity(60, 5)
    yield "parity200-UNSAT", parity(200, 6)
    yield "ramsey3_6_17-SAT", spec("ramsey:3,6,17")
    yield "ramsey4_4_17-SAT", spec("ramsey:4,4,17")
