"""Bring the engine up to date with the inputs: analyse them, number them, and load them."""

import collections
import functools
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine, pack_ranges, pack_repeating
from lazysat.mappings import structure
from lazysat.mappings.breaking import breaking_clauses
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.symmetry import images_of
from lazysat.model.declarations import Glide, Mapping, Scale, Symmetry
from lazysat.model.formula import Formula, Ints, join, offsets_of, select
from lazysat.model.horizon import Horizon
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.session import strategy
from lazysat.session.guard import Guard
from lazysat.session.inputs import Inputs
from lazysat.session.strategy import Setup

_CLAUSES_AT_ONCE = 1 << 17
_LEAST_WITH_RANGES = 16  # a smaller batch of later clauses is taken as stray, unread


class Loader:
    """Additions wait until `prepare`, whose first call analyses the formula as a whole.

    Each step of the loading stays queued until it is done, so a stop loses nothing.
    """

    def __init__(
        self, options: Options, inputs: Inputs, log: Log | None, guard: Guard, *, whole: bool
    ) -> None:
        self.options, self.inputs, self.log, self.guard = options, inputs, log, guard
        self.engine = Engine(options, logging=log is not None)
        self.numbering = Numbering(None, whole=whole)
        self.setup = Setup()
        self.started = self._moving = False
        self._steps: collections.deque[Callable[[], object]] = collections.deque()
        self._closed = Formula.of([])  # all that a clause with the symmetric bit may rest on
        self._shapes: Shapes | None = None
        self._moved_to: tuple[Symmetry, ...] | None = None
        self._symmetries: list[Ints] = []

    def add_repeating(self, horizon: Horizon, formula: Formula) -> None:
        def load() -> None:
            self._make_room((), formula.variables)
            clauses = structure.clause_set(formula, self.numbering)
            variables = np.abs(self.numbering.outer(clauses.literals))
            reach = horizon.reach(variables, clauses.offsets)
            self.engine.bar_elimination()
            symmetric = self.options.mode != "native" and self.options.symmetry != "none"
            self.engine.load(clauses.literals, clauses.offsets, pack_repeating(reach, symmetric))

        self._set_horizon(horizon, ())
        horizon.add(formula)
        self._steps.append(load)

    def move_horizon(self, horizon: Horizon, frames: int, symmetries: Iterable[Symmetry]) -> None:
        horizon.frames = frames
        self.inputs.name(frames * horizon.stride)
        self._set_horizon(horizon, tuple(symmetries))

    def _set_horizon(self, horizon: Horizon, symmetries: tuple[Symmetry, ...]) -> None:
        if not self.numbering.is_plain:  # frames need every variable in its place, so start again
            self.engine = self.engine.successor()
            self.inputs.mark_all_waiting()
            self._steps.clear()
            self.numbering, self.started = Numbering(None), False
        self.inputs.horizon, self._moved_to, self.numbering.whole = horizon, symmetries, True

    def prepare(self, should_stop: Callable[[], bool] = lambda: False) -> bool:
        """Bring the engine up to date and to the root. False if stopped first."""
        if not self.started:
            self._start()
        self._make_room()
        if self.inputs.waiting:
            formula = join(self.inputs.waiting)
            self._queue_unsymmetric(formula, read_ranges=len(formula) >= _LEAST_WITH_RANGES)
            self.inputs.mark_loaded(formula)
        if self._moved_to is not None:
            self.engine.set_symmetries([], [])
        while self._steps:
            self._steps[0]()
            self._steps.popleft()
            self.flush_log()
            if len(self._steps) > 0 and self.guard.at_rest(should_stop):
                return False
        if self.inputs.horizon and self._moved_to is not None:
            self._follow_horizon(self.inputs.horizon, self._moved_to)
            self._moved_to = None
        return True

    def _make_room(self, literals: ArrayLike = (), variables: int = 0) -> None:
        self.numbering.admit(literals, max(variables, self.inputs.variables))
        grown = self.numbering.size > self.engine.size
        self.engine.reset(self.numbering.steps(self.engine.size + 1) if grown else ())

    def _start(self) -> None:
        formula, options = join(self.inputs.waiting), self.options
        found = self.guard.at_rest(structure.analyse, formula, options, self.numbering.whole)
        breaking = None
        if options.break_symmetry:
            breaking = self.guard.at_rest(breaking_clauses, formula, self.inputs.whole(), options)
        self.numbering, ranges = found.numbering, found.ranges
        mapping = self.numbering.mapping
        self._moving = options.mode != "native" and options.gliding and mapping is not None
        self.engine.set_mapping(self._moving, isinstance(mapping, Scale), self.numbering.activation)
        self.setup.mapping, self.setup.detected = str(mapping or "none"), found.detected
        self.setup.repeating_share = ranges.share()
        self._make_room()
        self._use_symmetries(found.symmetries)
        if found.symmetries.tables and isinstance(mapping, Glide):
            # An image rests on the whole closed subset, and not just on the rows with the bit.
            closed = np.flatnonzero(found.symmetries.closed)
            literals, offsets = select(found.clauses.literals, found.clauses.offsets, closed)
            self._closed = Formula(self.numbering.outer(literals), offsets, formula.variables)
        self._queue(found.clauses, ranges)
        if self.inputs.non_symmetric:
            self._queue_unsymmetric(self.inputs.non_symmetric, read_ranges=False)
        if breaking is not None:
            self.setup.breaking_clauses = len(breaking)
            self._queue_unsymmetric(breaking, read_ranges=False)
        if strategy.needs_shapes(options, self.inputs.variables):
            first = np.flatnonzero(
                ranges.down == 0 if isinstance(mapping, Glide) else ranges.up >= 0
            )
            counts = ranges.up[first] * isinstance(mapping, Glide) + 1
            self._shapes = Shapes(
                *select(found.clauses.literals, found.clauses.offsets, first), counts
            )
        self._choose_search(self._shapes)
        self.inputs.mark_loaded(formula)
        self.started = True

    def _choose_search(self, shapes: Shapes | None) -> None:
        self.setup.search = strategy.choose_search(
            self.engine, self.options, self.numbering, self.inputs.variables, shapes
        )

    def _use_symmetries(self, symmetries: structure.Symmetries) -> None:
        if self.log is not None:
            self.log.set_symmetries(self.engine.next_symmetry, symmetries.tables)
        self.engine.set_symmetries(symmetries.tables, symmetries.directions)
        self._symmetries, self.setup.symmetries = symmetries.given, len(symmetries.tables)
        self.setup.symmetric_share = float(symmetries.closed.sum() / max(len(symmetries.closed), 1))

    def _queue_unsymmetric(self, formula: Formula, *, read_ranges: bool) -> None:
        self._make_room(formula.literals, formula.variables)
        clauses = structure.clause_set(formula, self.numbering)
        none = np.zeros(len(clauses), bool)
        ranges = Ranges(none.astype(np.int32), none.astype(np.int32), none)
        evenly_spaced = self.numbering.is_plain or self.numbering.chained
        if read_ranges and evenly_spaced and self._moving:
            ranges = structure.ranges_in(clauses, self.numbering, none)
        self._queue(clauses, ranges)

    def _queue(self, clauses: ClauseSet, ranges: Ranges) -> None:
        down, up, symmetric = ranges.down * self._moving, ranges.up * self._moving, ranges.symmetric
        literals, offsets = clauses.literals, clauses.offsets
        if self.numbering.activation:  # it marks the clauses that nothing maps, in the bit's stead
            marked = (down + up == 0) & ~symmetric
            literals = np.insert(literals, offsets[:-1][marked], 2 * self.numbering.activation + 1)
            offsets, symmetric = offsets_of(np.diff(offsets) + marked), symmetric | marked
        packed = pack_ranges(down, up, 0, symmetric)

        for first in range(0, len(clauses), _CLAUSES_AT_ONCE):
            last = first + _CLAUSES_AT_ONCE
            part = (literals, offsets[first : last + 1], packed[first:last])
            self._steps.append(functools.partial(self.engine.load, *part))

    def _follow_horizon(self, horizon: Horizon, named: tuple[Symmetry, ...]) -> None:
        """A symmetry now holds only if it maps all that may carry the bit onto itself."""
        self.engine.extend(horizon.frames)
        self.setup.symmetries = 0
        if named and self.options.mode != "native" and self.options.symmetry != "none":
            clauses = structure.clause_set(join([self._closed, horizon.unrolled()]), self.numbering)
            self._use_symmetries(
                structure.usable_symmetries(
                    clauses, self.numbering, self.inputs.variables, named, 1
                )
            )
        shapes = None
        if strategy.needs_shapes(self.options, self.inputs.variables) and self._shapes is not None:
            counts = horizon.counts()
            within = np.flatnonzero(counts)
            literals, offsets = select(horizon.clauses.literals, horizon.clauses.offsets, within)
            shapes = Shapes(
                np.concatenate([self._shapes.literals, self.numbering.inner(literals)]),
                np.concatenate([self._shapes.offsets, self._shapes.offsets[-1] + offsets[1:]]),
                np.concatenate([self._shapes.counts, counts[within]]),
            )
        self._choose_search(shapes)

    def set_phases(self, literals: list[int]) -> None:
        def step() -> None:
            self._make_room(literals)
            self.engine.set_phases(self.numbering.inner(literals))

        self.inputs.name(*literals)
        self._steps.append(step)

    def basis(self) -> tuple[Mapping | None, list[Symmetry]]:
        """The mapping and the symmetries that the ranges refer to."""
        images = (images_of(table, self.numbering) for table in self._symmetries)
        return self.numbering.mapping, list(map(Symmetry.from_images, images))

    def flush_log(self) -> None:
        if self.log is not None:
            self.engine.drain_log(self.log.write)

    def inner(self, assumptions: list[int]) -> Ints:
        """The engine's assumptions, after the activation literal if there is one."""
        if not self.numbering.has_all(self.inputs.variables):
            self._make_room(assumptions)
        activation = np.full(self.numbering.activation, 2 * self.numbering.activation, np.int32)
        return np.concatenate([activation, self.numbering.inner(assumptions)])
