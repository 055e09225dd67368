"""Verify symmetries against the formula, and see how each gets on with the mapping.

A symmetry is held as a table from each of the engine's literals to its image.
"""

import logging
from collections.abc import Iterable, Iterator

import numpy as np

from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Bools, Ints, offsets_of, select

log = logging.getLogger("lazysat")

DECLARED_SHARE = 0.25  # a declared symmetry must leave this share of the clauses closed
GUESSED_SHARE = 0.75
LAYOUT_SHARE = 0.97  # of those that are no units; a guess at rows may fit most clauses by chance
_SMALL_GROUP = (
    12  # up to this order every element gives an image; a larger group has a generating set
)
_MAX_TABLE_WORDS = 1 << 27
_SAMPLE = 200


def admit_moved(symmetries: Iterable[Symmetry], numbering: Numbering, variables: int) -> None:
    """A symmetry may move variables that no clause holds."""
    if not numbering.has_all(variables):
        numbering.admit([v for item in symmetries for v in item.images() if v <= variables])


def tables_of(
    symmetries: Iterable[Symmetry], numbering: Numbering, variables: int
) -> Iterator[Ints]:
    """They must have been through `admit_moved`."""
    words = 0
    for number, symmetry in enumerate(symmetries, 1):
        images = symmetry.images()
        if max(images, default=0) > variables:
            log.warning("symmetry %d is dropped: there is no variable %d", number, max(images))
            continue
        table = np.arange(2 * numbering.size + 2, dtype=np.int32)
        if (words := words + len(table)) > _MAX_TABLE_WORDS:
            log.warning("only the first %d symmetries are used, to save memory", number - 1)
            return
        sources, targets = numbering.inner(list(images)), numbering.inner(list(images.values()))
        table[sources], table[sources ^ 1] = targets, targets ^ 1
        check_table(table, numbering)
        yield table


def check_table(table: Ints, numbering: Numbering | None = None) -> None:
    """It must permute the literals, respect negation, and move none of the engine's own."""
    identity = np.arange(len(table))
    is_own = identity < 2 if numbering is None else numbering.outer(identity) == 0
    if not (
        np.array_equal(np.sort(table), identity)
        and np.array_equal(table[identity ^ 1], table ^ 1)
        and np.array_equal(table[is_own], identity[is_own])
    ):
        raise AssertionError(
            "internal error: a symmetry is no permutation of the formula's literals"
        )


def images_of(element: Ints, numbering: Numbering) -> dict[int, int]:
    """The literal that each moved variable goes to, in the users' numbers."""
    return {source: target for source, target in numbering.outer(element).tolist() if source}


def guess_symmetries(clauses: ClauseSet, numbering: Numbering, variables: int) -> list[Ints]:
    """Those of the mirror, the colour swap and the two together that hold on a sample."""
    literals, offsets = clauses.sample(_SAMPLE)
    if len(literals) and numbering.glides and numbering.stride > 1:
        # A clause within one position has its mirror image by gliding alone, so it shows nothing.
        literals, offsets = clauses.sample(_SAMPLE * _SAMPLE // 10)
        positions = ((literals >> 1) - 1 - numbering.activation) // numbering.stride
        spanning = np.flatnonzero(positions[offsets[:-1]] != positions[offsets[1:] - 1])
        literals, offsets = select(literals, offsets, spanning[:_SAMPLE])
    if not len(literals):
        return []
    tables = _usual_tables(clauses, numbering, variables)
    for table in tables:
        check_table(table, numbering)
    shares = clauses.holds([table[literals] for table in tables], offsets).mean(axis=1)
    return [table for table, share in zip(tables, shares, strict=True) if share >= GUESSED_SHARE]


def _usual_tables(clauses: ClauseSet, numbering: Numbering, variables: int) -> list[Ints]:
    """They move the formula's variables only. A chain may list more, and the engine has its own."""
    identity = np.arange(2 * numbering.size + 2, dtype=np.int32)
    names = np.abs(numbering.outer(identity))
    is_named = (names > 0) & (names <= variables)
    partners = np.repeat(2 * _mirrored(clauses, numbering, numbering.steps()), 2) | identity & 1
    mirror = np.where(is_named & is_named[partners], partners, identity).astype(np.int32)
    return [mirror, identity ^ is_named, mirror ^ is_named]


def _mirrored(clauses: ClauseSet, numbering: Numbering, steps: Ints) -> Ints:
    """Each variable's partner when every chain is read from its other end."""
    variables, stride = np.arange(len(steps)), numbering.stride
    if numbering.chained:
        gaps = np.flatnonzero(np.append(steps, 0) == 0)
        after = np.searchsorted(gaps, variables)
        return np.where(steps > 0, gaps[after - 1] + gaps[after] - variables, variables)
    first = 1 + numbering.activation
    position = (variables - first) // stride
    low, high = position[clauses.literals.min() >> 1], position[clauses.literals.max() >> 1]
    partner = variables + stride * (low + high - 2 * position)
    inside = (low <= position) & (position <= high) & (partner < len(steps))
    return np.where(inside, partner, variables)


class Closure:
    """Symmetries, and the largest subset of the clauses that is closed under them all.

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

    def _move(self, table: Ints) -> tuple[Ints, Ints]:
        clauses = self.clauses
        touched = offsets_of(table[clauses.literals] != clauses.literals)[clauses.offsets]
        sources = np.flatnonzero(np.diff(touched))
        return sources, clauses.find_images(sources, table)

    def add(self, tables: list[Ints], least_share: float, counted: Bools | None = None) -> float:
        """Take the tables if enough of the counted clauses stay closed, and give that share."""
        for table in tables:
            check_table(table)
        moves, smaller = list(map(self._move, tables)), self._closed
        if not all(smaller[targets].all() for _, targets in moves):
            smaller = _shrink(smaller.copy(), moves + self._moves)
        stay = smaller[:-1] if counted is None else smaller[:-1][counted]
        if stay.sum() >= least_share * len(stay):
            for table, move in zip(tables, moves, strict=True):
                if smaller[move[0]].any():
                    self.tables.append(table)
                    self._moves.append(move)
                    self._closed = smaller
        return float(stay.sum() / len(stay)) if len(stay) else 1.0


def verify(
    clauses: ClauseSet, tables: Iterable[Ints], least_share: float, *, warn: bool
) -> Closure:
    closure = Closure(clauses)
    for number, table in enumerate(tables, 1):
        if (share := closure.add([table], least_share)) < least_share and warn:
            note = "symmetry %d is dropped: %.0f%% of the clauses keep it"
            log.warning(note, number, 100 * share)
    return closure


def _shrink(closed: Bools, moves: list[tuple[Ints, Ints]]) -> Bools:
    size = None
    while size != (size := closed.sum()):
        for sources, targets in moves:
            closed[sources] &= closed[targets]
    return closed


def whole_group_if_small(generators: list[Ints]) -> list[Ints] | None:
    if not generators or len(generators) >= _SMALL_GROUP:
        return None if generators else []
    group: list[Ints] = [np.arange(len(generators[0]), dtype=np.int32)]
    for element in group:
        for generator in generators:
            product = generator[element]
            if not any(np.array_equal(product[2:], known[2:]) for known in group):
                group.append(product)
        if len(group) > _SMALL_GROUP:
            return None
    return group[1:]


def direction(table: Ints, used: Bools, numbering: Numbering, steps: Ints) -> int:
    """1 if the symmetry commutes with the mapping, -1 if it reverses the glide, else 0.

    `used` marks the variables of the closed subset: no symmetric range passes through another.
    """
    if numbering.table is not None:
        rows = numbering.table.images
        own = table[: rows.shape[1]]
        return int(own.max() < len(own) and np.array_equal(rows[:, own], own[rows]))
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
