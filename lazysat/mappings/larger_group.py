"""Decide whether a larger group than the known one is worth looking for, and worth a new start.

What counts is how much larger the orbits are of the literals that conflicts are about. Circuits,
for one, often have a huge group of small symmetries, which is of no use to the search.
"""

from collections.abc import Callable

import numpy as np

from lazysat.mappings.choose import Symmetries, detected_symmetries, subject_of
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.groups.orbits import class_sizes, refinements
from lazysat.model.formula import Ints
from lazysat.options import Options

_MOST_LITERALS = 5_000_000  # of a formula whose whole group is looked for unasked
_MUCH_LARGER, _LARGER = 0.35, 0.6  # the mean of a literal's known orbit over its new one
_MOSTLY, _MANY_FLIPS = 0.7, 4


class GroupSearch:
    def __init__(
        self, clauses: ClauseSet, known: Symmetries, size: int, busy: Ints, *, has_mapping: bool
    ) -> None:
        """`busy` are literals of the last conflicts. With a mapping, small groups were guessed."""
        self._clauses, self._size = clauses, size
        # What breaks a small group may be the heart of the formula, as a circuit's latches are.
        self._chosen = subject_of(clauses, known.closed if known.parts else None)
        self._busy, self._known = busy if len(busy) else clauses.literals, known.orbits(size)
        self._sizes = class_sizes(self._known, self._busy)
        self._small_will_do = not has_mapping

    def among_the_first(self, count: int) -> "GroupSearch":
        self._chosen = self._chosen[self._chosen < count]
        return self

    def _is_gain(self, labels: Ints, *, may_be_small: bool) -> bool:
        busy, known = self._busy, self._known
        ratio = np.mean(self._sizes / class_sizes(labels, busy))
        flipped = np.mean((labels[busy] == labels[busy ^ 1]) & (known[busy] != known[busy ^ 1]))
        is_small_gain = may_be_small and self._small_will_do and ratio <= _LARGER
        return bool(ratio <= _MUCH_LARGER or flipped >= _MOSTLY or is_small_gain)

    def is_promising(self) -> bool:
        if not len(self._chosen) or len(self._clauses.literals) > _MOST_LITERALS:
            return False
        colourings = refinements(self._clauses, self._chosen, self._size)
        return all(self._is_gain(colours, may_be_small=True) for colours in colourings)

    def run(self, options: Options, should_stop: Callable[[], bool]) -> Symmetries | None:
        found = detected_symmetries(self._clauses, self._chosen, self._size, options, should_stop)
        is_gain = self._is_gain(found.orbits(self._size), may_be_small=found.parts is None)
        flips = found.parts.flips if found.parts else []
        flipped = np.zeros(self._size, bool)
        for flip in flips if len(flips) >= _MANY_FLIPS else []:
            flipped[flip] = True
        return found if is_gain or flipped[self._busy].mean() >= _MOSTLY else None
