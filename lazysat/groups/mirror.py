"""Guess the mirror and the swap of true and false. All that this gives is verified afterwards."""

import numpy as np

from lazysat.groups.group import check_table
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints, select

GUESSED_SHARE = 0.75  # of the clauses, which a guess must leave closed
_SAMPLE = 200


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
