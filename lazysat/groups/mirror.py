"""Guess the mirror and the swap of true and false. All that this gives is verified afterwards."""

from collections.abc import Iterator

import numpy as np

from lazysat.groups.group import Group, check_table
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, select

GUESSED_SHARE = 0.75  # of the clauses, which a guess must leave closed
_SAMPLE = 200


def guess_symmetries(clauses: ClauseSet, numbering: Numbering, variables: int) -> list[Ints]:
    """Those of the mirror, the colour swap and the two together that hold on a sample."""
    literals, offsets = clauses.sample(_SAMPLE)
    if len(literals) and (numbering.glides or numbering.grid) and numbering.stride > 1:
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
    held = [table for table, share in zip(tables, shares, strict=True) if share >= GUESSED_SHARE]
    return _without_products(held) if numbering.grid else held


def _without_products(tables: list[Ints]) -> list[Ints]:
    """To verify a table reads the whole formula."""
    chosen: list[Ints] = []
    for table in tables:
        if not any(np.array_equal(table, known) for known in Group(chosen).listed):
            chosen = [*chosen, table]
    return chosen


def _usual_tables(clauses: ClauseSet, numbering: Numbering, variables: int) -> list[Ints]:
    """They move the formula's variables only. A chain may list more, and the engine has its own."""
    identity = np.arange(2 * numbering.size + 2, dtype=np.int32)
    names = np.abs(numbering.outer(identity))
    is_named = (names > 0) & (names <= variables)
    if numbering.grid is not None:
        return [*_turns(numbering, is_named), identity ^ is_named]
    partners = np.repeat(2 * _mirrored(clauses, numbering, numbering.steps()), 2) | identity & 1
    mirror = np.where(is_named & is_named[partners], partners, identity).astype(np.int32)
    return [mirror, identity ^ is_named, mirror ^ is_named]


def _turns(numbering: Numbering, is_named: Bools) -> Iterator[Ints]:
    """The mirrors and turns of a grid that take no cell to a missing one."""
    cells = numbering.cells()
    images = [cells[::-1], cells[:, ::-1], cells[::-1, ::-1]]
    for image in [own.swapaxes(0, 1) for own in (*images, cells)] + images:
        if image.shape == cells.shape and np.array_equal(is_named[image], is_named[cells]):
            table, named = np.arange(len(is_named), dtype=np.int32), is_named[cells]
            table[cells[named]], table[cells[named] + 1] = image[named], image[named] + 1
            yield table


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
