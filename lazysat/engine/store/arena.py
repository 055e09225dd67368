"""The arena's layout: clauses and generators as records of 32-bit words.

A record is a header, its literals and, for a generator, one cell for each instantiation. A
generator's literals are those of instantiation 0, and are never reordered.
"""

from enum import IntEnum

from lazysat.engine.ranges import end_at
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import State
from lazysat.jit import Float32, Int8, Int32, Span, Struct, kernel
from lazysat.jit.machine import overlay, prefetch, words_in

Tier = IntEnum("Tier", "INPUT PINNED CORE TIER2 LOCAL", start=0)  # a pinned one is never dropped
# An ordinary clause with one of the last two is an e-clause that is written out.
Origin = IntEnum("Origin", "INPUT CONFLICT INPROCESSING LEMMA IMAGE COPY", start=0)


class Form(IntEnum):
    """How a record propagates."""

    ORDINARY = 0  # a clause that is written out
    OF_GROUP = 1  # the same, and its images under a large group are tested
    WATCHED = 2  # a generator whose instantiations all have watchers
    PARKED = 3  # one whose instantiations get them when a scan finds them unit or false
    WIDE = 4  # one that is listed by its chains
    TEMPLATE = 5  # one that only its copies propagate
    CONSTRAINT = 6


FIRST_RECORD = 1
MAX_LBD = 127

# A cell is 0 while its instantiation has no watchers, and else the XOR of the two watched
# literals. One more bit says that it was used lately, and one that no conflict has used it yet.
CELL_USED, CELL_NEW = 1 << 30, 1 << 29
CELL_WATCHES = CELL_NEW - 1


class Header(Struct):
    range: int
    id: Int32  # in the derivation log; it numbers a generator even if none is written
    activity: Float32  # a generator has none, and counts its uses here
    used: Int32  # the conflict count at its last use, modulo 2**31
    cells: Int32  # an ordinary clause has none, and counts its uses here
    lbd: Int8
    tier: Int8
    form: Int8
    garbage: bool
    locked: bool
    examined: bool  # by vivification, or for an input clause as a subsumer
    shared: bool  # other solvers have it
    origin: Int8
    cursor: Int32  # where the search for a watch goes on; a generator's base index, or -1
    size: Int32


HEADER_WORDS = words_in(Header)
_header_at = overlay(Header)


@kernel
def header(s: State, record: int) -> Header:
    return _header_at(s.store.arena, record)


@kernel
def header_of(s: State, reason: int) -> Header:
    return header(s, record_of(reason))


@kernel
def literals(s: State, record: int) -> Span[Int32]:
    return s.store.arena.part(record + HEADER_WORDS, header(s, record).size)


@kernel
def prefetch_record(s: State, record: int) -> None:
    """Its size, and with luck its first literals."""
    prefetch(s.store.arena, record + HEADER_WORDS - 1)


@kernel
def is_written_out(head: Header) -> bool:
    return head.form <= Form.OF_GROUP


@kernel
def has_cells(head: Header) -> bool:
    return Form.WATCHED <= head.form <= Form.PARKED


@kernel
def is_copy(head: Header) -> bool:
    return is_written_out(head) and head.origin >= Origin.IMAGE


@kernel
def cell_count(head: Header) -> int:
    return head.cells if has_cells(head) else 0


@kernel
def cells(s: State, record: int) -> Span[Int32]:
    head = header(s, record)
    return s.store.arena.part(record + HEADER_WORDS + head.size, cell_count(head))


@kernel
def uses(head: Header) -> int:
    """By conflict analysis."""
    return head.cells if is_written_out(head) else int(head.activity)


@kernel
def words(head: Header) -> int:
    return HEADER_WORDS + head.size + cell_count(head)


@kernel
def live_records(s: State) -> Span[Int32]:
    """All that are no garbage. The list holds until the next one is made, or a compaction."""
    found, record = s.store.spare, FIRST_RECORD
    found.clear()
    while record < len(s.store.arena):
        if not header(s, record).garbage:
            found.push(record)
        record += words(header(s, record))
    return found.span()


@kernel
def cells_needed(s: State, head: Header) -> int:
    return end_at(s.mapping, head.range, s.mapping.room) if has_cells(head) else 0


@kernel
def note_cell_used(s: State, reason: int) -> None:
    own = cells(s, record_of(reason))
    if len(own) and own[index_of(reason)]:
        own[index_of(reason)] |= CELL_USED


@kernel
def touch(s: State, head: Header) -> None:
    head.used = s.count.conflicts & 0x7FFFFFFF


@kernel
def idle(s: State, head: Header) -> int:
    """Conflicts since the record was last used."""
    return (s.count.conflicts - head.used) & 0x7FFFFFFF


@kernel
def allocate(s: State, source: Span[Int32], range_: int, log_id: int, tier: int) -> int:
    """Append an ordinary record. `source` must lie outside the arena, which may move."""
    record = len(s.store.arena)
    s.store.arena.resize(record + HEADER_WORDS + len(source))
    head = header(s, record)
    head.size, head.range, head.id, head.tier = len(source), range_, log_id, tier
    head.cursor, head.lbd = 2, min(len(source), MAX_LBD)
    touch(s, head)
    literals(s, record).copy_from(source)
    if tier != Tier.INPUT:
        head.origin = Origin.CONFLICT
        s.store.live[range_ & PLAIN != 0] += 1
        s.store.total[range_ & PLAIN != 0] += 1
    return record


@kernel
def tier_for(s: State, lbd: int) -> int:
    if lbd <= s.options.core_lbd:
        return Tier.CORE
    return Tier.TIER2 if lbd <= s.options.tier2_lbd else Tier.LOCAL
