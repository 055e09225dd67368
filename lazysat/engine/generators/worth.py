"""Admission: generators of a size are scanned as often as they earn, or else are not made.

They cost the work of making and scanning them. They earn when a conflict first uses an
instantiation that a scan woke, since the search would otherwise have had to learn it. That use is
priced by the work of a conflict. A size that costs more than it earns is scanned half as often,
and past the rarest scan it is refused. It then costs nothing, and so is soon tried again.
"""

from lazysat.engine.ranges import count
from lazysat.engine.store.arena import CELL_NEW, cells, header_of
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import State, Worth
from lazysat.jit import kernel
from lazysat.jit.machine import bit_length
from lazysat.options import AUTOMATIC

_RAREST = 4  # one scan in 2**this
_FREE_USES = 4  # each class is credited with so many, so that it can begin
_CHEAP, _DEAR, _RUINOUS = 0.4, 4, 16  # work, over what it earned
_REMEMBERED = 0.25  # from one review to the next
_LINE_WAIT = 1000  # conflicts; most lines take fewer, and long generators only upset their one pass
_LONGEST_WATCHED = 12  # with `watch="all"`, where no scan measures anything


@kernel
def size_class(size: int) -> int:
    """There are two for each doubling."""
    return bit_length(size * size)


@kernel
def worth_of(s: State, size: int) -> Worth:
    s.generators.worth.resize(max(len(s.generators.worth), size_class(size) + 1))
    return s.generators.worth[size_class(size)]


@kernel
def _earned(s: State, worth: Worth) -> float:
    conflict_work = (s.work - s.generators.scan_work) / (s.count.conflicts + 1)
    return (worth.uses + _FREE_USES) * s.options.use_worth * conflict_work


@kernel
def is_too_long(s: State, size: int) -> bool:
    if s.options.generator_size == AUTOMATIC:
        return s.watch_all and size > _LONGEST_WATCHED
    return size > s.options.generator_size


@kernel
def is_admitted(s: State, size: int) -> bool:
    if s.options.generator_size != AUTOMATIC or s.watch_all or size <= s.options.watch_size:
        return not is_too_long(s, size)
    if s.mapping.line and s.count.conflicts < _LINE_WAIT:
        return False
    worth = worth_of(s, size)
    return worth.rarity <= _RAREST and worth.work <= _RUINOUS * _earned(s, worth)


@kernel
def rarity(s: State, size: int) -> int:
    """A generator in use is due in one scan of 2**this."""
    return worth_of(s, size).rarity if s.options.scan_interval == AUTOMATIC else 0


@kernel
def count_made(s: State, size: int, range_: int) -> None:
    worth_of(s, size).work += 4 * size + count(s.mapping, range_) / 4


@kernel
def count_first_use(s: State, reason: int) -> None:
    head, own, index = header_of(s, reason), cells(s, record_of(reason)), index_of(reason)
    if own[index] & CELL_NEW and index != head.cursor:
        own[index] ^= CELL_NEW
        worth_of(s, head.size).uses += 1


@kernel
def share_out(s: State, work: int, tests: int) -> None:
    """A scan took that work, and only its tests were charged. Each class bears the rest alike."""
    s.generators.scan_work += work
    s.generators.shared_work += work - tests


@kernel
def review(s: State) -> None:
    charged = 1.0
    for worth in s.generators.worth:
        charged += worth.work
    for worth in s.generators.worth:
        cost = worth.work * (1 + s.generators.shared_work / charged) / (_earned(s, worth) + 1)
        step = 2 if cost > _DEAR else 1 if cost > 1 else -1 if cost < _CHEAP else 0
        worth.rarity = min(max(worth.rarity + step, 0), _RAREST + 1)
        worth.uses, worth.work = worth.uses * _REMEMBERED, worth.work * _REMEMBERED
    s.generators.shared_work *= _REMEMBERED
