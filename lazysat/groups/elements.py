"""Arithmetic on a group's elements.

A *table* takes each of the engine's literals to its image. An *element* lists only what moves:
rows of a positive literal and its image.
"""

import functools
import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from lazysat.jit import Int32, Span, entry, span
from lazysat.model.arrays import Ints, offsets_of

_ROUNDS = 4
_HIGHEST_POWER = 1 << 40


def element_of(table: Ints) -> Ints:
    moved = 2 * np.flatnonzero(table[::2] != np.arange(0, len(table), 2))
    return np.stack([moved, table[moved]], 1).astype(np.int32)


def pairs_of(elements: Iterable[Ints]) -> Ints:
    """The rows of them all."""
    return np.concatenate([np.empty((0, 2), np.int32), *elements])


def table_of(element: Ints, size: int) -> Ints:
    table = np.arange(size, dtype=np.int32)
    table[element[:, 0]], table[element[:, 0] ^ 1] = element[:, 1], element[:, 1] ^ 1
    return table


def from_pairs(sources: Ints, targets: Ints) -> Ints:
    """The element that takes these literals to those."""
    return np.stack([sources & ~1, targets ^ sources & 1], -1)


def swap_of(first: Ints, second: Ints) -> Ints:
    return from_pairs(np.concatenate([first, second]), np.concatenate([second, first]))


def column_generators(matrix: Ints) -> list[Ints]:
    """A swap and a rotation, which give all permutations of the columns."""
    rotation = from_pairs(matrix.ravel(), np.roll(matrix, -1, 1).ravel())
    return [swap_of(matrix[:, 0], matrix[:, 1]), rotation][: matrix.shape[1] - 1]


def inverse(table: Ints) -> Ints:
    inverted = np.empty_like(table)
    inverted[table] = np.arange(len(table))
    return inverted


def support(table: Ints) -> int:
    return int(np.count_nonzero(table != np.arange(len(table)))) // 2


def key_of(element: Ints) -> bytes:
    """Equal for equal elements only, whatever the order of their rows."""
    return np.sort(element[:, 0].astype(np.int64) << 32 | element[:, 1]).tobytes()


def conjugates(element: Ints, tables: Ints) -> Ints:
    """The element as each of these tables renames it."""
    return from_pairs(tables[:, element[:, 0]], tables[:, element[:, 1]])


def power(table: Ints, exponent: int) -> Ints:
    result: Ints = np.arange(len(table), dtype=np.int32)
    while exponent:
        result = table[result] if exponent & 1 else result
        table, exponent = table[table], exponent >> 1
    return result


@entry
def _walk_cycles(table: Span[Int32], least: Span[Int32]) -> None:
    for first in range(len(table)):
        literal = first
        while least[literal] < 0:
            least[literal], literal = first, table[literal]


def least_in_cycle(table: Ints) -> Ints:
    least = np.full(len(table), -1, np.int32)
    _walk_cycles(span(table, np.int32), span(least, np.int32))
    return least


def smallest_power(table: Ints) -> Ints:
    """Of those powers that kill all cycles of one length and are not the identity."""
    if np.array_equal(table[table], np.arange(len(table))):
        return table
    lengths = set(np.bincount(least_in_cycle(table)).tolist()) - {0}
    order = math.lcm(*lengths)
    exponents = {1, *lengths, *([order // 2] if order % 2 == 0 and order < _HIGHEST_POWER else [])}
    powers = (power(table, e) for e in sorted(exponents, reverse=True) if e % order)
    return min(powers, key=support)


def shrunk(
    tables: list[Ints], check: Callable[[], None], changed: list[bool] | None = None
) -> list[Ints]:
    """Generators of the same group: each is divided by others while that makes it smaller.

    Only the `changed` ones are tried, if that is given. `check` may raise to stop the work.
    """
    if len(tables) < 2:
        return tables
    tables, identity = list(tables), np.arange(0, len(tables[0]), 2, dtype=np.int32)
    images = np.stack([table[::2] for table in tables], 1)  # by variable and table
    sizes = np.count_nonzero(images != identity[:, None], 0)
    tried = [n for n in np.argsort(sizes, kind="stable") if changed is None or changed[n]]
    for _ in range(_ROUNDS):
        before = sizes.sum()
        for number in tried:
            check()
            while sizes[number]:
                moved = np.flatnonzero(images[:, number] != identity)
                forms, others = (tables[number], inverse(tables[number])), images[moved]
                elsewhere = sizes - np.count_nonzero(others != identity[moved, None], 0)
                differing = [np.count_nonzero(others != f[2 * moved, None], 0) for f in forms]
                apart = elsewhere + differing
                apart[:, number] = sizes[number]
                form, other = np.unravel_index(apart.argmin(), apart.shape)
                if apart[form, other] >= sizes[number]:
                    break
                tables[number] = inverse(tables[other])[forms[form]]
                sizes[number], images[:, number] = apart[form, other], tables[number][::2]
        if sizes.sum() == before:
            break
    return [tables[number] for number in np.argsort(sizes, kind="stable") if sizes[number]]


def divided(table: Ints, elements: list[Ints]) -> Ints:
    """The table, divided by these elements while that makes it smaller."""
    if not elements:
        return table
    sources, targets = np.concatenate(elements).T
    starts = offsets_of(list(map(len, elements)))[:-1]
    while True:
        images = table[sources]
        gains = np.add.reduceat((images == targets).astype(int) - (images == sources), starts)
        if gains.max() <= 0:
            return table
        table = inverse(table_of(elements[gains.argmax()], len(table)))[table]


def conjugacy_class(element: Ints, tables: Ints) -> Iterator[Ints]:
    """Breadth first, from the element itself."""
    found, seen = [element], {key_of(element)}
    yield element
    for known in found:
        batch = conjugates(known, tables)
        for conjugate in batch[(batch != known).any((1, 2))]:
            if (key := key_of(conjugate)) not in seen:
                seen.add(key)
                found.append(conjugate.copy())
                yield found[-1]


def is_flip(element: Ints) -> bool:
    return bool((element[:, 0] ^ element[:, 1] == 1).all())


def in_echelon_form(flips: list[Ints]) -> tuple[list[Ints], list[int]]:
    """A basis of these sign flips, and for each a variable that no other one flips."""
    basis: dict[int, int] = {}
    for flip in flips:
        bits = sum(1 << variable for variable in (flip[:, 0] >> 1).tolist())
        bits = functools.reduce(lambda b, p: b ^ basis[p] if b >> p & 1 else b, basis, bits)
        if bits:
            pivot = (bits & -bits).bit_length() - 1
            basis = {p: row ^ bits if row >> pivot & 1 else row for p, row in basis.items()}
            basis[pivot] = bits
    pivots, elements = sorted(basis), []
    for row in map(basis.__getitem__, pivots):
        octets = np.frombuffer(row.to_bytes(row.bit_length() // 8 + 1, "little"), np.uint8)
        literals = 2 * np.flatnonzero(np.unpackbits(octets, bitorder="little")).astype(np.int32)
        elements.append(from_pairs(literals, literals ^ 1))
    return elements, pivots
