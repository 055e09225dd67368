"""The steps that SLRAT adds: an image, a clause of a constraint, and a run of units.

Each leaves the clause's two ranges in the tally. The step's literals are false.
"""

from typing import Any

import numba

from lazysat.checker import stops
from lazysat.checker.moves import (
    BOX,
    GLIDE,
    MAPS,
    SCALE,
    TORUS,
    WIDTH,
    has_index,
    moved,
    place_in,
    product,
    union,
)
from lazysat.checker.propagation import read_hint
from lazysat.checker.reading import Array, inner, unsigned
from lazysat.checker.store import code_of


@inner
def _permuted(declared: Any, number: int, literal: int) -> int:
    starts, variables, images, _ = declared
    low, size = starts[number - 1], starts[number] - starts[number - 1]
    while size > 1:  # a binary search with no branch to predict
        half = size >> 1
        low, size = low + half * (variables[unsigned(low + half)] <= abs(literal)), size - half
    if not size or variables[low] != abs(literal):
        return literal
    return images[low] if literal > 0 else -images[low]


@inner
def _image(permutations: Any, moves: Any, numbers: Array, stored: int, index: int) -> int:
    literal = moved(moves, numba.int64(stored), index)
    for number in numbers:
        literal = _permuted(permutations, number, literal)
    return literal


@inner
def _commutes(
    permutations: Any, moves: Any, numbers: Array, source: Array, indices: tuple[int, int, int]
) -> bool:
    """Whether the image of one instantiation, moved by an index, is the image of another."""
    own, index, other = indices
    for stored in source:
        literal = moved(moves, _image(permutations, moves, numbers, stored, own), index)
        if not literal or literal != _image(permutations, moves, numbers, stored, other):
            return False
    return True


@inner
def _room(headings: Array, moves: Any, numbers: Array, pure: int, own: int, heading: int) -> int:
    """On a grid: how far the image can head so, while its source stays in its pure range."""
    for place in range(len(numbers) - 1, -1, -1):
        heading = headings[4 * numbers[place] - 4 + heading] if heading >= 0 else -1
    if heading < 0:
        return 0
    last = pure >> 32 if heading % 2 else (pure & WIDTH) - 1
    at = own // moves[5] if heading % 2 else own % moves[5]
    return last if moves[0] == TORUS else at if heading >= 2 else last - at


@inner
def _image_range(
    permutations: Any, moves: Any, numbers: Array, source: Array, pure: int, own: int
) -> int:
    """Those of its instantiations that are images of pure ones. A mirror's lie further down."""
    kind, range_ = moves[0], 1
    if kind >= BOX:
        across = _room(permutations[3], moves, numbers, pure, own, 0)
        range_ = across + 1 | _room(permutations[3], moves, numbers, pure, own, 1) << 32
        return range_ if kind == BOX or range_ == moves[5] | moves[6] - 1 << 32 else 1
    last = len(moves[4]) // len(moves[3]) if kind == MAPS else pure
    for direction in range(1, -2 if kind == GLIDE else 0, -2):
        for index in range(1, last):
            if kind == MAPS:
                other = product(moves, source, own, index, pure)
            else:
                other = own + direction * index * (own + 1 if kind == SCALE else 1)
            is_pure = other >= 0 and has_index(moves, pure, other)
            if is_pure and _commutes(permutations, moves, numbers, source, (own, index, other)):
                range_ = union(moves, range_, 1 << index if kind == MAPS else index + 1)
            elif kind != MAPS:
                break
    return range_


@inner
def check_image(store: Any, declared: Any, false: Array, tally: Array, hints: Array) -> int:
    """The hints are its source, and then the permutations."""
    (_, starts, _, literals, ranges), (permutations, _, moves) = store, declared
    if not len(hints):
        return stops.UNFINISHED
    place, index, at = read_hint(store, moves, tally, hints, 0)
    numbers = hints[at:]
    for number in numbers:
        if not 0 < number < len(permutations[0]):
            tally.culprit = number
            return stops.NO_SUCH_PERMUTATION
    if place < 0 or not has_index(moves, ranges[2 * place + 1], index):
        return -place if place < 0 else stops.NOT_PURE
    source, pure = literals[starts[place] : starts[place + 1]], ranges[2 * place + 1]
    for stored in source:
        literal = _image(permutations, moves, numbers, stored, index)
        if 2 * abs(literal) >= len(false) or not false[code_of(literal)]:
            return stops.NOT_THE_IMAGE
    tally.range = _image_range(permutations, moves, numbers, source, pure, index)
    tally.pure_range = tally.range
    return stops.MORE


@inner
def _fails(constraints: Any, false: Array, place: int) -> bool:
    starts, literals, bounds, _, weights = constraints
    true = 0
    for at in range(starts[place], starts[place + 1]):
        true += weights[unsigned(at)] * (false[code_of(-literals[unsigned(at)])] != 0)
    return true > bounds[place]


@inner
def check_count(declared: Any, false: Array, tally: Array, hints: Array) -> int:
    """The constraint that it cites must fail. But on a grid, it may move with any that does."""
    _, constraints, moves = declared
    count, ranges = len(constraints[2]), constraints[3]
    if len(hints) != 1:
        return stops.UNFINISHED
    tally.culprit, cited = hints[0], hints[0] - 1
    if not 0 <= cited < count:
        return stops.NO_SUCH_CONSTRAINT
    if not ranges[2 * cited] or not _fails(constraints, false, cited):
        return stops.NOT_TOO_MANY if ranges[2 * cited] else stops.NOT_KEPT
    tally.range, tally.pure_range = ranges[2 * cited], ranges[2 * cited + 1]
    for place in range(count if len(moves[3]) > 1 and moves[0] != BOX else 0):
        if _fails(constraints, false, place):
            tally.range = union(moves, tally.range, ranges[2 * place])
            tally.pure_range = union(moves, tally.pure_range, ranges[2 * place + 1])
    return stops.MORE


@inner
def check_run(store: Any, moves: Any, tally: Array, clause: Array, hints: Array) -> int:
    """A unit glides as far as the hints, which are units up its chain, cover it without a gap."""
    _, starts, _, literals, ranges = store
    if len(clause) != 1 or not len(hints) or moves[0] != GLIDE:
        return stops.NO_RUN
    at = covered = 0
    while at < len(hints):
        place, index, at = read_hint(store, moves, tally, hints, at)
        if place < 0:
            return -place
        if starts[place + 1] != starts[place] + 1:
            return stops.NO_RUN
        unit = moved(moves, literals[starts[place]], index)
        distance = place_in(moves, unit) - place_in(moves, clause[0])
        if not unit or not 0 <= distance <= covered or moved(moves, clause[0], distance) != unit:
            return stops.NO_RUN
        covered = max(covered, distance + ranges[2 * place] - index)
    tally.range, tally.pure_range = covered, 0
    return stops.MORE
