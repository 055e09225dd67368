"""What the engine has derived, in the users' terms. What names a helper of ours is left out."""

import collections
import functools
import itertools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from lazysat.engine.driver.packing import Learned
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Ints
from lazysat.model.generator import Event, Generator
from lazysat.session.guard import Guard

if TYPE_CHECKING:
    from lazysat.session.intake import Intake

_IDS = 10**12  # of one search


class Trace:
    """One listener, for the main search and the one with whole constraints."""

    def __init__(self, listen: Callable[[Event], object] | None) -> None:
        self.listen, self._searches = listen, itertools.count()
        self._waiting: collections.deque[Event] = collections.deque()

    def first_number(self) -> int:
        """For the generators of another search."""
        return next(self._searches) * _IDS

    def collect(self, loader: "Intake") -> None:
        hidden = set(loader.counters.helpers.tolist())
        outer = loader.numbering.outer(range(2 * loader.numbering.size + 2)).tolist()
        for kind, log_id, index, literals in loader.engine.drain_trace():
            if not hidden or hidden.isdisjoint(literal >> 1 for literal in literals):
                clause = [outer[literal] for literal in literals if outer[literal]]
                place = (loader.first_number + log_id, index) if log_id else (None, None)
                self._waiting.append(Event(kind, clause, *place))

    def deliver(self, guard: Guard) -> None:
        """If the listener raises, the other events wait for the next time."""

        def tell(listen: Callable[[Event], object]) -> None:
            while self._waiting:
                listen(self._waiting.popleft())

        if self.listen is not None and self._waiting:
            guard.at_rest(tell, self.listen)


def _instantiation(item: Learned, numbering: Numbering, steps: Ints, index: int) -> list[int]:
    if item.rows > 1 and numbering.table is not None:
        row = [row for row in range(item.last + 1) if item.rows >> row & 1][index]
        return numbering.outer_list(numbering.table.images[row, item.literals].tolist())
    return numbering.outer_list(x + index * int(steps[x >> 1]) for x in item.literals)


def learned_by(loader: "Intake") -> Iterator[tuple[Learned, Generator]]:
    """Each learned record. A parked generator's uses include those of its ordinary base."""
    numbering, hidden = loader.numbering, set(loader.counters.helpers.tolist())
    steps, items, uses = (
        numbering.steps(),
        list(loader.engine.learned()),
        collections.Counter[int](),
    )
    for item in items:
        uses[item.id] += item.uses
    for item in items:
        if hidden.isdisjoint(literal >> 1 for literal in item.literals):
            is_image = item.index < 0 or item.is_copy
            yield (
                item,
                Generator(
                    item.index if item.index >= 0 else None,
                    item.symmetric,
                    item.parked,
                    item.rows.bit_count() if item.rows > 0 else item.last + 1,
                    tuple(item.literals),
                    functools.partial(_instantiation, item, numbering, steps),
                    loader.first_number + item.id,
                    "lemma" if item.is_pinned else "image" if is_image else "learned",
                    uses[item.id],
                ),
            )


def generators_of(loader: "Intake") -> Iterator[Generator]:
    """Under a large group, each symmetric clause that lazy mode has learned is one."""
    held = list(learned_by(loader))
    stored = {item.id for item, _ in held if item.is_generator}
    of_group = loader.has_group and loader.options.mode == "lazy"
    for item, generator in held:
        if item.is_generator or (of_group and item.symmetric and item.id not in stored):
            yield generator
