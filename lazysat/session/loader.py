"""Bring the engine up to date with the inputs: analyse them, number them, and load them."""

import collections
import functools
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine
from lazysat.engine.lemmas import renew_lemmas
from lazysat.engine.packing import pack_repeating
from lazysat.errors import StoppedError
from lazysat.mappings import structure
from lazysat.mappings.breaking import breaking_clauses
from lazysat.mappings.choose import Symmetries, checked_names
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.groups.stem import plan_spells
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.structure import Analysed
from lazysat.model.declarations import Glide, Scale, Symmetry
from lazysat.model.formula import Bools, Formula, Ints, join, select
from lazysat.model.horizon import Horizon
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.session import strategy
from lazysat.session.batch import packed
from lazysat.session.guard import Guard
from lazysat.session.inputs import Inputs
from lazysat.session.ladder import Ladder
from lazysat.session.strategy import Setup

_NO_CLAUSES = Formula.of([])
LEAST_WITH_RANGES = 16  # a smaller batch of later clauses is taken as stray, unread


class Loader:
    """Additions wait until `prepare`, whose first call analyses the formula as a whole.

    Each step of the loading stays queued until it is done, so a stop loses nothing.
    """

    def __init__(
        self, options: Options, inputs: Inputs, log: Log | None, *, whole: bool, deferring: bool
    ) -> None:
        """If `deferring`, clauses that declare nothing are loaded as they come, unread."""
        self.options, self.inputs, self.log, self.guard = options, inputs, log, Guard()
        self.engine = Engine(options, logging=log is not None)
        self.numbering = Numbering(None, whole=whole)
        self.setup = Setup()
        self.started = self.is_deferring = deferring
        self.is_moving = False
        self.repetition = 0
        self._steps: collections.deque[Callable[[], object]] = collections.deque()
        self._closed = _NO_CLAUSES  # all that a clause with the symmetric bit may rest on
        self._shapes: Shapes | None = None
        self._moved_to: tuple[Symmetry, ...] | None = None
        self.first: Analysed | None = None
        self._phases: dict[int, int] = {}
        self.has_group = False
        self.ladder: Ladder | None = None
        self._held: list[Callable[[], object]] = []
        self.holds_until = 0  # conflicts; until then the search sees only what is symmetric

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
        # Frames need every variable in its place, and a group holds for one horizon only.
        if not self.numbering.is_plain or self.has_group:
            self._unload()
        self.inputs.horizon, self._moved_to, self.numbering.whole = horizon, symmetries, True

    def _unload(self) -> None:
        self._start_again()
        self.inputs.mark_all_waiting()
        self.numbering, self.started, self.is_deferring = Numbering(None), False, False

    @property
    def is_idle(self) -> bool:
        """Whether the engine has every clause, and searches them all."""
        busy = self._steps or self._held or self.inputs.waiting or self.inputs.horizon
        return self.started and not busy and not (self.ladder and self.ladder.margin)

    def prepare(
        self, should_stop: Callable[[], bool] = lambda: False, *, holding: bool = False
    ) -> bool:
        """Bring the engine up to date and to the root. False if stopped first.

        While `holding`, a group's strays stay out, so a model is none yet.
        """
        self.inputs.first_batch = self.inputs.first_batch or self.inputs.clauses
        if self.is_deferring and any(f.mapping or f.symmetries for f in self.inputs.waiting):
            self._unload()
        if not self.started:
            try:
                self._start(should_stop)
            except StoppedError:
                return False
        if self.ladder is not None:
            self.ladder.leave()
        self._make_room()
        if not holding or self.engine.effort[0] >= self.holds_until:
            self._steps += self._held
            self._held, self.holds_until = [], 0
        if self.inputs.waiting:
            formula = join(self.inputs.waiting)
            self._queue_unsymmetric(formula, read_ranges=len(formula) >= LEAST_WITH_RANGES)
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

    def number_new_variables(self) -> None:
        """Those that small calls have made."""
        if self.started and (first := self.numbering.size + 1) <= self.engine.size:
            self.numbering.admit((), self.engine.size)
            self.engine.set_steps(first, self.numbering.steps(first))

    def _start(self, should_stop: Callable[[], bool]) -> None:
        formula, options = join(self.inputs.waiting), self.options
        analyse = functools.partial(structure.analyse, whole=self.numbering.whole)
        found, breaking = self.guard.at_rest(analyse, formula, options, should_stop), _NO_CLAUSES
        if options.break_symmetry:
            whole = self.inputs.whole()
            breaking = self.guard.at_rest(breaking_clauses, formula, whole, options, should_stop)
        self._begin_with(formula, found, breaking)

    def start_with(self, formula: Formula, found: structure.Structure) -> None:
        """Start again, from an analysis of all the clauses."""
        self._unload()
        self.setup = Setup()
        self._begin_with(formula, found, _NO_CLAUSES)

    def _begin_with(self, formula: Formula, found: structure.Structure, breaking: Formula) -> None:
        self.numbering, self.started = found.numbering, True
        self.setup.mapping = str(self.numbering.mapping or "none")
        self.setup.detected, self.setup.breaking_clauses = found.detected, len(breaking)
        self.inputs.mark_loaded(formula)
        self._install(formula, found.clauses, found.symmetries, breaking)

    def _start_again(self) -> None:
        if self.log is not None:
            self.log.start_again()
        self.engine, self.has_group, self.ladder = self.engine.successor(), False, None
        self._steps.clear()
        self._held, self.holds_until, self._closed = [], 0, _NO_CLAUSES
        if self._phases:
            self.set_phases(list(self._phases.values()))

    def adopt(self, clauses: ClauseSet, symmetries: Symmetries) -> None:
        """Start again with a larger group, since every symmetric bit was for the old one."""
        assert self.first is not None
        self._start_again()
        strays = self.inputs.loaded_after(len(self.first.formula))
        self._install(self.first.formula, clauses, symmetries, strays)

    def _install(
        self, first: Formula, clauses: ClauseSet, symmetries: Symmetries, strays: Formula
    ) -> None:
        options, mapping = self.options, self.numbering.mapping
        self.is_moving = options.mode != "native" and options.gliding and mapping is not None
        self.engine.set_mapping(
            self.is_moving, isinstance(mapping, Scale), self.numbering.activation
        )
        self._make_room()
        closed = symmetries.closed & (options.mode != "native")
        ranges = structure.ranges_in(clauses, self.numbering, closed)
        self.setup.repeating_share = ranges.share()
        self._shapes = strategy.shapes_of(
            clauses, ranges, options, self.numbering, self.inputs.variables
        )
        self.first = Analysed(first, symmetries)
        self.is_deferring, self.repetition = False, structure.repetition(ranges, symmetries)
        self.has_group = strategy.suits_group(symmetries, self._shapes, self.numbering, self.inputs)
        if self.has_group:
            self._use_group(clauses, symmetries)
        elif options.mode != "native":
            self._use_tables(symmetries)
        if closed.any() and isinstance(mapping, Glide) and not self.has_group:
            # An image rests on the whole closed subset, and not just on the rows with the bit.
            literals, offsets = select(clauses.literals, clauses.offsets, np.flatnonzero(closed))
            self._closed = Formula(self.numbering.outer(literals), offsets, first.variables)
        self._queue(clauses, ranges, ~symmetries.closed & self.has_group & options.group_search)
        for formula in (self.inputs.non_symmetric, strays):
            if formula:
                self._queue_unsymmetric(formula, read_ranges=False)
        self._choose_search(self._shapes)

    def _choose_search(self, shapes: Shapes | None) -> None:
        given = self.engine, self.options, self.numbering, self.inputs.variables
        self.setup.search = strategy.choose_search(*given, shapes)
        before, self.ladder = self.ladder, None
        glides = self.is_moving and isinstance(self.numbering.mapping, Glide) and not self.has_group
        if glides and self.engine.is_weighted and self.options.window_after and shapes is not None:
            self.ladder = Ladder(*given, shapes)
            if before is not None:
                self.ladder.reached = before.reached
                self.ladder.enter(0)

    def _use_tables(self, symmetries: Symmetries) -> None:
        self._note(symmetries)
        directions = symmetries.directions(self.numbering, symmetries.tables)
        self.engine.set_symmetries(symmetries.tables, directions)

    def _use_group(self, clauses: ClauseSet, symmetries: Symmetries) -> None:
        assert symmetries.parts is not None
        self._note(symmetries)
        actors = None
        if self.options.mode != "native":
            actors = symmetries.actors(self.options, self.numbering, moving=self.is_moving)
        plan = plan_spells(
            symmetries.parts, clauses, self.options.seed, has_strays=not symmetries.closed.all()
        )
        self.engine.set_group(actors, plan)

    def _note(self, symmetries: Symmetries) -> None:
        if self.log is not None:
            self.log.set_symmetries(self.engine.next_symmetry, symmetries.tables)
        self.setup.note(symmetries, takes_images=self.options.mode != "native")

    def _queue_unsymmetric(self, formula: Formula, *, read_ranges: bool) -> None:
        self._make_room(formula.literals, formula.variables)
        clauses = structure.clause_set(formula, self.numbering)
        none = np.zeros(len(clauses), bool)
        ranges = Ranges(none.astype(np.int32), none.astype(np.int32), none)
        evenly_spaced = self.numbering.is_plain or self.numbering.chained
        if read_ranges and evenly_spaced and self.is_moving:
            ranges = structure.ranges_in(clauses, self.numbering, none)
        self._queue(clauses, ranges)

    def _queue(self, clauses: ClauseSet, ranges: Ranges, held: Bools | None = None) -> None:
        batch = packed(clauses, ranges, self.numbering.activation, moving=self.is_moving)
        if held is not None and held.any():
            # What is learned without the strays has more images that fire, and may well suffice.
            self._held, batch = batch.only(held).steps(self.engine), batch.only(~held)
            self.holds_until = self.engine.effort[0] + 2 * self.options.spell_conflicts
        self._steps += batch.steps(self.engine)

    def _follow_horizon(self, horizon: Horizon, named: tuple[Symmetry, ...]) -> None:
        """A symmetry now holds only if it maps all that may carry the bit onto itself."""
        self.engine.extend(horizon.frames)
        self.setup.symmetries, self.setup.group = 0, None
        if named and self.options.mode != "native" and self.options.symmetry != "none":
            clauses = structure.clause_set(join([self._closed, horizon.unrolled()]), self.numbering)
            self._use_tables(
                checked_names(clauses, self.numbering, self.inputs.variables, named, 1)
            )
        renew_lemmas(self.engine)
        shapes = None
        if strategy.needs_shapes(self.options, self.inputs.variables) and self._shapes is not None:
            counts = horizon.counts()
            within = np.flatnonzero(counts)
            literals, offsets = select(horizon.clauses.literals, horizon.clauses.offsets, within)
            repeating = Shapes(self.numbering.inner(literals), offsets, counts[within])
            shapes = self._shapes.joined(repeating)
        self._choose_search(shapes)

    def set_phases(self, literals: list[int]) -> None:
        def step() -> None:
            self._make_room(literals)
            self.engine.set_phases(self.numbering.inner(literals))

        self.inputs.name(*literals)
        self._phases.update((abs(literal), literal) for literal in literals)
        self._steps.append(step)

    def flush_log(self) -> None:
        if self.log is not None:
            self.engine.drain_log(self.log.write)

    def inner(self, assumptions: list[int]) -> Ints:
        """The engine's assumptions, after the activation literal if there is one."""
        if not self.numbering.has_all(self.inputs.variables):
            self._make_room(assumptions)
        activation = np.full(self.numbering.activation, 2 * self.numbering.activation, np.int32)
        return np.concatenate([activation, self.numbering.inner(assumptions)])
