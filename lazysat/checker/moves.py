"""SLRAT's glide, scale, maps or grid, and the ranges that the input has under them.

Instantiation k of a clause lies k places up the chains, at k + 1 times the positions, or under map
k. A range is the number of instantiations from 0 on or, under maps, a bit for each. On a grid it is
a width, and from bit 32 on the height less one. So 1 is the clause alone.
"""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from lazysat.checker.header import BadHeaderError, ProofHead
from lazysat.checker.reading import Array, inner, unsigned
from lazysat.model.arrays import distinct
from lazysat.model.limits import MAX_VARIABLES

GLIDE, SCALE, MAPS, BOX, TORUS = range(5)
WIDTH = (1 << 32) - 1  # its bits
_KINDS = {b"g": GLIDE, b"x": SCALE, b"m": MAPS}
_MOST_MAPS = 61
Find = Callable[[Array, Array], Array]  # of pairs and some rows: their images' numbers, or -1


@attrs.frozen(eq=False)
class Moves:
    kind: int
    variables: Array  # those that are listed, after a 0; a chain's lie in a row
    positions: Array  # in their chain, from 1; on a grid, their column from 0
    ends: Array  # of their chain, in `variables`
    images: Array  # under maps, a row of literals for each; the first is `variables`
    columns: int = 0  # of a grid
    rows: int = 0

    def packed(self) -> tuple[int, Array, Array, Array, Array, int, int]:
        """The second is each variable's place, or 0."""
        places = np.zeros(self.variables.max() + 1, np.int64)
        places[self.variables] = np.arange(len(self.variables))
        return (
            self.kind,
            places,
            self.positions,
            self.ends,
            self.images.ravel(),
            self.columns,
            self.rows,
        )

    def pairs(self, index: int) -> Array:
        """Each listed variable and its image in this instantiation, or 0."""
        if self.kind == MAPS:
            return np.stack([self.variables, self.images[index]], 1)[1:]
        distances = index * (self.positions if self.kind == SCALE else 1)
        places = np.arange(len(self.variables)) + distances
        return np.stack([self.variables, self.variables[places * (places < self.ends)]], 1)[1:]


def _listed(line: int, numbers: Array) -> Array:
    values = numbers[:-1]
    are_variables = ((values != 0) & (np.abs(values) <= MAX_VARIABLES)).all()
    if numbers[-1:].tolist() != [0] or not are_variables:
        raise BadHeaderError(line, "expected variables, and then 0")
    return values


def _check_distinct(line: int, variables: Array) -> None:
    if (np.diff(np.sort(variables), prepend=-1) <= 0).any():
        raise BadHeaderError(line, "a variable is negative, or stands twice")


def _maps(rows: list[tuple[int, Array]]) -> Moves:
    if len(rows) > _MOST_MAPS:
        raise BadHeaderError(rows[_MOST_MAPS][0], f"a proof has at most {_MOST_MAPS} maps")
    variables = distinct(np.abs(np.concatenate([[0], *(row for _, row in rows)])))
    images = np.zeros((1 + len(rows), len(variables)), np.int64)
    images[0] = variables
    for number, (line, row) in enumerate(rows, 1):
        if len(row) % 2:
            raise BadHeaderError(line, "expected 'm VARIABLE IMAGE ... 0'")
        _check_distinct(line, row[::2])
        _check_distinct(line, np.abs(row[1::2]))
        images[number, np.searchsorted(variables, row[::2])] = row[1::2]
    return Moves(MAPS, variables, 0 * variables, 0 * variables, images)


def moves_in(head: ProofHead) -> Moves:
    claims = [claim for claim in head.claims if claim[1] in _KINDS]
    for line, letter, _ in claims:
        if letter != claims[0][1]:
            raise BadHeaderError(line, "a proof has a glide, a scale or maps, and no two of them")
    rows = [(line, _listed(line, numbers)) for line, _, numbers in claims]
    kind = _KINDS[claims[0][1]] if claims else GLIDE
    if kind == MAPS:
        return _maps(rows)
    variables = np.concatenate([[0], *(row for _, row in rows)])
    _check_distinct(rows[-1][0] if rows else 0, variables)
    lengths = np.array([1, *(len(row) for _, row in rows)])
    ends = np.repeat(np.cumsum(lengths), lengths)
    positions = np.arange(len(variables)) - ends + np.repeat(lengths, lengths) + 1
    return Moves(kind, variables, positions, ends, variables)


def run_lengths(above: Array, counts: Array) -> Array:
    """How many that count follow one another, from each on. The jumps double."""
    lengths = np.append(counts, 0).astype(np.int64)
    jumps = np.append(np.where(counts & (above != np.arange(len(above))), above, -1), -1)
    while (jumps >= 0).any():
        lengths, jumps = lengths + lengths[jumps], jumps[jumps]
    return lengths[:-1]


def input_ranges(moves: Moves, find: Find, counts: Array) -> Array:
    """By row of the input: its instantiations that are rows too, and count."""
    ranges, rows = counts.astype(np.int64), np.flatnonzero(counts)
    if len(moves.variables) == 1:
        return ranges
    if moves.kind == GLIDE:
        return run_lengths(find(moves.pairs(1), np.arange(len(counts))), counts)
    is_counted = np.append(counts, False)
    for index in range(1, len(moves.images) if moves.kind == MAPS else moves.positions.max()):
        found = rows[is_counted[find(moves.pairs(index), rows)]]
        ranges[found] += 1 << index if moves.kind == MAPS else 1
        if not len(rows := rows if moves.kind == MAPS else found):
            break
    return ranges


@inner
def place_in(moves: Any, literal: int) -> int:
    """Where its variable is listed, or 0."""
    return moves[1][unsigned(abs(literal))] if abs(literal) < len(moves[1]) else 0


@inner
def moved(moves: Any, literal: int, index: int) -> int:
    """The literal in an instantiation that some range has, or 0 if it has no image there."""
    kind, _, positions, ends, images, columns, rows = moves
    place = place_in(moves, literal)
    if not place:
        return 0 if kind == MAPS and index else literal
    if kind == MAPS:
        image = images[unsigned(index * len(ends) + place)]
    elif kind == TORUS:
        target = place + index - columns * (positions[unsigned(place)] + index % columns >= columns)
        image = images[unsigned(target - rows * columns * (target >= ends[unsigned(place)]))]
    else:
        target = place + index * (positions[unsigned(place)] if kind == SCALE else 1)
        image = images[unsigned(target)] if target < ends[unsigned(place)] else 0
    return image if literal > 0 else -image


@inner
def has_index(moves: Any, range_: int, index: int) -> bool:
    if moves[0] >= BOX:
        return index % moves[5] < range_ & WIDTH and index // moves[5] <= range_ >> 32
    return index <= _MOST_MAPS and range_ >> index & 1 != 0 if moves[0] == MAPS else index < range_


@inner
def meet(moves: Any, first: int, second: int) -> int:
    if moves[0] == BOX:
        return min(first & WIDTH, second & WIDTH) | min(first >> 32, second >> 32) << 32
    return first & second if moves[0] == MAPS else min(first, second)


@inner
def union(moves: Any, first: int, second: int) -> int:
    return first | second if moves[0] == MAPS else max(first, second)


@inner
def product(moves: Any, clause: Array, first: int, second: int, among: int) -> int:
    """A map among these that does to the clause what those two do in turn, or -1."""
    for index in range(_MOST_MAPS + 1):
        if among >> index & 1:
            agrees = True
            for literal in clause:
                image = moved(moves, moved(moves, literal, first), second)
                agrees = image != 0 and image == moved(moves, literal, index)
                if not agrees:
                    break
            if agrees:
                return index
    return -1


@inner
def seen_from(moves: Any, clause: Array, range_: int, index: int, within: int) -> int:
    """The range of this instantiation of the clause, met with another one."""
    if not index:
        return meet(moves, range_, within)
    if not has_index(moves, range_, index):
        return 0
    if moves[0] >= BOX:
        shift = index % moves[5] | index // moves[5] << 32 if moves[0] == BOX else 0
        return meet(moves, range_ - shift, within)
    if moves[0] != MAPS:
        return min(range_ - index if moves[0] == GLIDE else range_ // (index + 1), within)
    seen = within & 1
    for second in range(1, len(moves[4]) // len(moves[3])):
        if within >> second & 1 and product(moves, clause, index, second, range_) >= 0:
            seen |= 1 << second
    return seen
