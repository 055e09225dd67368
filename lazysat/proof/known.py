"""The clauses that the expansion has met, as sets of the user's literals, with their ids.

A hash only finds the candidates: two clauses are one if their literals are.
"""

from lazysat.jit import Int32, Span, Struct, kernel
from lazysat.jit.algorithms import code_of, scramble
from lazysat.jit.machine import overlay, words_in
from lazysat.proof.records import Expansion

_LOW = 0xFFFFFFFF  # a slot is 31 bits of the hash, and then the entry's place in `known`


class Entry(Struct):
    """Its literals follow it. Each id is 0 until there is such a clause."""

    id: Int32
    repeating_id: Int32  # of an input clause that has a literal twice
    size: Int32


_ENTRY_WORDS = words_in(Entry)
_entry_at = overlay(Entry)


@kernel
def entry_at(e: Expansion, place: int) -> Entry:
    return _entry_at(e.known, place)


@kernel
def literals_at(e: Expansion, place: int) -> Span[Int32]:
    return e.known.part(place + _ENTRY_WORDS, entry_at(e, place).size)


@kernel
def _is_clause(e: Expansion, place: int) -> bool:
    own, same = literals_at(e, place), 0
    if len(own) != len(e.clause):
        return False
    for literal in e.clause:
        e.marks[code_of(literal)] = 1
    for literal in own:
        same += e.marks[code_of(literal)]
    for literal in e.clause:
        e.marks[code_of(literal)] = 0
    return same == len(own)


@kernel
def _double_table(e: Expansion) -> None:
    grown = max(2 * len(e.slots), 16)
    e.old_slots.assign(e.slots.span())
    e.slots.set_zeros(grown)
    for word in e.old_slots:
        slot = word >> 32 & grown - 1
        while word and e.slots[slot]:
            slot = slot + 1 & grown - 1
        e.slots[slot] |= word


@kernel
def entry_with_hash(e: Expansion, key: int) -> int:
    if 2 * e.filled >= len(e.slots):
        _double_table(e)
    mask = len(e.slots) - 1
    slot = key & mask
    while e.slots[slot]:
        if e.slots[slot] >> 32 == key and _is_clause(e, e.slots[slot] & _LOW):
            return e.slots[slot] & _LOW
        slot = slot + 1 & mask
    place = max(len(e.known), 1)
    e.known.resize(place + _ENTRY_WORDS + len(e.clause))
    entry_at(e, place).size = len(e.clause)
    literals_at(e, place).copy_from(e.clause.span())
    e.slots[slot] = key << 32 | place
    e.filled += 1
    return place


@kernel
def entry_of_clause(e: Expansion) -> int:
    """The place of the entry for `clause`, which has no literal twice. It is made if it is new."""
    key = 0
    for literal in e.clause:
        key += scramble(literal)
    return entry_with_hash(e, key & _LOW >> 1)
