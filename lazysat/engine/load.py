"""Take in input clauses, or take back eliminated ones. Both happen at the root."""

from lazysat.engine.generators.admit import admit, store_given
from lazysat.engine.generators.constraints import add_constraint
from lazysat.engine.generators.horizon import admit_instances
from lazysat.engine.generators.make import make_generator
from lazysat.engine.store.arena import (
    INPUT,
    TEMPLATE,
    WATCHED,
    allocate,
)
from lazysat.engine.store.ranges import reach
from lazysat.engine.store.state import Search
from lazysat.jit import Int32, Span, entry, kernel


@entry
def load(
    s: Search, flat: Span[Int32], offsets: Span[int], ranges: Span[int], bounds: Span[Int32]
) -> None:
    """Add clauses that repeat no variable. One whose range has a reach is a repeating clause.

    With `bounds`, a row whose bound is not 0 is a constraint.
    """
    for number in range(len(ranges)):
        clause = flat.part(offsets[number], offsets[number + 1] - offsets[number])
        range_ = ranges[number]
        if s.refuted:
            return
        if len(bounds) and bounds[number]:
            add_constraint(s, clause, bounds[number], range_)
            continue
        record = store_given(s, clause, range_)
        if reach(range_):
            shared = s.is_lazy and s.mapping.moving and len(clause) >= s.options.shared_size
            make_generator(s, record, WATCHED if shared else TEMPLATE)
            admit_instances(s, record, 0)
        else:
            admit(s, record, 0)


@kernel
def restore_all(s: Search) -> None:
    """Bring back every clause that elimination took away."""
    stack, clause = s.elimination.retired, s.derivation.literals
    while len(stack):
        size, range_, log_id = stack.pop(), stack.pop(), stack.pop()
        stack.pop()
        clause.clear()
        for _ in range(size):
            clause.push(stack.pop())
        admit(s, allocate(s, clause.span(), range_, log_id, INPUT), 0)
    s.elimination.gone.clear()
    s.elimination.gone.resize(len(s.order.occurs))


@entry
def restore(s: Search) -> None:
    restore_all(s)
