"""The image of a symmetric clause under a symmetry, with the range that the image has."""

from lazysat.engine.store.derive import cite, write
from lazysat.engine.store.ranges import PLAIN, SYMMETRIC, down, pack, up_within
from lazysat.engine.store.state import Search
from lazysat.model.log_format import IMAGE
from lazysat.native import Int32, Span, kernel


@kernel
def image_count(s: Search, bounds: int) -> int:
    """How many symmetries apply to a clause with this range."""
    return len(s.mapping.directions) if bounds & SYMMETRIC else 0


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
def map_literals(s: Search, clause: Span[Int32], symmetry: int) -> bool:
    """Put the image into the derivation's `image`, and tell whether it is another clause."""
    width = len(s.mapping.symmetries) // len(s.mapping.directions)
    table, image = s.mapping.symmetries.part(symmetry * width, width), s.derivation.image
    image.clear()
    for literal in clause:
        image.push(table[literal])
    s.work += len(clause)
    return is_another(clause, image.span())


@kernel
def image_range(s: Search, bounds: int, direction: int) -> int:
    """It is fixed at today's horizon, as the symmetry is known to hold no further."""
    below, above = down(bounds), up_within(bounds, s.mapping.horizon)
    if direction < 0:
        below, above = above, below
    elif direction == 0:
        below = above = 0
    return pack(below, above, 0, bounds & ~PLAIN)


@kernel
def conclude_image(s: Search, log_id: int, bounds: int, symmetry: int) -> tuple[int, int]:
    """Log the image that `map_literals` made, and give its id and its range."""
    direction = s.mapping.directions[symmetry]
    image_bounds = image_range(s, bounds, direction)
    s.derivation.antecedents.clear()
    cite(s, s.mapping.first_symmetry + symmetry, direction)
    cite(s, log_id, down(bounds))
    s.count.images += 1
    return write(s, IMAGE, s.derivation.image.span(), image_bounds), image_bounds
