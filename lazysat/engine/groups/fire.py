"""Write out an instantiation that is unit or false, and let it act."""

from lazysat.engine.generators.images import close_image
from lazysat.engine.generators.reason import range_of
from lazysat.engine.store.arena import Form, Origin, Tier, allocate, header, header_of, literals
from lazysat.engine.store.reasons import record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import LEARNED, discard, note, note_image
from lazysat.engine.store.trail import assign, backtrack, current_level, level_of, reason_of
from lazysat.jit import kernel

NOTHING, IMPLIED, UPSET = range(3)  # after the last, the trail has changed or a conflict waits


@kernel
def write_out(s: State, source: int, permutation: int, tier: int) -> int:
    """Store the derivation's `image`, after `open_image`. `source` is a reason."""
    log_id, range_ = close_image(s, header_of(s, source).id, range_of(s, source), permutation)
    record = allocate(s, s.derivation.image.span(), range_, log_id, tier)
    header(s, record).origin = Origin.IMAGE if s.is_lazy else Origin.COPY
    if s.is_lazy:
        header(s, record).form = Form.OF_GROUP
        note_image(s, record, record_of(source), permutation)
    else:
        note(s, LEARNED, record)
    s.work += 8 + len(s.derivation.image)
    return record


@kernel
def watch_from_now(s: State, record: int) -> None:
    s.store.learned.push(record)
    s.watches.pending.push(record)


@kernel
def fire(s: State, source: int, permutation: int) -> int:
    """The derivation's `image` must have no true literal, and at most one free one."""
    record = write_out(s, source, permutation, Tier.LOCAL)
    clause, level = literals(s, record), 0
    for place in range(len(clause)):
        if s.trail.values[clause[place]]:
            level = max(level, level_of(s, clause[place]))
        else:
            clause[0], clause[place] = clause[place], clause[0]
    if not level and s.options.images_of_images:  # a root literal lets go of its reason
        s.group.recent.push(record)
    if s.trail.values[clause[0]] or (not level and current_level(s)):
        watch_from_now(s, record)
        return UPSET
    outcome = UPSET if level < current_level(s) else IMPLIED
    backtrack(s, level)
    assign(s, clause[0], record)
    s.count.e_propagations += 1
    if level:
        s.group.fired.push(record)
    else:
        watch_from_now(s, record)
    return outcome


@kernel
def retire_fired(s: State) -> None:
    """An image that is no reason any more stays only if a conflict used it."""
    fired = s.group.fired
    while len(fired):
        record = fired[len(fired) - 1]
        head, literal = header(s, record), literals(s, record)[0]
        if s.trail.values[literal] > 0 and reason_of(s, literal) == record:
            break
        fired.pop()
        if head.activity and not head.garbage:
            watch_from_now(s, record)
        elif not head.garbage:
            discard(s, record)
