"""Lazy mode: store a clause once, with its range, and watch or park its instantiations."""

from lazysat.engine.eclauses.images import conclude_image, image_count, map_literals
from lazysat.engine.eclauses.scan import park
from lazysat.engine.eclauses.worth import longest_watched
from lazysat.engine.store.arena import (
    PARKED,
    TEMPLATE,
    WATCHED,
    Header,
    allocate,
    cells_needed,
    header,
    literals,
    reason_for,
)
from lazysat.engine.store.ranges import down, inner_indices, lowest, shifted
from lazysat.engine.store.state import Search
from lazysat.native import Int32, Span, kernel


@kernel
def make_generator(s: Search, record: int, form: int) -> None:
    """Turn the arena's last record into a generator whose base is that clause."""
    head, clause = header(s, record), literals(s, record)
    head.form, head.cursor = form, down(head.range)
    for place in range(len(clause)):
        clause[place] = lowest(s, clause[place], head.cursor)
    head.range = shifted(head.range, -head.cursor)
    head.cells = cells_needed(s, head)
    s.store.arena.resize(len(s.store.arena) + head.cells)
    s.generators.all.push(record)
    if form != TEMPLATE and not s.generators.in_use:
        s.generators.in_use = True
        s.watches.instances.resize(len(s.trail.values))


@kernel
def has_ordinary_base(s: Search, head: Header) -> bool:
    """The activity search reads and reduces its learned clauses best where it always has them."""
    return head.form == PARKED and not s.is_weighted


@kernel
def watch_instances(s: Search, generator: int, first: int) -> None:
    """Have the instantiations from this index on attached at the next fixpoint."""
    start, end = inner_indices(s, header(s, generator).range)
    for index in range(max(first, start), end):
        s.watches.pending.push(reason_for(generator, index))


@kernel
def add_generator(s: Search, clause: Span[Int32], bounds: int, log_id: int, tier: int) -> int:
    generator = allocate(s, clause, bounds, log_id, tier)
    s.count.generators += 1
    s.generators.worth.made += 1
    if s.watch_all or len(clause) <= longest_watched(s):
        make_generator(s, generator, WATCHED)
        watch_instances(s, generator, 0)
    else:
        make_generator(s, generator, PARKED)
        park(s, generator, 0)
    return generator


@kernel
def add_images(s: Search, clause: Span[Int32], bounds: int, log_id: int, tier: int) -> None:
    """Each image is a generator too. It has no base, as none of it was learned."""
    for symmetry in range(image_count(s, bounds)):
        if map_literals(s, clause, symmetry):
            image_id, image_bounds = conclude_image(s, log_id, bounds, symmetry)
            generator = add_generator(s, s.derivation.image.span(), image_bounds, image_id, tier)
            header(s, generator).cursor = -1
