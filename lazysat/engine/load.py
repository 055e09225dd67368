"""Take in input clauses, or take back eliminated ones. Both happen at the root."""

from lazysat.engine.generators.admit import admit, make_candidates, store_given
from lazysat.engine.generators.constraints import add_constraint
from lazysat.engine.generators.form import make_generator
from lazysat.engine.generators.horizon import admit_instances
from lazysat.engine.generators.wide import is_wide, list_occurrences
from lazysat.engine.ranges import is_repeating, own_index
from lazysat.engine.store.arena import Form, Tier, allocate, header
from lazysat.engine.store.state import State
from lazysat.jit import Int32, Span, entry, kernel


@kernel
def restore_all(s: State) -> None:
    """Bring back every clause that elimination took away."""
    stack, clause = s.elimination.retired, s.derivation.literals
    while len(stack):
        size, range_, log_id, origin = stack.pop(), stack.pop(), stack.pop(), stack.pop()
        stack.pop()
        clause.clear()
        for _ in range(size):
            clause.push(stack.pop())
        record = allocate(s, clause.span(), range_, log_id, Tier.INPUT)
        header(s, record).origin = origin
        admit(s, record, 0)
    s.elimination.gone.set_zeros(len(s.order.occurs))


@kernel
def _admit_wide(s: State, clause: Span[Int32], range_: int) -> None:
    """The lowest instantiation stands for all. Elimination would not see it."""
    make_candidates(s, clause)
    if not own_index(s.mapping, range_):
        s.elimination.barred = True
        if len(s.elimination.retired):
            restore_all(s)
        record = store_given(s, clause, range_)
        make_generator(s, record, Form.WIDE)
        list_occurrences(s, record)
        s.trail.wide_head = 0


@entry
def load(
    s: State,
    flat: Span[Int32],
    offsets: Span[int],
    ranges: Span[int],
    bounds: Span[int],
    weights: Span[int],
) -> None:
    """Add clauses that repeat no variable. One whose range has a reach is a repeating clause.

    With `bounds`, one whose bound is not 0 is a constraint. `weights` is empty, or has one for
    each literal.
    """
    for number in range(len(ranges)):
        clause = flat.part(offsets[number], offsets[number + 1] - offsets[number])
        range_ = ranges[number]
        if s.refuted:
            return
        if len(bounds) and bounds[number]:
            own = weights.part(offsets[number], len(clause)) if len(weights) else weights
            add_constraint(s, clause, own, bounds[number], range_)
            continue
        if not is_repeating(s.mapping, range_) and is_wide(s, clause, range_):
            _admit_wide(s, clause, range_)
            continue
        record = store_given(s, clause, range_)
        if is_repeating(s.mapping, range_):
            shared = s.is_lazy and s.mapping.moving and len(clause) >= s.options.shared_size
            make_generator(s, record, Form.WATCHED if shared else Form.TEMPLATE)
            admit_instances(s, record, 0)
        else:
            admit(s, record, 0)


restore = entry(restore_all)
