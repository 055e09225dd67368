"""The Python side of the engine: it owns the state and calls the entry points, in slices."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine import arena, inspect, load, ranges
from lazysat.engine.search import search
from lazysat.engine.state import Search
from lazysat.formula import Bools, Ints
from lazysat.native import span
from lazysat.options import Options
from lazysat.statistics import Statistics

NO_LIMIT = 2**62
_TIERS = {"core": arena.CORE, "tier2": arena.TIER2, "local": arena.LOCAL}


def pack_ranges(down: ArrayLike, up: ArrayLike, reach: ArrayLike, symmetric: ArrayLike) -> Ints:
    packed = np.asarray(symmetric, np.int64) * ranges.SYMMETRIC | ranges.PLAIN
    for place, field in enumerate((down, up, reach)):
        packed = packed | np.asarray(field, np.int64) << place * ranges.BITS
    return packed


@attrs.frozen
class Learned:
    """A learned record, with the literals of instantiation 0 of its row."""

    literals: list[int]
    form: int
    is_copy: bool
    symmetric: bool
    index: int  # which instantiation was learned or copied; -1 in an image
    last: int


class Engine:
    def __init__(self, options: Options) -> None:
        self.state = s = Search()
        self._random = np.random.default_rng(options.seed) if options.seed else None
        for field in attrs.fields(Options):
            if field.type in (int, float, bool):
                setattr(s.options, field.name, getattr(options, field.name))
        s.is_lazy, s.is_eager = options.mode == "lazy", options.mode == "eager"
        s.watch_all = options.watch == "all"
        s.eager.tier = _TIERS[options.e_tier]
        s.order.increment = s.store.increment = 1.0
        for counts in (s.store.live, s.store.live_sum, s.store.total):
            counts.assign([0, 0])
        s.schedule.restart = options.restart_interval
        s.schedule.reduce = min(options.reduce_interval, options.weighted_life)
        self._slice_work = options.slice_work
        load.reset(s, 0)

    @property
    def size(self) -> int:
        """The highest variable."""
        return len(self.state.order.bias) - 1

    def reset(self, steps: ArrayLike = ()) -> None:
        """Go back to the root, and add a variable for each of these steps."""
        s, first, count = self.state, self.size + 1, np.size(steps)
        load.reset(s, self.size + count)
        s.mapping.steps.array[first:] = steps
        s.order.bias.array[first:] = 1
        if self._random is not None:
            s.order.scores.array[first:] = self._random.random(count) * 1e-6

    def set_bias(self, bias: Any) -> None:
        if self._random is not None:
            bias = bias * (1 + 0.02 * self._random.random(len(bias)))
        self.state.order.bias.array[: len(bias)] = bias

    def set_symmetries(self, tables: list[Ints], directions: list[int]) -> None:
        mapping = self.state.mapping
        mapping.first_symmetry += len(mapping.directions)
        mapping.directions.clear()
        mapping.symmetries.assign(tables)
        mapping.directions.assign(directions)

    def set_phases(self, literals: Ints) -> None:
        self.state.order.phases.array[literals >> 1] = ~literals & 1

    def load(self, literals: Ints, offsets: Ints, packed: Ints) -> None:
        flat, bounds = span(literals, np.int32), span(packed, np.int64)
        load.load(self.state, flat, span(offsets, np.int64), bounds)

    def extend(self, horizon: int) -> None:
        load.extend(self.state, horizon)

    def begin(self, assumptions: Ints, conflicts: int | None, propagations: int | None) -> None:
        s = self.state
        s.assumptions.assign(assumptions)
        for name, allowed in (("conflicts", conflicts), ("propagations", propagations)):
            limit = NO_LIMIT if allowed is None else getattr(s.count, name) + allowed
            setattr(s.budget, name, min(limit, NO_LIMIT))

    def has_budget(self) -> bool:
        budget, count = self.state.budget, self.state.count
        return count.conflicts < budget.conflicts and count.propagations < budget.propagations

    def search_slice(self) -> int:
        self.state.budget.work = self.state.work + self._slice_work
        return search(self.state)

    def probe(self, assumptions: Ints) -> tuple[bool, Ints]:
        """Whether propagating them meets no conflict, and the literals set above the root."""
        trail = self.state.trail
        consistent = inspect.probe(self.state, span(assumptions, np.int32))
        start = trail.levels[0] if len(trail.levels) else len(trail.literals)
        return consistent, trail.literals.array[start:].copy()

    def values(self) -> Bools:
        """By variable: its value, or its phase if it has none."""
        values = self.state.trail.values.array[::2]
        return np.where(values, values, self.state.order.phases.array) > 0

    def learned(self) -> Iterator[Learned]:
        inspect.list_learned(self.state)
        words, at = self.state.scratch.array.tolist(), 0
        while at < len(words):
            form, is_copy, bounds, index, last, size = words[at : at + inspect.LISTED_HEAD]
            at += inspect.LISTED_HEAD + size
            symmetric = bool(bounds & ranges.SYMMETRIC)
            yield Learned(words[at - size : at], form, bool(is_copy), symmetric, index, last)

    def statistics(self) -> Statistics:
        s = self.state
        counts = Statistics(**{f.name: getattr(s.count, f.name) for f in attrs.fields(Statistics)})
        counts.active_e, counts.active_c = (
            s.store.live_sum[kind] / max(counts.conflicts * s.store.total[kind], 1)
            for kind in (0, 1)
        )
        return counts
