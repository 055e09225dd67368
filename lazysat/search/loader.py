"""Give an engine its analysis, and then all that is added to the inputs."""

import functools
from typing import Any

import numpy as np

from lazysat.analysis.analysis import UNREAD
from lazysat.analysis.dense import needs_templates, templates_of
from lazysat.engine.driver.lemmas import renew_lemmas
from lazysat.engine.driver.packing import pack_repeating
from lazysat.engine.weighted.templates import Templates
from lazysat.errors import ShouldStop, stop_if
from lazysat.groups.choose import named_group
from lazysat.groups.first_decisions import choice_of_copy, plan_turns
from lazysat.groups.group import Group
from lazysat.mappings.clause_set import clause_set
from lazysat.model.arrays import Ints, select
from lazysat.model.declarations import is_tabled
from lazysat.model.formula import Formula, join, only_clauses
from lazysat.model.horizon import Horizon
from lazysat.search.inputs import clauses_from
from lazysat.search.intake import Intake
from lazysat.search.mechanisms import Mechanisms, choose_mechanisms
from lazysat.search.windows.schedule import WindowSchedule

LEAST_WITH_RANGES = 16  # a smaller batch of later clauses is taken as non-symmetric, unread


class Loader(Intake):
    """Each step of the loading stays queued until it is done, so a stop loses nothing."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        formula = self.analysis.formula
        self.group = self.analysis.group  # a horizon brings its own
        self.images: list[Ints] = []  # the permutations that each give an image
        self.windows: WindowSchedule | None = None
        self._taken = len(formula), len(formula.atmost)  # of the inputs, as are the next
        self._moves = self._repeating = 0
        self._phases: dict[int, int] = {}
        self._first_count = self.inputs.count
        self._extra = [row for part in self.inputs.extra for row in part.atmost]  # yet to be taken
        self._closed = np.empty(0, bool)  # by row: a clause with the symmetric bit may rest on it
        self._templates: Templates | None = None
        if self.analysis is not UNREAD:
            self._install()

    @property
    def is_outgrown(self) -> bool:
        """Whether the inputs need a new search.

        Frames need every variable in its place, a group holds for one horizon only, and a later
        clause may not keep a group that was broken.
        """
        is_fixed = not self.numbering.is_plain or self.has_group or self.numbering.table
        has_grown = self.analysis.broken and self.inputs.count != self._first_count
        return bool(has_grown or (self.inputs.horizon and is_fixed))

    @property
    def uses_repetition(self) -> bool:
        """Whether a refutation may rest on more than ordinary CDCL on the input."""
        analysis = self.analysis
        has_images = self._takes_images and (analysis.group or self.inputs.horizon)
        return bool(self.is_moving or has_images or analysis.broken or analysis.recovered)

    @property
    def is_idle(self) -> bool:
        """Whether the engine has all the inputs, as clauses, and searches them all."""
        inputs, in_window = self.inputs, self.windows and self.windows.margin
        waits = self._steps or self._held or self._taken != inputs.count
        has_phases = len(inputs.phases) == 0 or inputs.phases is self._phases
        return has_phases and not (waits or inputs.horizon or inputs.constraints or in_window)

    def note_small_calls(self, clauses: int) -> None:
        """They have given the engine so many more clauses of the inputs, and made variables."""
        self._taken = self._taken[0] + clauses, self._taken[1]
        if (first := self.numbering.size + 1) <= self.engine.size:
            self.numbering.admit((), self.engine.size)
            self.engine.set_steps(first, self.numbering.steps(first))

    def load(self, should_stop: ShouldStop = lambda: False, *, hold: bool = False) -> None:
        """Bring the engine up to date and to the root. It can `hold` non-symmetric clauses back."""
        inputs, horizon = self.inputs, self.inputs.horizon
        if self.windows is not None:
            self.windows.leave()
        self.numbering.whole |= horizon is not None
        self.make_room()
        if not hold:
            self._steps += self._held
            self._held.clear()
        if self._taken != inputs.count or self._extra:
            later, self._taken = inputs.after(*self._taken), inputs.count
            if len(later):
                read_ranges = len(later) >= LEAST_WITH_RANGES
                self._queue_unsymmetric(only_clauses(later), read_ranges=read_ranges)
            if constraints := self._extra + later.atmost:
                self._queue_constraints(constraints)
                self._extra = []
        if inputs.phases and inputs.phases is not self._phases:
            self._phases, literals = inputs.phases, list(inputs.phases.values())
            self.make_room(literals)
            self._steps.append(lambda: self.engine.set_phases(self.numbering.inner(literals)))
        if horizon and self._repeating < len(horizon.clauses):
            repeating = clauses_from(horizon.clauses, self._repeating)
            self._steps.appendleft(functools.partial(self._load_repeating, horizon, repeating))
            self._repeating = len(horizon.clauses)
        if self._moves != inputs.moves:
            self.engine.set_permutations(None)
        while self._steps:
            self._steps[0]()
            self._steps.popleft()
            self.flush_log()
            if self._steps:
                stop_if(should_stop)
        if horizon and self._moves != inputs.moves:
            self._follow_horizon(horizon)
            self._moves = inputs.moves

    def _install(self) -> None:
        options, numbering, analysis = self.options, self.numbering, self.analysis
        group = analysis.group
        clauses, ranges, variables = analysis.clauses, analysis.ranges, self.inputs.variables
        self.make_room()
        self._templates = templates_of(clauses, ranges, options, numbering, variables)
        chosen = choose_mechanisms(options, numbering, self.inputs, group, self._templates)
        self.mechanisms = chosen
        if self.logging.for_check and self.uses_repetition and not self._needs_log:
            self._start_bounded_log()
        is_open = numbering.glides and chosen.kind == "general" and not options.is_split
        line = ranges.line_length(options.line_length) if is_open else 0
        self.engine.set_mapping(self.is_moving, numbering.shape, numbering.activation, line)
        self._use_group(chosen)
        if chosen.turns and group.parts is not None:
            is_mixed = not group.closed.all()
            turns = plan_turns(group.parts, clauses, options.seed, has_non_symmetric=is_mixed)
            self.engine.set_turns(turns)
        elif is_tabled(numbering.mapping):
            self.engine.state.turns.decisions.assign(choice_of_copy(clauses, numbering))
        if self.images and numbering.glides:
            # An image rests on the whole closed subset, and not just on the rows with the bit.
            self._closed = group.closed
        self._queue(clauses, ranges, ~group.closed & self.has_group & options.group_search)
        for formula in self.inputs.extra + ([analysis.broken.clauses()] if analysis.broken else []):
            self._queue_unsymmetric(only_clauses(formula), read_ranges=False)
        self._use_search(chosen, self._templates)

    def _use_group(self, chosen: Mechanisms) -> None:
        self.images = self.group.listed if not chosen.group and chosen.images else []
        if self.images:
            self.engine.set_permutations(self.group.each_listed(self.numbering))
        elif chosen.images:
            whole = self.group.whole(self.options, self.numbering, moving=self.is_moving)
            self.engine.set_permutations(whole, is_large=True)

    def _use_search(self, chosen: Mechanisms, templates: Templates | None) -> None:
        engine, numbering, variables = self.engine, self.numbering, self.inputs.variables
        was_weighted = engine.is_weighted
        engine.configure(chosen.kind)
        if not chosen.elimination:
            engine.bar_elimination()
        if templates is not None or engine.centre_bias or was_weighted:
            engine.set_bias(np.exp(-engine.centre_bias * numbering.centre_distances(variables)))
        if engine.is_weighted and templates is not None:
            engine.set_templates(templates, numbering.stride)
        before, self.windows = self.windows, None
        if chosen.windows and templates is not None:
            self.windows = WindowSchedule(
                engine, self.options, numbering, variables, templates, self.images
            )
            if before is not None:
                self.windows.reached = before.reached
                self.windows.enter(0)

    @property
    def _takes_images(self) -> bool:
        return self.options.mode != "native" and self.options.symmetry != "none"

    def _load_repeating(self, horizon: Horizon, formula: Formula) -> None:
        self.make_room((), formula.variables)
        clauses = clause_set(formula, self.numbering)
        reach = horizon.reach(np.abs(self.numbering.outer(clauses.literals)), clauses.offsets)
        self.engine.bar_elimination()
        ranges = pack_repeating(reach, self._takes_images)
        self.engine.load(clauses.literals, clauses.offsets, ranges)

    def _follow_horizon(self, horizon: Horizon) -> None:
        """A symmetry now holds only if it maps all that may carry the bit onto itself."""
        inputs, numbering, templates = self.inputs, self.numbering, None
        self.engine.extend(horizon.frames)
        self.group = Group()
        if inputs.symmetries and self._takes_images:
            first = self.analysis.clauses
            literals, offsets = select(first.literals, first.offsets, np.flatnonzero(self._closed))
            closed = Formula(numbering.outer(literals), offsets, inputs.variables)
            clauses = clause_set(join([closed, horizon.unrolled()]), numbering)
            self.group = named_group(clauses, numbering, inputs.variables, inputs.symmetries, 1)
        if needs_templates(self.options, inputs.variables) and self._templates is not None:
            counts = horizon.counts()
            within = np.flatnonzero(counts)
            literals, offsets = select(horizon.clauses.literals, horizon.clauses.offsets, within)
            repeating = Templates(numbering.inner(literals), offsets, counts[within])
            templates = self._templates.joined(repeating)
        self.mechanisms = choose_mechanisms(self.options, numbering, inputs, self.group, templates)
        self._use_group(self.mechanisms)
        renew_lemmas(self.engine)
        self._use_search(self.mechanisms, templates)
