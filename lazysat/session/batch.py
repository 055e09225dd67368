"""Clauses with their ranges, as the engine takes them: in steps between which it can stop."""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from lazysat.engine.driver.engine import Engine
from lazysat.engine.driver.packing import pack_inputs, pack_sets
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Bools, Ints, offsets_of, select

_CLAUSES_AT_ONCE = 1 << 17


@attrs.frozen(eq=False)
class Batch:
    literals: Ints
    offsets: Ints
    ranges: Ints
    bounds: Ints

    def only(self, chosen: Bools) -> "Batch":
        return Batch(
            *select(self.literals, self.offsets, np.flatnonzero(chosen)),
            self.ranges[chosen],
            self.bounds[chosen],
        )

    def steps(self, engine: Engine) -> list[Callable[[], object]]:
        steps: list[Callable[[], object]] = []
        for first in range(0, len(self.ranges), _CLAUSES_AT_ONCE):
            last = first + _CLAUSES_AT_ONCE
            part = self.literals, self.offsets[first : last + 1], self.ranges[first:last]
            steps.append(functools.partial(engine.load, *part, self.bounds[first:last]))
        return steps


def packed(clauses: ClauseSet, ranges: Ranges, numbering: Numbering, *, moving: bool) -> Batch:
    activation, is_tabled = numbering.activation, moving and numbering.table is not None
    down, up, symmetric = ranges.down * moving, ranges.up * moving, ranges.symmetric
    literals, offsets = clauses.literals, clauses.offsets
    if activation:  # it marks the clauses that nothing maps, in the bit's stead
        marked = (down + up == 0) & ~symmetric & (clauses.bounds == 0)
        literals = np.insert(literals, offsets[:-1][marked], 2 * activation + 1)
        offsets, symmetric = offsets_of(np.diff(offsets) + marked), symmetric | marked
    words = pack_sets(up, symmetric) if is_tabled else pack_inputs(down, up, symmetric)
    return Batch(literals, offsets, words, clauses.bounds)
