"""A canonical form of an assignment: its least image along a complete chain of stabilisers."""

import itertools
import math

import numpy as np

from lazysat.errors import LazysatError, ShouldStop, stop_if
from lazysat.groups.elements import element_of, pairs_of
from lazysat.groups.orbits import class_sizes, orbits_of
from lazysat.groups.stabilisers import stabiliser, transversal
from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble
from lazysat.model.arrays import Ints, offsets_of

_MOST_WORDS = 100_000_000  # of all transversals
_MOST_BYTES = 200_000_000  # of the images that tie
_AT_ONCE = 1 << 20  # words that are sifted together


class _Level:
    def __init__(self, point: int, tables: list[Ints]) -> None:
        self.point, self.tables = point, tables
        self.by_image = cosets = transversal(tables, point)
        self.cosets = np.stack(list(cosets.values()))
        self.inverses = np.argsort(self.cosets, 1).astype(np.int32)
        self.places = np.full(len(tables[0]), -1)
        self.places[list(cosets)] = np.arange(len(cosets))

    def divided(self, elements: Ints) -> Ints:
        """Each must take the point into its orbit, and then fixes it."""
        return self.inverses[self.places[elements[:, self.point]][:, None], elements]


def _stray(levels: list[_Level], elements: Ints) -> Ints | None:
    """One of the elements that these levels do not generate, divided as far as they go."""
    for level in levels:
        if (is_outside := level.places[elements[:, level.point]] < 0).any():
            return elements[is_outside.argmax()]
        elements = level.divided(elements)
    is_moving = (elements != np.arange(elements.shape[1])).any(1)
    return elements[is_moving.argmax()] if is_moving.any() else None


def _next_point(tables: list[Ints]) -> int:
    """Of the smallest orbit. In a matrix or a graph, the fixed part then grows as a square."""
    literals = np.arange(0, len(tables[0]), 2)
    orbits = orbits_of(pairs_of(map(element_of, tables)), len(tables[0]))
    sizes = class_sizes(orbits, literals)
    return int(literals[np.where(sizes > 1, sizes, len(orbits) + 1).argmin()])


def _chain(tables: list[Ints], should_stop: ShouldStop) -> list[_Level]:
    """Schreier and Sims' method. Random elements propose each stabiliser, and sifting checks it."""
    if not tables:
        return []
    level, rng = _Level(_next_point(tables), tables), np.random.default_rng(0)
    if level.cosets.size * math.log2(len(tables[0])) > _MOST_WORDS:
        raise LazysatError("the group is too large to count classes under; give a projection")
    below = stabiliser(tables, level.point, level.by_image, rng)
    rest, step = _chain(below, should_stop), _AT_ONCE // len(tables[0]) + 1
    for table in tables:
        for first in range(0, len(level.cosets), step):
            schreier = level.divided(table[level.cosets[first : first + step]])
            while (stray := _stray(rest, schreier)) is not None:
                rest = _chain(below := [*below, stray], should_stop)
            stop_if(should_stop)
    return [level, *rest]


class _Chain(Struct):
    cosets: Vec[Int32]  # each a table on the positive literals
    coset_starts: Vec[int]  # by level
    settled: Vec[Int32]  # the variables that each level is the last to move
    settled_starts: Vec[int]
    rare: Vec[Int8]  # by variable: the value that comes first, as fewer images then tie
    best: Vec[Int8]
    images: Vec[Int8]  # those that tie so far, by variable
    next_images: Vec[Int8]
    ties: Vec[int]
    slots: Vec[Int32]


@kernel
def _value(image: Span[Int8], literal: int) -> int:
    return image[literal >> 1] ^ literal & 1


@kernel
def _rank(c: _Chain, image: Span[Int8], table: Span[Int32], variable: int) -> int:
    return _value(image, table[variable]) ^ c.rare[variable]


@kernel
def _find_ties(c: _Chain, level: int, size: int) -> None:
    """List the pairs of an image and a coset that are least on the variables of this level."""
    first = c.settled_starts[level]
    settled = c.settled.part(first, c.settled_starts[level + 1] - first)
    c.ties.clear()
    for number in range(len(c.images) // size):
        image = c.images.part(number * size, size)
        for coset in range(c.coset_starts[level], c.coset_starts[level + 1]):
            table, place = c.cosets.part(coset * size, size), 0
            while place < len(settled) and _rank(c, image, table, settled[place]) == c.best[place]:
                place += 1
            if not len(c.ties) or (place < len(settled) and c.best[place]):
                c.ties.clear()
                for place in range(len(settled)):
                    c.best[place] = _rank(c, image, table, settled[place])
            elif place < len(settled):
                continue
            c.ties.push(number << 32 | coset)


@kernel
def _is_repeat(c: _Chain, code: int, size: int) -> bool:
    """Whether the last of the next images is an earlier one too. If not, it gets a slot."""
    last, mask = len(c.next_images) // size - 1, len(c.slots) - 1
    image, slot = c.next_images.part(last * size, size), code & mask
    while c.slots[slot]:
        known, place = c.next_images.part((c.slots[slot] - 1) * size, size), 0
        while place < size and known[place] == image[place]:
            place += 1
        if place == size:
            return True
        slot = slot + 1 & mask
    c.slots[slot] = last + 1
    return False


@entry
def _least(c: _Chain, values: Span[Int8]) -> bool:
    """In place. False if too many images tie."""
    size = len(values)
    c.images.resize(size)
    c.images.copy_from(values)
    for level in range(len(c.coset_starts) - 1):
        _find_ties(c, level, size)
        if len(c.ties) * size > _MOST_BYTES:
            return False
        slots = 2
        while slots < 2 * len(c.ties):
            slots *= 2
        c.slots.set_zeros(slots)
        c.next_images.clear()
        for tie in c.ties:
            image, code = c.images.part((tie >> 32) * size, size), 0
            for literal in c.cosets.part((tie & 0xFFFFFFFF) * size, size):
                c.next_images.push(_value(image, literal))
                code = (3 * code & 0xFFFFFFFFFFFF) + (code >> 44) + _value(image, literal)
            if _is_repeat(c, scramble(code) & 0xFFFFFFFF, size):
                c.next_images.truncate(len(c.next_images) - size)
        c.images.assign(c.next_images.span())
    values.copy_from(c.images.part(0, size))
    return True


class Classes:
    """Tells whether an assignment is the first of its class."""

    def __init__(self, tables: list[Ints], size: int, should_stop: ShouldStop) -> None:
        """The tables are on the literals 0..size - 1."""
        identity = np.arange(size)
        levels = _chain([table for table in tables if (table != identity).any()], should_stop)
        self.order = math.prod(len(level.cosets) for level in levels)
        moved = [(np.stack(level.tables) != identity).any(0)[::2] for level in levels] + [False]
        settled = [np.flatnonzero(now & ~np.bool_(then)) for now, then in itertools.pairwise(moved)]
        self._chain = c = _Chain()
        c.cosets.assign(np.concatenate([identity[:0], *(v.cosets[:, ::2].ravel() for v in levels)]))
        c.coset_starts.assign(offsets_of([len(level.cosets) for level in levels]))
        c.settled.assign(np.concatenate([identity[:0], *settled]))
        c.settled_starts.assign(offsets_of(list(map(len, settled))))
        c.best.assign(identity * 0)
        self._orbits = orbits_of(pairs_of(map(element_of, tables)), size)
        self._literals, self._forms = identity[::2], set[bytes]()
        self._first: dict[bytes, Ints | None] = {}  # by its counts: one whose form can wait

    def _add(self, values: Ints, rest: bytes) -> bool:
        form = values.astype(np.int8)
        if not _least(self._chain, span(form, np.int8)):
            cause = "a model is too symmetric to tell its class"
            raise LazysatError(f"{cause}; declare a smaller group")
        count = len(self._forms)
        self._forms.add(np.packbits(form).tobytes() + rest)
        return len(self._forms) > count

    def is_new(self, values: Ints, rest: bytes) -> bool:
        """`values` has 0 or 1 for each variable. `rest` tells the values of those that stay put."""
        orbits = self._orbits[self._literals + 1 - values]
        counts = np.sort(orbits).tobytes() + rest
        if not self._first:
            true = np.bincount(orbits, minlength=len(self._orbits))
            self._chain.rare.assign(true[self._orbits[::2]] < true[self._orbits[1::2]])
        if counts not in self._first:
            self._first[counts] = values
            return True
        if (first := self._first[counts]) is not None:
            self._first[counts] = None
            self._add(first, rest)
        return self._add(values, rest)
