"""What an image record does to literals: as a permutation to apply, or as declared ones to cite."""

from lazysat.jit import Int32, Span, kernel
from lazysat.model.log_format import ELEMENT
from lazysat.proof.records import Expansion, index_of, kind_of, literals_of, pairs_of


@kernel
def _list_moves(e: Expansion, log: Span[Int32], record: int) -> None:
    pairs, moves = pairs_of(e, log, record), e.moves
    moves.clear()
    if kind_of(e, log, pairs[2]) == ELEMENT:
        moves.extend(literals_of(e, log, pairs[2]))
    else:
        matrix = literals_of(e, log, pairs[2])
        for row in range(0, len(matrix), index_of(e, log, pairs[2])):
            for column in pairs.part(4, len(pairs) - 4):
                moves.push(matrix[row + column])


@kernel
def _set_image(e: Expansion, literal: int, image: int) -> None:
    e.permutation[literal], e.permutation[literal ^ 1] = image, image ^ 1


@kernel
def compose(e: Expansion, log: Span[Int32], record: int) -> None:
    """Let the record's permutation come before the one that stands."""
    _list_moves(e, log, record)
    for place in range(0, len(e.moves), 2):
        e.undo.push(e.moves[place], e.permutation[e.moves[place]])
        e.moves[place + 1] = e.permutation[e.moves[place + 1]]
    for place in range(0, len(e.moves), 2):
        _set_image(e, e.moves[place], e.moves[place + 1])


@kernel
def undo_to(e: Expansion, length: int) -> None:
    while len(e.undo) > length:
        image = e.undo.pop()
        _set_image(e, e.undo.pop(), image)


@kernel
def declare(e: Expansion, log: Span[Int32], permutation: int, detail: int) -> None:
    """Cite an element, or a matrix's swap of this column with its first."""
    e.first_numbers.resize(max(len(e.first_numbers), permutation + 1))
    if not e.first_numbers[permutation]:
        e.first_numbers[permutation] = len(e.numbers)
        e.numbers.resize(len(e.numbers) + max(index_of(e, log, permutation), 1))
    place = e.first_numbers[permutation] + detail
    if not e.numbers[place]:
        e.declared.push(permutation, detail)
        e.numbers[place] = len(e.declared) >> 1
    e.hints.push(-e.numbers[place])


@kernel
def cite_permutations(e: Expansion, log: Span[Int32], record: int) -> None:
    """Add to the hints, negated, the declared permutations that make the image when done in turn.

    Columns move by swaps with the first one, so that a matrix needs few declarations.
    """
    pairs = pairs_of(e, log, record)
    if kind_of(e, log, pairs[2]) == ELEMENT:
        declare(e, log, pairs[2], 0)
    else:
        e.targets.clear()
        for column in range(index_of(e, log, pairs[2])):
            e.targets.push(column)
        for place in range(4, len(pairs), 2):
            e.targets[pairs[place]] = pairs[place + 1]
        for first in range(len(e.targets)):
            _cite_cycle(e, log, pairs[2], first)


@kernel
def _cite_cycle(e: Expansion, log: Span[Int32], matrix: int, first: int) -> None:
    column, moves = first, e.targets[first] != first
    while e.targets[column] != column:
        if column:
            declare(e, log, matrix, column)
        following = e.targets[column]
        e.targets[column] = column
        column = following
    if moves and first:
        declare(e, log, matrix, first)
