"""The one form of a group: checked permutations, and the clauses that they map onto themselves.

A permutation is an array from each of the engine's literals to its image.
"""

import functools
import itertools
import math
from collections.abc import Iterable

import attrs
import numpy as np

from lazysat.errors import FaultError, ShouldStop, logger
from lazysat.groups.decompose import Decomposition, decompose
from lazysat.groups.elements import column_generators, element_of, pairs_of, table_of
from lazysat.groups.orbits import orbits_of
from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, offsets_of
from lazysat.model.declarations import Symmetry
from lazysat.model.grid import TURNS
from lazysat.model.permutations import Permutations
from lazysat.options import Options

_SMALL_GROUP = 12  # up to this order every element gives an image
_MOST_DIRECTION_WORDS = 3_000_000
_NONE = np.zeros(0, bool)


def check_table(table: Ints, numbering: Numbering | None = None) -> None:
    """It must permute the literals, respect negation, and move none of the engine's own."""
    identity = np.arange(len(table))
    is_own = identity < 2 if numbering is None else numbering.outer(identity) == 0
    if not (
        np.array_equal(np.sort(table), identity)
        and np.array_equal(table[identity ^ 1], table ^ 1)
        and np.array_equal(table[is_own], identity[is_own])
    ):
        raise FaultError("a symmetry is no permutation of the formula's literals")


def images_of(element: Ints, numbering: Numbering) -> dict[int, int]:
    """The literal that each moved variable goes to, in the users' numbers."""
    return {source: target for source, target in numbering.outer(element).tolist() if source}


def as_symmetries(permutations: list[Ints], numbering: Numbering) -> list[Symmetry]:
    return [Symmetry.from_images(images_of(element_of(p), numbering)) for p in permutations]


@attrs.frozen(eq=False)
class Group:
    """Without a permutation it is trivial, and false."""

    permutations: list[Ints] = attrs.field(factory=list)  # the generating set
    closed: Bools = _NONE  # by clause: it is in the largest subset that they all map onto itself
    used: Bools = _NONE  # by variable: it is in that subset
    parts: Decomposition | None = None  # of a large group that has been taken apart

    @permutations.validator
    def _check(self, _: object, permutations: list[Ints]) -> None:
        for permutation in permutations:
            check_table(permutation)

    def __bool__(self) -> bool:
        return bool(self.permutations)

    @functools.cached_property
    def _elements(self) -> list[Ints] | None:
        """All but the identity, if they are few."""
        if not self or len(self.permutations) >= _SMALL_GROUP:
            return None if self else []
        group: list[Ints] = [np.arange(len(self.permutations[0]), dtype=np.int32)]
        for element in group:
            for permutation in self.permutations:
                product = permutation[element]
                if not any(np.array_equal(product, known) for known in group):
                    group.append(product)
            if len(group) > _SMALL_GROUP:
                return None
        return group[1:]

    @property
    def is_large(self) -> bool:
        return self._elements is None

    @property
    def listed(self) -> list[Ints]:
        """Every element of a small group, and the generating set of a large one."""
        return self._elements or self.permutations

    @functools.cached_property
    def log10_order(self) -> float:
        """A lower bound, which is exact for a small group."""
        return self.parts.log10_order() if self.parts else math.log10(len(self.listed) + 1)

    def taken_apart(self, options: Options, should_stop: ShouldStop) -> "Group":
        if not self.is_large:
            return self
        parts = decompose(self.permutations, options.most_elements, should_stop)
        return attrs.evolve(self, parts=parts)

    def widened(self, numbering: Numbering) -> "Group":
        """It leaves the variables that have come since in their places."""
        rest = np.arange(len(self.permutations[0]), 2 * numbering.size + 2, dtype=np.int32)
        return attrs.evolve(self, permutations=[np.append(p, rest) for p in self.permutations])

    def orbits(self, size: int) -> Ints:
        """By literal, one of its orbit."""
        return orbits_of(pairs_of(map(element_of, self.permutations)), size)

    def _directions(self, numbering: Numbering, permutations: Iterable[Ints]) -> list[int]:
        steps = numbering.steps()
        return [direction(p, self.used, numbering, steps) for p in permutations]

    def each_listed(self, numbering: Numbering) -> Permutations:
        """For an engine that takes an image under each."""
        directions = self._directions(numbering, self.listed)
        return Permutations(list(map(element_of, self.listed)), directions, [], [])

    def whole(self, options: Options, numbering: Numbering, *, moving: bool) -> Permutations:
        """For an engine that searches under all of it."""
        assert self.parts is not None
        listed, matrices = self.parts.permutations(options, self.permutations)
        size = self.parts.size
        if not moving or (len(listed) + 2 * len(matrices)) * size > _MOST_DIRECTION_WORDS:
            return Permutations(listed, [0] * len(listed), matrices, [0] * len(matrices))

        def directions(some: list[Ints]) -> list[int]:
            return self._directions(numbering, (table_of(item, size) for item in some))

        commute = [directions(column_generators(m)) == [1, 1] for m in matrices]
        return Permutations(listed, directions(listed), matrices, list(map(int, commute)))


class Closure:
    """Builds a group, and the largest subset of the clauses that is closed under it.

    Testing each symmetry on each clause alone would be unsound, as images of images are used too.
    """

    def __init__(self, clauses: ClauseSet) -> None:
        self.clauses, self._moves = clauses, list[tuple[Ints, Ints]]()
        self._closed = np.ones(len(clauses) + 1, bool)
        self._closed[MISSING] = False
        self.tables: list[Ints] = []

    @property
    def closed(self) -> Bools:
        """By clause. Without a symmetry, none counts as closed."""
        return self._closed[:-1] & bool(self.tables)

    def group(self) -> Group:
        used = np.zeros(len(self.tables[0]) // 2 if self.tables else 0, bool)
        if self.tables:
            clauses = self.clauses
            used[clauses.literals[np.repeat(self.closed, np.diff(clauses.offsets))] >> 1] = True
        return Group(self.tables, self.closed, used)

    def _move(self, table: Ints) -> tuple[Ints, Ints]:
        clauses = self.clauses
        touched = offsets_of(table[clauses.literals] != clauses.literals)[clauses.offsets]
        sources = np.flatnonzero(np.diff(touched))
        return sources, clauses.find_images(sources, table)

    def add(self, tables: list[Ints], least_share: float, counted: Bools | None = None) -> float:
        """Take the tables if enough of the counted clauses stay closed, and give that share."""
        moves, smaller = list(map(self._move, tables)), self._closed
        if not all(smaller[targets].all() for _, targets in moves):
            smaller = _shrink(smaller, moves + self._moves)
        stay = smaller[:-1] if counted is None else smaller[:-1][counted]
        if stay.sum() >= least_share * len(stay):
            for table, move in zip(tables, moves, strict=True):
                if smaller[move[0]].any():
                    self.tables.append(table)
                    self._moves.append(move)
                    self._closed = smaller
        return float(stay.sum() / len(stay)) if len(stay) else 1.0


def verify(clauses: ClauseSet, tables: Iterable[Ints], least_share: float, *, warn: bool) -> Group:
    closure = Closure(clauses)
    for number, table in enumerate(tables, 1):
        if (share := closure.add([table], least_share)) < least_share and warn:
            note = "symmetry %d is dropped: %.0f%% of the clauses keep it"
            logger.warning(note, number, 100 * share)
    return closure.group()


def _shrink(closed: Bools, moves: list[tuple[Ints, Ints]]) -> Bools:
    """A clause stays only if its whole orbit does. The last place stands for all missing ones."""
    links = (2 * (np.stack(move, 1) % len(closed)).astype(np.int32) for move in moves)
    orbits = orbits_of(pairs_of(links), 2 * len(closed))[::2] >> 1
    is_lost = np.zeros(len(closed), bool)
    is_lost[orbits[~closed]] = True
    return ~is_lost[orbits]


def _turn(table: Ints, numbering: Numbering) -> int:
    """The direction in which it turns the whole grid, or 0."""

    def follows(source: tuple[int, int], image: tuple[int, int], sign: int) -> bool:
        before = numbering.shift(sign * source[1], sign * source[0])[: len(table)]
        after = numbering.shift(image[1], image[0])
        return np.array_equal(table[before[before > 0]], after[table[before > 0]])

    for (number, (across, along)), sign in itertools.product(TURNS.items(), (1, -1)):
        if follows(across, (1, 0), sign) and follows(along, (0, 1), sign):
            return sign * number
    return 0


def direction(table: Ints, used: Bools, numbering: Numbering, steps: Ints) -> int:
    """1 if the symmetry commutes with the mapping, -1 if it reverses the glide, else 0. A grid has
    more of them, in `TURNS`.

    `used` marks the variables of the closed subset: no symmetric range passes through another.
    """
    if numbering.table is not None:
        rows = numbering.table.images
        own = table[: rows.shape[1]]
        return int(own.max() < len(own) and np.array_equal(rows[:, own], own[rows]))
    if numbering.grid is not None:
        return _turn(table, numbering)
    literals = 2 * np.flatnonzero(used)
    images, step = table[literals], steps[literals >> 1]
    if not np.array_equal(steps[images >> 1], step):
        return 0
    if numbering.scales:
        # Equal steps mean equal positions; each chain must then go to one chain, with one sign.
        chains = (literals >> 1) % numbering.stride
        moved = np.unique(np.stack([chains, images - literals]), axis=1)
        return int(len(moved[0]) == len(np.unique(chains)))
    has_next = np.append(used, False)[np.minimum(literals + step >> 1, len(used))]
    moved = table[(literals + step)[has_next]] - images[has_next]
    return next((sign for sign in (1, -1) if np.array_equal(moved, sign * step[has_next])), 0)
