"""The engine's packed words, as Python writes and reads them."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from lazysat.engine.inspect import LISTED_HEAD
from lazysat.engine.ranges.glide import BITS, UNBOUNDED
from lazysat.engine.ranges.mapping import PLAIN, SYMMETRIC
from lazysat.engine.store import arena
from lazysat.engine.store.trace import EVENT_HEAD
from lazysat.model.arrays import Ints
from lazysat.model.generator import KINDS, Event, Generator


def pack_repeating(reach: Ints, symmetric: bool) -> Ints:
    flags = PLAIN | SYMMETRIC * symmetric
    return reach.astype(np.int64) << 2 * BITS | UNBOUNDED << BITS | flags


@attrs.frozen
class Learned:
    """A learned record, with the literals of its instantiation 0."""

    literals: list[int]
    form: int
    is_copy: bool
    tier: int
    range: int
    base: int  # how many instantiations lie below the one that was learned; -1 in an image
    count: int
    columns: int
    id: int
    uses: int

    @property
    def is_written_out(self) -> bool:
        return self.form in (arena.Form.ORDINARY, arena.Form.OF_GROUP)

    @property
    def is_generator(self) -> bool:
        return self.form not in (arena.Form.ORDINARY, arena.Form.TEMPLATE)

    def as_generator(self, number: int, uses: int, at: Callable[..., list[list[int]]]) -> Generator:
        is_image, is_parked = self.base < 0 or self.is_copy, self.form == arena.Form.PARKED
        origin = "lemma" if self.tier == arena.Tier.PINNED else "image" if is_image else "learned"
        kind = self.base if self.base >= 0 else None, bool(self.range & SYMMETRIC), is_parked
        lowest = tuple(self.literals)
        return Generator(*kind, self.columns, self.count, lowest, at, number, origin, uses)


def unpack_learned(words: list[int]) -> Iterator[Learned]:
    """From what `list_learned` wrote."""
    at = 0
    while at < len(words):
        form, is_copy, *fields, size = words[at : at + LISTED_HEAD]
        at += LISTED_HEAD + size
        yield Learned(words[at - size : at], form, bool(is_copy), *fields)


def unpack_events(words: list[int]) -> Iterator[Event]:
    """With the engine's literals, and a generator's id in its log."""
    at = 0
    while at < len(words):
        kind, log_id, index, origin, high, low, below, above, size = words[at : at + EVENT_HEAD]
        at += EVENT_HEAD + size
        event = KINDS[kind], words[at - size : at], log_id or None, index if log_id else None
        yield Event(*event, arena.Origin(origin).name.lower(), high << 31 | low, (below, above))
