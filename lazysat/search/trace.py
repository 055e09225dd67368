"""What the engine has derived, in the users' terms. What names a helper of ours is left out."""

import collections
import functools
import itertools
from collections.abc import Callable, Iterator

import attrs

from lazysat.engine import ranges
from lazysat.engine.driver.engine import Engine
from lazysat.engine.driver.packing import Learned
from lazysat.engine.ranges.mapping import MappingState
from lazysat.mappings.numbering import Numbering
from lazysat.model.generator import Event, Generator
from lazysat.search.counters import Counters


class Trace:
    """Events wait here until the listener can safely be called."""

    def __init__(self, listen: Callable[[Event], object]) -> None:
        self._listen, self._waiting = listen, collections.deque[Event]()
        self.searches = itertools.count(1)  # numbers those beside the ordinary one
        self._conflicts = 0  # of all the searches that it follows

    def collect(
        self, engine: Engine, numbering: Numbering, counters: Counters, first_number: int, told: int
    ) -> None:
        """`told` is how many of the engine's conflicts it has counted before."""
        others = self._conflicts - told
        self._conflicts = others + engine.effort[0]
        if not (events := engine.drain_trace()):
            return
        hidden = set(counters.helpers.tolist())
        outer = numbering.outer(range(2 * numbering.size + 2)).tolist()
        for event in events:
            if not hidden or hidden.isdisjoint(literal >> 1 for literal in event.clause):
                clause = [outer[literal] for literal in event.clause if outer[literal]]
                number = event.generator and first_number + event.generator
                own = attrs.evolve(event, clause=clause, generator=number)
                self._waiting.append(attrs.evolve(own, conflict=others + event.conflict))

    def deliver(self) -> None:
        """If the listener raises, the other events wait for the next time."""
        while self._waiting:
            self._listen(self._waiting.popleft())


def learned_by(
    engine: Engine, numbering: Numbering, counters: Counters, first_number: int
) -> Iterator[tuple[Learned, Generator]]:
    """Each learned record. A parked generator's uses include those of its ordinary base."""

    def instantiations(item: Learned, ranks: range) -> list[list[int]]:
        rows = numbering.outer(ranges.instantiations(mapping, item.range, item.literals, ranks))
        return rows[:, rows.all(axis=0)].tolist()  # without the activation literal

    mapping = MappingState()  # of its own, so that a generator does not keep the engine alive
    ranges.describe(mapping, numbering.shape)
    mapping.steps.assign(numbering.steps())
    hidden, uses = set(counters.helpers.tolist()), collections.Counter[int]()
    for item in (items := list(engine.learned())):
        uses[item.id] += item.uses
    for item in items:
        if hidden.isdisjoint(literal >> 1 for literal in item.literals):
            at = functools.partial(instantiations, item)
            yield item, item.as_generator(first_number + item.id, uses[item.id], at)
