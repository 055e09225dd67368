"""An engine, its numbering, and the queue of steps that give it clauses and constraints."""

import collections
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine.driver.engine import Engine
from lazysat.mappings import structure
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Bools, Formula, Ints, all_literals
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.session.batch import packed
from lazysat.session.counters import Counters
from lazysat.session.inputs import Inputs
from lazysat.session.plan import Plan
from lazysat.session.seeing import Trace


class Intake:
    def __init__(
        self, options: Options, inputs: Inputs, log: Log | None, trace: Trace, *, whole: bool
    ) -> None:
        self.options, self.inputs, self.log = options, inputs, log
        self.keeps_constraints = False  # whole, and not as counters
        self.counters, self._constraints_loaded = Counters(), 0
        self.trace, self.first_number = trace, trace.first_number()
        self.engine = Engine(options, logging=log is not None, tracing=trace.listen is not None)
        self.numbering = Numbering(None, whole=whole)
        self.plan: Plan | None = None  # until the formula has been looked at
        self._steps: collections.deque[Callable[[], object]] = collections.deque()
        self.phases: dict[int, int] = {}
        self._held: list[Callable[[], object]] = []
        self.holds_until = 0  # conflicts; until then the search sees only what is symmetric

    @property
    def is_moving(self) -> bool:
        return self.plan is not None and not self.plan.no_ranges

    @property
    def has_group(self) -> bool:
        return self.plan is not None and not self.plan.no_group

    def make_room(self, literals: ArrayLike = (), variables: int = 0) -> None:
        self.numbering.admit(literals, max(variables, self.inputs.variables))
        grown = self.numbering.size > self.engine.size
        self.engine.reset(self.numbering.steps(self.engine.size + 1) if grown else ())

    def _queue_constraints(self) -> None:
        """Frames leave no place for counters."""
        added = Formula.of([], atmost=self.inputs.constraints[self._constraints_loaded :])
        self.make_room(all_literals(added))
        if not self.keeps_constraints and not self.numbering.whole:
            clauses, left = self.counters.add(added.atmost, self.numbering)
            self.make_room()
            self._queue_rows(clauses, read_ranges=False)
            added = Formula.of([], atmost=left)
        self._queue_unsymmetric(added, read_ranges=False)
        self._constraints_loaded = len(self.inputs.constraints)

    def _queue_unsymmetric(self, formula: Formula, *, read_ranges: bool) -> None:
        self.make_room(formula.literals, formula.variables)
        self._queue_rows(structure.clause_set(formula, self.numbering), read_ranges=read_ranges)

    def _queue_rows(self, clauses: ClauseSet, *, read_ranges: bool) -> None:
        none = np.zeros(len(clauses), bool)
        ranges = Ranges(none.astype(np.int32), none.astype(np.int32), none)
        evenly_spaced = self.numbering.is_plain or self.numbering.chained
        if read_ranges and evenly_spaced and self.is_moving:
            ranges = structure.ranges_in(clauses, self.numbering, none)
        self._queue(clauses, ranges)

    def _queue(self, clauses: ClauseSet, ranges: Ranges, held: Bools | None = None) -> None:
        batch = packed(clauses, ranges, self.numbering, moving=self.is_moving)
        if held is not None and held.any():
            # What is learned without them has more images that fire, and may well suffice.
            self._held, batch = batch.only(held).steps(self.engine), batch.only(~held)
            self.holds_until = self.engine.effort[0] + 2 * self.options.turn_conflicts
        self._steps += batch.steps(self.engine)

    def set_phases(self, literals: list[int]) -> None:
        def step() -> None:
            self.make_room(literals)
            self.engine.set_phases(self.numbering.inner(literals))

        self.inputs.name(*literals)
        self.phases.update((abs(literal), literal) for literal in literals)
        self._steps.append(step)

    def flush_log(self) -> None:
        if self.log is not None:
            self.engine.drain_log(self.log.write)
        if self.trace.listen is not None and len(self.engine.state.trace.events):
            self.trace.collect(self)

    def inner(self, assumptions: list[int]) -> Ints:
        """The engine's assumptions, after the activation literal if there is one."""
        if not self.numbering.has_all(self.inputs.variables):
            self.make_room(assumptions)
        activation = np.full(self.numbering.activation, 2 * self.numbering.activation, np.int32)
        return np.concatenate([activation, self.numbering.inner(assumptions)])
