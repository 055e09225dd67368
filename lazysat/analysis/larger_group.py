"""Decide whether a larger group than the known one is worth looking for, and worth a new start.

What counts is how much larger the orbits are of the literals that conflicts are about. Circuits,
for one, often have a huge group of small symmetries, which is of no use to the search.
"""

import numpy as np

from lazysat.analysis.analysis import Analysis
from lazysat.errors import ShouldStop
from lazysat.groups.choose import detected_group, subject_of
from lazysat.groups.elements import element_of, pairs_of
from lazysat.groups.orbits import class_sizes, orbits_of, refinements
from lazysat.model.arrays import Ints
from lazysat.options import Options

_MOST_LITERALS = 5_000_000  # of a formula whose whole group is looked for unasked
_MUCH_LARGER, _LARGER = 0.35, 0.6  # the mean of a literal's known orbit over its new one
_MOSTLY, _MANY_FLIPS = 0.7, 4


def with_larger_group(
    analysis: Analysis, rows: int, busy: Ints, options: Options, should_stop: ShouldStop
) -> Analysis | None:
    """Looks at so many first rows. `busy` are the users' literals of the last conflicts."""
    clauses, numbering, group = analysis.clauses, analysis.numbering, analysis.group
    size = 2 * numbering.size + 2
    busy = numbering.inner(busy[np.isin(busy, numbering.outer(np.arange(2, size))) & (busy != 0)])
    busy, known = busy if len(busy) else clauses.literals, group.orbits(size)
    if numbering.grid and numbering.grid.wrap and options.mode != "native":  # its shifts are in use
        shifts = [numbering.shift(0, 1), numbering.shift(1, 0), *group.permutations]
        known = orbits_of(pairs_of(map(element_of, shifts)), size)
    # What breaks a small group may be the heart of the formula, as a circuit's latches are.
    chosen = subject_of(clauses, group.closed if group.parts else None)
    chosen = chosen[chosen < rows]

    def is_gain(labels: Ints, *, may_be_small: bool) -> bool:
        """With a mapping, small groups were guessed."""
        ratio = np.mean(class_sizes(known, busy) / class_sizes(labels, busy))
        flipped = np.mean((labels[busy] == labels[busy ^ 1]) & (known[busy] != known[busy ^ 1]))
        is_small_gain = may_be_small and not numbering.mapping and ratio <= _LARGER
        return bool(ratio <= _MUCH_LARGER or flipped >= _MOSTLY or is_small_gain)

    if not len(chosen) or len(clauses.literals) > _MOST_LITERALS:
        return None
    bounds = refinements(clauses, chosen, size)
    if not all(is_gain(colours, may_be_small=True) for colours in bounds):
        return None
    found = detected_group(clauses, chosen, size, should_stop).taken_apart(options, should_stop)
    flips, flipped = found.parts.flips if found.parts else [], np.zeros(size, bool)
    for flip in flips if len(flips) >= _MANY_FLIPS else []:
        flipped[flip] = True
    pays = is_gain(found.orbits(size), may_be_small=found.parts is None)
    return analysis.with_group(found, options) if pays or flipped[busy].mean() >= _MOSTLY else None
