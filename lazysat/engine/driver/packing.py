"""The engine's packed words, as Python writes and reads them."""

from collections.abc import Iterator

import attrs
from numpy.typing import ArrayLike

from lazysat.engine.inspect import LISTED_HEAD
from lazysat.engine.store import arena, ranges
from lazysat.engine.store.trace import EVENT_HEAD
from lazysat.model.formula import Ints
from lazysat.model.generator import Event

_KINDS = "learned", "fired", "deleted"
_ORIGINS = "input", "conflict", "inprocessing", "lemma", "image", "copy"


def pack_inputs(down: ArrayLike, up: ArrayLike, symmetric: ArrayLike) -> Ints:
    return ranges.pack_ranges(down, up, 0, symmetric)


def pack_sets(rows: Ints, symmetric: ArrayLike) -> Ints:
    return ranges.pack_rows(rows, symmetric)


def pack_repeating(reach: Ints, symmetric: bool) -> Ints:
    return ranges.pack_ranges(0, ranges.UNBOUNDED, reach, symmetric)


@attrs.frozen
class Learned:
    """A learned record, with the literals of instantiation 0 of its row."""

    literals: list[int]
    form: int
    is_copy: bool
    is_pinned: bool
    symmetric: bool
    index: int  # which instantiation was learned or copied; -1 in an image
    last: int
    rows: int  # a bit for each index that it has
    id: int
    uses: int

    @property
    def is_generator(self) -> bool:
        return self.form in (arena.WATCHED, arena.PARKED, arena.WIDE)

    @property
    def parked(self) -> bool:
        return self.form == arena.PARKED


def unpack_learned(words: list[int]) -> Iterator[Learned]:
    """From what `list_learned` wrote."""
    at = 0
    while at < len(words):
        form, is_copy, tier, range_, *counts, size = words[at : at + LISTED_HEAD]
        at += LISTED_HEAD + size
        symmetric = bool(range_ & ranges.SYMMETRIC)
        kind = form, bool(is_copy), tier == arena.PINNED, symmetric
        yield Learned(words[at - size : at], *kind, *counts)


def unpack_events(words: list[int]) -> Iterator[Event]:
    """With the engine's literals, and a generator's id in its log."""
    at = 0
    while at < len(words):
        kind, log_id, index, origin, high, low, below, above, size = words[at : at + EVENT_HEAD]
        at += EVENT_HEAD + size
        event = _KINDS[kind], words[at - size : at], log_id or None, index if log_id else None
        yield Event(*event, _ORIGINS[origin], high << 31 | low, (below, above))
