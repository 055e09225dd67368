"""Verify symmetries against the formula, and see how each gets on with the mapping.

A symmetry is held as a table from each of the engine's literals to its image.
"""

import logging
from collections.abc import Iterable, Iterator

import numpy as np

from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.declarations import Scale, Symmetry
from lazysat.model.formula import Bools, Ints, distinct, select

log = logging.getLogger("lazysat")

DECLARED_SHARE = 0.25  # a declared symmetry must leave this share of the clauses closed
GUESSED_SHARE = 0.75
_SMALL_GROUP = 12  # up to this order every element gives an image, and else only the generators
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
        yield table


def images_of(table: Ints, numbering: Numbering) -> dict[int, int]:
    """The literal that each moved variable goes to, in the users' numbers."""
    moved = 2 * np.flatnonzero(table[::2] != np.arange(0, len(table), 2))
    sources, targets = numbering.outer(moved).tolist(), numbering.outer(table[moved]).tolist()
    return {source: target for source, target in zip(sources, targets, strict=True) if source}


def guess_symmetries(clauses: ClauseSet, numbering: Numbering, steps: Ints) -> list[Ints]:
    """Those of the mirror, the colour swap and the two together that hold on a sample."""
    literals, offsets = clauses.sample(_SAMPLE)
    if not len(literals):
        return []
    identity = np.arange(2 * len(steps), dtype=np.int32)
    mirror = np.repeat(2 * _mirrored(clauses, numbering, steps), 2).astype(np.int32) | identity & 1
    tables = [mirror, identity ^ 1, mirror ^ 1]
    shares = clauses.holds([table[literals] for table in tables], offsets).mean(axis=1)
    return [table for table, share in zip(tables, shares, strict=True) if share >= GUESSED_SHARE]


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


def verify(
    clauses: ClauseSet, tables: Iterable[Ints], least_share: float, *, warn: bool
) -> tuple[list[Ints], Bools]:
    """The symmetries to use, and the largest subset of the clauses that is closed under them all.

    Testing each symmetry on each clause alone would be unsound, as images of images are used too.
    """
    kept: list[Ints] = []
    moves: list[tuple[Ints, Ints]] = []
    closed = np.ones(len(clauses) + 1, bool)
    closed[MISSING] = False
    for number, table in enumerate(tables, 1):
        touched = np.flatnonzero(table[clauses.literals] != clauses.literals)
        sources = distinct(np.searchsorted(clauses.offsets, touched, "right") - 1)
        literals, offsets = select(clauses.literals, clauses.offsets, sources)
        move = (sources, clauses.find(table[literals], offsets))
        smaller = closed if closed[move[1]].all() else _shrink(closed.copy(), [move, *moves])
        if smaller.sum() < least_share * len(clauses):
            if warn:
                share = smaller.sum() / len(clauses)
                log.warning(
                    "symmetry %d is dropped: %.0f%% of the clauses keep it", number, 100 * share
                )
        elif smaller[sources].any():
            kept.append(table)
            moves.append(move)
            closed = smaller
    return kept, closed[:-1] & bool(kept)


def _shrink(closed: Bools, moves: list[tuple[Ints, Ints]]) -> Bools:
    size = None
    while size != (size := closed.sum()):
        for sources, targets in moves:
            closed[sources] &= closed[targets]
    return closed


def whole_group_if_small(generators: list[Ints]) -> list[Ints]:
    if not generators or len(generators) >= _SMALL_GROUP:
        return generators
    group: list[Ints] = [np.arange(len(generators[0]), dtype=np.int32)]
    for element in group:
        for generator in generators:
            product = generator[element]
            if not any(np.array_equal(product[2:], known[2:]) for known in group):
                group.append(product)
        if len(group) > _SMALL_GROUP:
            return generators
    return group[1:]


def direction(table: Ints, used: Bools, numbering: Numbering, steps: Ints) -> int:
    """1 if the symmetry commutes with the mapping, -1 if it reverses the glide, else 0.

    `used` marks the variables of the closed subset: no symmetric range passes through another.
    """
    literals = 2 * np.flatnonzero(used)
    images, step = table[literals], steps[literals >> 1]
    if not np.array_equal(steps[images >> 1], step):
        return 0
    if isinstance(numbering.mapping, Scale):
        # Equal steps mean equal positions; each chain must then go to one chain, with one sign.
        chains = (literals >> 1) % numbering.stride
        moved = np.unique(np.stack([chains, images - literals]), axis=1)
        return int(len(moved[0]) == len(np.unique(chains)))
    has_next = np.append(used, False)[np.minimum(literals + step >> 1, len(used))]
    moved = table[(literals + step)[has_next]] - images[has_next]
    return next((sign for sign in (1, -1) if np.array_equal(moved, sign * step[has_next])), 0)
