"""Bring the engine up to date with the inputs: analyse them, number them, and load them."""

from collections.abc import Callable, Iterable

import attrs
import numpy as np

from lazysat.engine.driver.lemmas import renew_lemmas
from lazysat.engine.driver.packing import pack_repeating
from lazysat.engine.weighted.templates import Templates
from lazysat.errors import StoppedError
from lazysat.mappings import structure
from lazysat.mappings.breaking import asked_for
from lazysat.mappings.choose import Symmetries, checked_names
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.counting import Counted, analyse_both
from lazysat.mappings.groups.first_decisions import plan_turns
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.structure import Analysed
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, Ints, join, only_clauses, select
from lazysat.model.horizon import Horizon
from lazysat.model.lex_leader import Breaking
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.session.counters import Counters
from lazysat.session.guard import Guard
from lazysat.session.inputs import Inputs
from lazysat.session.intake import Intake
from lazysat.session.plan import Plan, dense_glide, make_plan, needs_templates, templates_of
from lazysat.session.seeing import Trace
from lazysat.session.setup import Setup
from lazysat.session.window_schedule import WindowSchedule

_NO_CLAUSES = Formula.of([])
LEAST_WITH_RANGES = 16  # a smaller batch of later clauses is taken as non-symmetric, unread


class Loader(Intake):
    """Additions wait until `prepare`, whose first call analyses the formula as a whole.

    Each step of the loading stays queued until it is done, so a stop loses nothing.
    """

    def __init__(
        self,
        options: Options,
        inputs: Inputs,
        log: Log | None,
        *,
        whole: bool,
        deferring: bool,
        guard: Guard | None,
        trace: Trace,
    ) -> None:
        """If `deferring`, clauses that declare nothing are loaded as they come, unread.

        With another loader's `guard`, this one serves a side search.
        """
        super().__init__(options, inputs, log, trace, whole=whole)
        self.guard = guard or Guard()
        self.has_sides = guard is None  # other searches may take turns with this one
        self.counted: Counted | None = None
        self.broken: Breaking | None = None  # the engine has its lex-leader clauses
        self.setup = Setup()
        self.started = self.is_deferring = deferring
        self.is_provisional = False
        self.tables: list[Ints] = []  # the symmetries that each give an image
        self.repetition = 0
        self._closed = _NO_CLAUSES  # all that a clause with the symmetric bit may rest on
        self._templates: Templates | None = None
        self._moved_to: tuple[Symmetry, ...] | None = None
        self.first: Analysed | None = None
        self.schedule: WindowSchedule | None = None

    def add_repeating(self, horizon: Horizon, formula: Formula) -> None:
        def load() -> None:
            self.make_room((), formula.variables)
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
        self.counted = None
        if not self.numbering.is_plain or self.has_group or self.numbering.table:
            self._unload()
        self.inputs.horizon, self._moved_to, self.numbering.whole = horizon, symmetries, True

    def _unload(self) -> None:
        self._start_again()
        self.inputs.mark_all_waiting()
        self.numbering, self.started, self.is_deferring = Numbering(None), False, False

    def end_provisional(self) -> None:
        """The first call is to analyse all that came before it, whatever `setup` has seen."""
        if self.is_provisional and self.inputs.waiting:
            self._unload()
            self.setup, self.inputs.first_batch = Setup(), 0
        self.is_provisional = False

    @property
    def is_idle(self) -> bool:
        """Whether the engine has all the input, as clauses, and searches them all."""
        busy = self._steps or self._held or self.inputs.waiting or self.inputs.horizon
        return (
            self.started
            and not self.is_provisional
            and not busy
            and not self.inputs.constraints
            and not (self.schedule and self.schedule.margin)
        )

    @property
    def repeats_all_symmetric(self) -> bool:
        """Whether only repeating clauses have the symmetric bit, under a horizon."""
        return not len(self._closed)

    def prepare(
        self, should_stop: Callable[[], bool] = lambda: False, *, holding: bool = False
    ) -> bool:
        """Bring the engine up to date and to the root. False if stopped first.

        While `holding`, a group's non-symmetric clauses stay out, so a model is none yet.
        """
        self.inputs.first_batch = self.inputs.first_batch or self.inputs.clauses
        if self.is_deferring and any(f.mapping or f.symmetries for f in self.inputs.waiting):
            self._unload()
        if self.broken and self.inputs.waiting:  # a callback's, which the group may not keep
            self._unload()
        if not self.started:
            try:
                self._start(should_stop)
            except StoppedError:
                return False
        if self.schedule is not None:
            self.schedule.leave()
        self.make_room()
        if not holding or self.engine.effort[0] >= self.holds_until:
            self._steps += self._held
            self._held, self.holds_until = [], 0
        if self.inputs.waiting:
            formula = join(self.inputs.waiting)
            clauses = only_clauses(formula)
            self._queue_unsymmetric(clauses, read_ranges=len(formula) >= LEAST_WITH_RANGES)
            self.inputs.mark_loaded(formula)
        if self._constraints_loaded < len(self.inputs.constraints):
            self._queue_constraints()
        if self._moved_to is not None:
            self.engine.set_permutations(None)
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

    def number_new_variables(self) -> None:
        """Those that small calls have made."""
        if self.started and (first := self.numbering.size + 1) <= self.engine.size:
            self.numbering.admit((), self.engine.size)
            self.engine.set_steps(first, self.numbering.steps(first))

    def analyse(
        self, formula: Formula, should_stop: Callable[[], bool]
    ) -> tuple[structure.Structure, Counted | None]:
        whole, (options, unused), counted = (
            self.numbering.whole,
            dense_glide(formula, self.options),
            None,
        )
        if self.has_sides and not whole:
            found, counted = analyse_both(formula, options, should_stop)
        else:
            options = attrs.evolve(options, symmetry="none") if options.break_symmetry else options
            found = structure.analyse(only_clauses(formula), options, should_stop, whole=whole)
        return attrs.evolve(found, unused=unused or found.unused), counted

    def _start(self, should_stop: Callable[[], bool]) -> None:
        formula, options, broken = join(self.inputs.waiting), self.options, None
        found, counted = self.guard.at_rest(self.analyse, formula, should_stop)
        if options.break_symmetry:
            broken = self.guard.at_rest(asked_for, self.inputs.whole(), options, should_stop)
        self._begin_with(formula, found, broken)
        self.counted = counted

    def start_with(
        self, formula: Formula, found: structure.Structure, broken: Breaking | None = None
    ) -> None:
        """Start again, from an analysis of all the clauses."""
        self._unload()
        self.setup = Setup()
        self._begin_with(formula, found, broken)

    def _begin_with(
        self, formula: Formula, found: structure.Structure, broken: Breaking | None
    ) -> None:
        self.broken = broken if broken and broken.pairs else None
        breaking = self.broken.clauses() if self.broken else _NO_CLAUSES
        self.numbering, self.started = found.numbering, True
        self.setup.mapping = str(self.numbering.mapping or "none")
        self.setup.unused_mapping = str(found.unused) if found.unused else None
        self.setup.detected, self.setup.breaking_clauses = found.detected, len(breaking)
        self.inputs.mark_loaded(formula)
        first = formula if self.keeps_constraints else only_clauses(formula)
        self._install(first, found.clauses, found.symmetries, breaking)

    def _start_again(self) -> None:
        if self.log is not None:
            self.log.start_again()
        self.first_number += self.engine.last_id
        self.engine, self.plan, self.schedule = self.engine.successor(), None, None
        self._steps.clear()
        self.counters, self._constraints_loaded = Counters(), 0
        self._held, self.holds_until, self._closed = [], 0, _NO_CLAUSES
        if self.phases:
            self.set_phases(list(self.phases.values()))

    def adopt(self, clauses: ClauseSet, symmetries: Symmetries) -> None:
        """Start again with a larger group, since every symmetric bit was for the old one."""
        assert self.first is not None
        self._start_again()
        non_symmetric = self.inputs.loaded_after(len(self.first.formula))
        self._install(self.first.formula, clauses, symmetries, non_symmetric)

    def _install(
        self, first: Formula, clauses: ClauseSet, symmetries: Symmetries, non_symmetric: Formula
    ) -> None:
        options, numbering = self.options, self.numbering
        self.make_room()
        closed = symmetries.closed & (options.mode != "native")
        ranges = structure.ranges_in(clauses, numbering, closed)
        self._templates = templates_of(clauses, ranges, options, numbering, self.inputs.variables)
        self.plan = plan = make_plan(options, numbering, self.inputs, symmetries, self._templates)
        self.engine.set_mapping(self.is_moving, numbering.scales, numbering.activation)
        if self.is_moving and numbering.table is not None:
            self.engine.set_table(numbering.table)
        self.setup.repeating_share = ranges.share()
        self.first, self._constraints_loaded = Analysed(first, symmetries), len(first.atmost)
        self.is_deferring, self.repetition = False, structure.repetition(ranges, symmetries)
        self._use_symmetries(plan, symmetries)
        if not plan.no_turns and symmetries.parts is not None:
            has_non_symmetric = not symmetries.closed.all()
            self.engine.set_turns(
                plan_turns(
                    symmetries.parts, clauses, options.seed, has_non_symmetric=has_non_symmetric
                )
            )
        if closed.any() and numbering.glides and plan.no_group:
            # An image rests on the whole closed subset, and not just on the rows with the bit.
            literals, offsets = select(clauses.literals, clauses.offsets, np.flatnonzero(closed))
            self._closed = Formula(numbering.outer(literals), offsets, first.variables)
        self._queue(clauses, ranges, ~symmetries.closed & self.has_group & options.group_search)
        for formula in (self.inputs.non_symmetric, non_symmetric):
            if formula:
                self._queue_unsymmetric(only_clauses(formula), read_ranges=False)
        self._use_search(plan, self._templates)

    def _use_symmetries(self, plan: Plan, symmetries: Symmetries) -> None:
        if not (plan.no_images and plan.no_group):
            self.setup.note(symmetries, takes_images=not plan.no_images)
        self.tables = symmetries.tables if plan.no_group and not plan.no_images else []
        if self.tables:
            self.engine.set_permutations(symmetries.each_element(self.numbering))
        elif not plan.no_images:
            permutations = symmetries.permutations(
                self.options, self.numbering, moving=self.is_moving
            )
            self.engine.set_permutations(permutations, is_large=True)

    def _use_search(self, plan: Plan, templates: Templates | None) -> None:
        engine, numbering, variables = self.engine, self.numbering, self.inputs.variables
        self.setup.search, was_weighted = plan.search, engine.is_weighted
        engine.configure(plan.kind)
        if plan.no_elimination:
            engine.bar_elimination()
        if templates is not None or engine.centre_bias or was_weighted:
            engine.set_bias(np.exp(-engine.centre_bias * numbering.centre_distances(variables)))
        if engine.is_weighted and templates is not None:
            engine.set_templates(templates, numbering.stride)
        before, self.schedule = self.schedule, None
        if not plan.no_windows and templates is not None:
            self.schedule = WindowSchedule(
                engine, self.options, numbering, variables, templates, self.tables
            )
            if before is not None:
                self.schedule.reached = before.reached
                self.schedule.enter(0)

    def _follow_horizon(self, horizon: Horizon, named: tuple[Symmetry, ...]) -> None:
        """A symmetry now holds only if it maps all that may carry the bit onto itself."""
        self.engine.extend(horizon.frames)
        self.setup.symmetries, self.setup.group, self.tables = 0, None, []
        symmetries = templates = None
        if named and self.options.mode != "native" and self.options.symmetry != "none":
            clauses = structure.clause_set(join([self._closed, horizon.unrolled()]), self.numbering)
            symmetries = checked_names(clauses, self.numbering, self.inputs.variables, named, 1)
        if needs_templates(self.options, self.inputs.variables) and self._templates is not None:
            counts = horizon.counts()
            within = np.flatnonzero(counts)
            literals, offsets = select(horizon.clauses.literals, horizon.clauses.offsets, within)
            repeating = Templates(self.numbering.inner(literals), offsets, counts[within])
            templates = self._templates.joined(repeating)
        self.plan = make_plan(self.options, self.numbering, self.inputs, symmetries, templates)
        if symmetries is not None:
            self._use_symmetries(self.plan, symmetries)
        renew_lemmas(self.engine)
        self._use_search(self.plan, templates)
