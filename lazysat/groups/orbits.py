"""Orbits of literals: those of known elements, and a bound on those of the whole group."""

import math
from collections.abc import Iterator

import numpy as np

from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import ClauseSet, ClauseTable, clause_at, rank_at
from lazysat.model.arrays import Ints, offsets_of

_MOST_WORK = 20_000_000
_MOST_ROUNDS = 300  # the frames of a circuit look alike for long


@kernel
def _find(parents: Span[Int32], literal: int) -> int:
    while parents[literal] != literal:
        parents[literal] = parents[parents[literal]]
        literal = parents[literal]
    return literal


@entry
def _unite(parents: Span[Int32], pairs: Span[Int32]) -> None:
    for place in range(0, len(pairs), 2):
        for sign in range(2):
            first = _find(parents, pairs[place] ^ sign)
            parents[first] = _find(parents, pairs[place + 1] ^ sign)
    for literal in range(len(parents)):
        parents[literal] = _find(parents, literal)


def orbits_of(pairs: Ints, size: int) -> Ints:
    """By literal, one of its orbit. `pairs` has the rows of any number of elements."""
    parents = np.arange(size, dtype=np.int32)
    _unite(span(parents, np.int32), span(pairs, np.int32))
    return parents


def log_order(elements: list[Ints], size: int) -> float:
    """Fix one variable after another, and multiply the sizes of their orbits.

    That is quadratic, so it ends early on a huge group. It is a lower bound in any case.
    """
    if not elements:
        return 0.0
    pairs, total = np.concatenate(elements), 0.0
    owners = np.repeat(np.arange(len(elements)), np.diff(offsets_of(list(map(len, elements)))))
    work = 0
    while len(pairs) and (work := work + len(pairs) + size) < _MOST_WORK:
        movers, orbits = np.bincount(pairs[:, 0], minlength=size), orbits_of(pairs, size)
        literal = np.where(movers > 0, movers, len(pairs) + 1).argmin()
        total += math.log(np.count_nonzero(orbits == orbits[literal]))
        gone = np.zeros(len(elements), bool)
        gone[owners[pairs[:, 0] == literal]] = True
        pairs, owners = pairs[~gone[owners]], owners[~gone[owners]]
    return total


@entry
def _refine(table: ClauseTable, chosen: Span[Int32], colours: Span[int], finer: Span[int]) -> None:
    for literal in range(len(colours)):
        finer[literal] = scramble(colours[literal] + scramble(colours[literal ^ 1]))
    for number in chosen:
        code = table.bounds[number]
        for literal in clause_at(table, number):
            code += colours[literal]
        for place in range(table.offsets[number], table.offsets[number + 1]):
            finer[table.literals[place]] += scramble(code + rank_at(table, place))


def refinements(clauses: ClauseSet, chosen: Ints, size: int) -> Iterator[Ints]:
    """Ever finer colours of the literals, by their neighbours in the chosen clauses.

    Literals of one orbit have one colour. So each colouring bounds what a group can be.
    """
    colours, classes = np.ones(size, np.int64), 0
    for _ in range(_MOST_ROUNDS):
        finer = np.empty_like(colours)
        both = span(colours, np.int64), span(finer, np.int64)
        _refine(clauses.table, span(chosen, np.int32), *both)
        colours = finer * 0x2545F4914F6CDD1D ^ finer >> 31
        if classes == (classes := len(np.flatnonzero(np.diff(np.sort(colours)))) + 1):
            return
        yield colours


def class_sizes(labels: Ints, literals: Ints) -> Ints:
    """For each of these literals, how many have its label."""
    ordered, own = np.sort(labels), labels[literals]
    return np.searchsorted(ordered, own, "right") - np.searchsorted(ordered, own)
