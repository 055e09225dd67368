"""Tell of each clause that is learned, fired or deleted, if anyone listens.

An event is its kind, its generator's id or 0, its index, its origin, the conflicts so far in two
words, the instantiations below and above it, its size, and its literals.
"""

from lazysat.engine.ranges import count, count_below, instantiate, own_index
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.store.arena import Form, Tier, header, is_copy, is_written_out, literals, words
from lazysat.engine.store.state import State
from lazysat.jit import kernel

LEARNED, FIRED, DELETED = range(3)
EVENT_HEAD = 9


@kernel
def _write(s: State, kind: int, record: int, index: int) -> None:
    head, events = header(s, record), s.trace.events
    rank, below = count_below(s.mapping, head.range, index), own_index(s.mapping, head.range)
    below = count_below(s.mapping, head.range, below) + rank
    generator = 0 if head.form == Form.ORDINARY or is_copy(head) else head.id
    events.push(kind, generator, rank, head.origin, s.count.conflicts >> 31)
    events.push(s.count.conflicts & 0x7FFFFFFF, below, count(s.mapping, head.range) - 1 - below)
    events.push(head.size)
    for literal in literals(s, record):
        events.push(instantiate(s.mapping, literal, index))


@kernel
def note(s: State, kind: int, record: int) -> None:
    """A generator is shown by its base, or else by its lowest instantiation."""
    if s.trace.is_on and header(s, record).form != Form.CONSTRAINT:
        head = header(s, record)
        _write(s, kind, record, 0 if is_written_out(head) else max(head.cursor, 0))


@kernel
def note_fired(s: State, record: int, index: int) -> None:
    if s.trace.is_on:
        _write(s, FIRED, record, index)


@kernel
def note_image(s: State, record: int, source: int, permutation: int) -> None:
    """Under a large group: the image of the source has fired."""
    if s.trace.is_on:
        start = len(s.trace.events)
        _write(s, FIRED, record, 0)
        s.trace.events[start + 1], s.trace.events[start + 2] = header(s, source).id, permutation


@kernel
def discard(s: State, record: int) -> None:
    """Mark a record as garbage. Its watchers must be flushed before the next propagation."""
    head = header(s, record)
    assert not head.garbage
    note(s, DELETED, record)
    head.garbage = True
    s.store.garbage += words(head)
    if head.tier != Tier.INPUT:
        s.store.live[head.range & PLAIN != 0] -= 1
