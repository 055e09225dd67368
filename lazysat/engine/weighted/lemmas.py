"""Keep the lemmas of windows for good: as watched generators, or in eager mode as copies."""

from lazysat.engine.generators.eager import copy_instance
from lazysat.engine.generators.form import make_generator
from lazysat.engine.generators.images import conclude_image, image_count, map_literals
from lazysat.engine.generators.make import watch_instances
from lazysat.engine.ranges import end_index
from lazysat.engine.ranges.glide import UNBOUNDED, up
from lazysat.engine.store.arena import Form, Origin, Tier, allocate, header, is_copy, literals
from lazysat.engine.store.compact import compact
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import LEARNED, discard, note
from lazysat.engine.store.trail import backtrack
from lazysat.engine.weighted.window import attach_if_inside, attach_window, detach_all
from lazysat.jit import Int32, Span, entry, kernel


@kernel
def _copy_all(s: State, template: int) -> None:
    range_, log_id, clause = header(s, template).range, header(s, template).id, s.derivation.image
    clause.assign(literals(s, template))
    for index in range(end_index(s.mapping, range_)):
        record = copy_instance(s, clause.span(), range_, log_id, index)
        header(s, record).tier = Tier.PINNED
        attach_if_inside(s, record)


@kernel
def _pin(s: State, clause: Span[Int32], range_: int, log_id: int) -> int:
    lemma = allocate(s, clause, range_, log_id, Tier.PINNED)
    make_generator(s, lemma, Form.WATCHED if s.is_lazy else Form.TEMPLATE)
    header(s, lemma).origin = Origin.LEMMA
    note(s, LEARNED, lemma)
    if s.is_lazy:
        s.count.generators += 1
        watch_instances(s, lemma, 0)
    else:
        _copy_all(s, lemma)
    return lemma


@kernel
def _pin_image(s: State, range_: int, log_id: int, symmetry: int) -> int:
    """The one that `map_literals` made."""
    image_id, own_range = conclude_image(s, log_id, range_, symmetry)
    lemma = _pin(s, s.derivation.image.span(), own_range, image_id)
    header(s, lemma).cursor = -1
    return lemma


@kernel
def pin_lemma(s: State, log_id: int) -> None:
    """The derivation's clause, and its images."""
    clause, range_ = s.derivation.literals.span(), s.derivation.range
    s.generators.lemmas.push(_pin(s, clause, range_, log_id))
    for symmetry in range(image_count(s, range_)):
        if map_literals(s, clause, symmetry):
            s.generators.lemmas.push(_pin_image(s, range_, log_id, symmetry))


@entry
def pin_core(s: State) -> None:
    """Call right after a refutation under assumptions."""
    backtrack(s, 0)
    s.count.lemmas += 1
    pin_lemma(s, s.derivation.goal)


@kernel
def _mirror(s: State, range_: int) -> int:
    for symmetry in range(image_count(s, range_)):
        if s.group.directions[symmetry] < 0:
            return symmetry
    return -1


@entry
def renew_lemmas(s: State) -> None:
    """Call once the horizon has moved.

    A lemma that rests on an image stays within its old horizon. Its image under today's mirror
    lies against the new one, and the two cover the frames between.
    """
    detach_all(s)
    for record in s.generators.renewals:
        if not header(s, record).garbage:
            discard(s, record)
    for record in s.store.learned:
        head = header(s, record)
        if is_copy(head) and head.tier == Tier.PINNED and not head.garbage:
            discard(s, record)
    compact(s)
    for lemma in s.generators.lemmas:
        range_, log_id = header(s, lemma).range, header(s, lemma).id
        if not s.is_lazy:
            _copy_all(s, lemma)
        if up(range_) != UNBOUNDED and _mirror(s, range_) >= 0:
            map_literals(s, literals(s, lemma), _mirror(s, range_))
            s.generators.renewals.push(_pin_image(s, range_, log_id, _mirror(s, range_)))
    s.watches.pending.clear()
    attach_window(s)


@entry
def list_lemmas(s: State) -> None:
    """Write to `scratch` each one's instantiations, its size, and the literals of the lowest."""
    s.scratch.clear()
    for lemma in s.generators.lemmas:
        s.scratch.push(end_index(s.mapping, header(s, lemma).range), header(s, lemma).size)
        for literal in literals(s, lemma):
            s.scratch.push(literal)
