"""Keep a learned clause. Lazy mode stores it once, with its range, and watches or parks it."""

from lazysat.engine.generators.derive import conclude
from lazysat.engine.generators.eager import gather
from lazysat.engine.generators.form import make_generator
from lazysat.engine.generators.images import conclude_image, image_count, map_literals
from lazysat.engine.generators.rows import put_seldom_false_first
from lazysat.engine.generators.scan import park
from lazysat.engine.generators.wide import is_wide, list_occurrences
from lazysat.engine.generators.worth import count_made, is_admitted, is_too_long, rarity
from lazysat.engine.ranges import moves, next_index, own_index
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.arena import (
    MAX_LBD,
    Form,
    Header,
    Origin,
    allocate,
    header,
    is_written_out,
    literals,
    tier_for,
)
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import LEARNED, note
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import nanoseconds

_LONGEST_WIDE = 10  # a wide one is read at each false literal, so a longer one is parked


@kernel
def _is_to_be_wide(s: State, clause: Span[Int32], range_: int) -> bool:
    return not s.watch_all and len(clause) <= _LONGEST_WIDE and is_wide(s, clause, range_)


@kernel
def _is_kept(s: State, clause: Span[Int32], range_: int) -> bool:
    """As a generator. No scan measures a wide one."""
    if _is_to_be_wide(s, clause, range_):
        return not is_too_long(s, len(clause))
    return is_admitted(s, len(clause))


@kernel
def has_ordinary_base(s: State, head: Header) -> bool:
    """The activity search reads and reduces its learned clauses best where it always has them."""
    return head.form in (Form.PARKED, Form.WIDE) and not s.is_weighted


@kernel
def watch_instances(s: State, generator: int, first: int) -> None:
    """Have the instantiations from this index on attached at the next fixpoint."""
    range_ = header(s, generator).range
    index = next_index(s.mapping, range_, first)
    while index >= 0:
        s.watches.pending.push(reason_for(generator, index))
        index = next_index(s.mapping, range_, index + 1)


@kernel
def add_generator(s: State, clause: Span[Int32], range_: int, log_id: int, tier: int) -> int:
    generator = allocate(s, clause, range_, log_id, tier)
    s.count.generators += 1
    if _is_to_be_wide(s, clause, range_):
        make_generator(s, generator, Form.WIDE)
        list_occurrences(s, generator)
    elif s.watch_all or len(clause) <= s.options.watch_size:
        make_generator(s, generator, Form.WATCHED)
        watch_instances(s, generator, 0)
    else:
        make_generator(s, generator, Form.PARKED)
        put_seldom_false_first(s, literals(s, generator))
        park(s, generator, rarity(s, len(clause)))
        count_made(s, len(clause), range_)
    return generator


@kernel
def add_images(s: State, clause: Span[Int32], range_: int, log_id: int, tier: int) -> None:
    """Each image is a generator too. It has no base, as none of it was learned."""
    for symmetry in range(image_count(s, range_)):
        if map_literals(s, clause, symmetry):
            image_id, own_range = conclude_image(s, log_id, range_, symmetry)
            generator = add_generator(s, s.derivation.image.span(), own_range, image_id, tier)
            header(s, generator).cursor, header(s, generator).origin = -1, Origin.IMAGE
            note(s, LEARNED, generator)


@kernel
def _join_group(s: State, record: int) -> None:
    """Under a large group, every symmetric clause is a generator as it stands."""
    head = header(s, record)
    if s.group.in_use and head.range & SYMMETRIC and head.size:
        s.group.recent.push(record)
        s.group.finished = False
        if s.is_lazy and head.form == Form.ORDINARY:
            head.form = Form.OF_GROUP
            s.count.generators += 1


@kernel
def _count_fate(s: State, size: int, range_: int, was_admitted: bool) -> None:
    has_e_clauses = moves(s.mapping, range_) or image_count(s, range_) > 0
    if (s.group.in_use and range_ & SYMMETRIC) or (has_e_clauses and was_admitted):
        s.count.admitted += 1
    elif not has_e_clauses:
        s.count.no_range += 1
    elif is_too_long(s, size):
        s.count.too_long += 1
    else:
        s.count.not_admitted += 1


@kernel
def keep(s: State, log_id: int, lbd: int, origin: int, any_size: bool) -> int:
    """Store the derivation's clause. The caller attaches the reason that it gets."""
    clause, range_, tier = s.derivation.literals.span(), s.derivation.range, tier_for(s, lbd)
    lazy = s.is_lazy and (any_size or _is_kept(s, clause, range_))
    start = nanoseconds() if lazy else 0
    record = index = 0
    if lazy and moves(s.mapping, range_):
        record, index = add_generator(s, clause, range_, log_id, tier), own_index(s.mapping, range_)
        header(s, record).origin = origin
        note(s, LEARNED, record)
        if has_ordinary_base(s, header(s, record)) and not any_size:
            header(s, record).examined = header(s, record).shared = True  # both go by the base
            record = index = 0
    if not record:
        record, index = allocate(s, clause, range_, log_id, tier), 0
        header(s, record).origin = origin
        s.store.learned.push(record)
    _join_group(s, record)
    if not (lazy and moves(s.mapping, range_)):
        note(s, LEARNED, record)
    head = header(s, record)
    head.lbd, head.activity = min(lbd, MAX_LBD), s.store.increment * is_written_out(head)
    if lazy:
        add_images(s, clause, range_, log_id, tier)
        s.count.overhead += (nanoseconds() - start) * 1e-9
    if s.is_eager:
        gather(s, record)
    elif s.is_lazy and origin == Origin.CONFLICT:
        _count_fate(s, len(clause), range_, lazy)
    return reason_for(record, index)


@kernel
def keep_derived(s: State, lbd: int, origin: int) -> int:
    return keep(s, conclude(s, s.derivation.literals.span()), lbd, origin, False)
