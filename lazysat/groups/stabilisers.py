"""Random elements of a group, and of the subgroup that fixes a literal. All are seeded."""

from collections.abc import Iterator

import numpy as np

from lazysat.groups.elements import inverse, support
from lazysat.model.arrays import Ints

_POOL, _SPARE_GENERATORS = 10, 4


def random_elements(tables: list[Ints], rng: np.random.Generator) -> Iterator[Ints]:
    """By product replacement, with an accumulator."""
    pool = [tables[n % len(tables)] for n in range(max(len(tables), _POOL))]
    product, warming = pool[0], 8 * len(pool)
    while True:
        for first, shift in rng.integers((0, 1), len(pool), (64, 2)).tolist():
            pool[first] = pool[first][pool[(first + shift) % len(pool)]]
            product, warming = product[pool[first]], warming - 1
            if warming < 0 and warming % 2:
                yield product


def transversal(tables: list[Ints], literal: int) -> dict[int, Ints]:
    """For each literal of its orbit, a short product that takes it there."""
    found: dict[int, Ints] = {literal: np.arange(len(tables[0]), dtype=np.int32)}
    stacked, waiting = np.stack(tables, 1), [literal]
    for known in waiting:
        for table, image in zip(tables, stacked[known].tolist(), strict=True):
            if image not in found:
                found[image] = table[found[known]]
                waiting.append(image)
    return found


def stabiliser(
    tables: list[Ints], literal: int, cosets: dict[int, Ints], rng: np.random.Generator
) -> list[Ints]:
    """Elements that fix the literal. They are likely to generate all that do."""
    kept = [table for table in tables if table[literal] == literal]
    if len(kept) == len(tables):
        return kept
    drawn = random_elements(tables, rng)
    count = _SPARE_GENERATORS + max(len(tables) - len(kept) - _SPARE_GENERATORS, 0)
    more = (next(drawn) for _ in range(count))
    fixing = kept + [inverse(cosets[table[literal]])[table] for table in more]
    return list({table.tobytes(): table for table in fixing if support(table)}.values())
