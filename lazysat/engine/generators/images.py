"""The image of a symmetric clause under a permutation, with the range that the image has.

Small groups and large ones keep their permutations in `s.group`, and log their images here.
"""

from lazysat.engine.generators.derive import cite, write
from lazysat.engine.ranges import image_range, logged_index
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.state import State
from lazysat.jit import Int32, Span, kernel
from lazysat.model.log_format import ELEMENT, IMAGE, MATRIX


@kernel
def image_count(s: State, range_: int) -> int:
    """How many elements of a small group give an image of each clause with this range."""
    return len(s.group.directions) if range_ & SYMMETRIC and not s.group.in_use else 0


@kernel
def image_of(s: State, literal: int, element: int) -> int:
    elements = s.group.elements
    low, end = elements.starts[literal >> 1], elements.starts[(literal >> 1) + 1]
    high = end
    while low < high:
        middle = low + high >> 1
        if elements.movers[middle] < element:
            low = middle + 1
        else:
            high = middle
    is_moved = low < end and elements.movers[low] == element
    return elements.targets[low] ^ literal & 1 if is_moved else literal


@kernel
def is_another(clause: Span[Int32], image: Span[Int32]) -> bool:
    """Whether the image has a literal that the clause lacks."""
    for place in range(len(image)):
        at = place if clause[place] == image[place] else 0
        while at < len(clause) and clause[at] != image[place]:
            at += 1
        if at == len(clause):
            return True
    return False


@kernel
def map_literals(s: State, clause: Span[Int32], element: int) -> bool:
    """Put the image into the derivation's `image`, and tell whether it is another clause."""
    image = s.derivation.image
    image.clear()
    for literal in clause:
        image.push(image_of(s, literal, element))
    s.work += len(clause)
    return is_another(clause, image.span())


@kernel
def open_image(s: State, permutation: int) -> None:
    """Log the permutation if this is its first use. A matrix's columns are cited next."""
    g = s.group
    s.derivation.antecedents.clear()
    s.derivation.units.clear()
    if s.derivation.logging and not g.log_ids[permutation]:
        start, matrix = g.starts[permutation], permutation - len(g.elements.openness)
        words = g.words.part(start, g.starts[permutation + 1] - start)
        columns = g.matrices.columns[matrix] if matrix >= 0 else 0
        g.log_ids[permutation] = write(s, MATRIX if columns else ELEMENT, words, columns)


@kernel
def close_image(s: State, log_id: int, range_: int, permutation: int) -> tuple[int, int]:
    """Log the derivation's `image`, of the clause with this id and range. Gives its own two."""
    assert range_ & SYMMETRIC
    direction = s.group.directions[permutation]
    own_range = image_range(s.mapping, range_, direction)
    cite(s, s.group.log_ids[permutation], direction)
    cite(s, log_id, logged_index(s.mapping, range_))
    s.count.images += 1
    return write(s, IMAGE, s.derivation.image.span(), own_range), own_range


@kernel
def conclude_image(s: State, log_id: int, range_: int, element: int) -> tuple[int, int]:
    """For the image that `map_literals` made."""
    open_image(s, element)
    return close_image(s, log_id, range_, element)
