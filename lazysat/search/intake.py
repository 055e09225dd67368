"""An engine, its numbering, and the queue of steps that give it clauses and constraints."""

import collections
import functools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from lazysat.analysis.analysis import Analysis
from lazysat.engine.driver.engine import Engine
from lazysat.errors import LazysatError
from lazysat.mappings.clause_set import ClauseSet, clause_set
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.map_table import ranges_in
from lazysat.model.arrays import Bools, Ints, offsets_of, select
from lazysat.model.formula import Formula, with_constraints
from lazysat.model.weights import AtMost
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.proof.wanted import NO_LOGGING, Logging
from lazysat.search.counters import Counters
from lazysat.search.inputs import Inputs
from lazysat.search.mechanisms import Mechanisms
from lazysat.search.trace import Trace

Step = Callable[[], object]  # of the loading, which can stop between two of them
_CLAUSES_AT_ONCE = 1 << 17


class Intake:
    def __init__(
        self,
        inputs: Inputs,
        analysis: Analysis,
        options: Options,
        logging: Logging = NO_LOGGING,
        trace: Trace | None = None,
        *,
        first_number: int = 0,
        long_counters: bool = False,
    ) -> None:
        """The inputs begin with the analysed formula.

        Generators are numbered from `first_number`. With `long_counters`, as stored cubes may need,
        a long constraint gets a counter too.
        """
        self.inputs, self.analysis, self.options = inputs, analysis, options
        self._trace, self._told, self.first_number = trace, 0, first_number
        self.engine = Engine(options, tracing=trace is not None)
        self.logging = logging
        self.log: Log | None = None
        self.no_log = "it kept no log"  # why not, if it has none
        if self._needs_log:
            self.log = Log(logging.folder)
            self.engine.start_log(may_give_up=False)
        self.numbering = analysis.numbering.copy()
        self.counters = Counters(however_long=long_counters)
        self.mechanisms: Mechanisms | None = None  # if nothing is known of the formula
        self._steps = collections.deque[Step]()
        self._held = collections.deque[Step]()  # non-symmetric clauses, which come late

    def close(self) -> None:
        if self.log is not None:
            self.log.close()

    @property
    def _needs_log(self) -> bool:
        return self.logging.always or self.options.check

    def _start_bounded_log(self) -> None:
        try:
            self.log = Log(self.logging.folder, self.options.log_limit)
            self.engine.start_log(may_give_up=True)
        except LazysatError as error:
            self.give_up_log(str(error))

    def give_up_log(self, cause: str) -> None:
        self.close()
        self.engine.end_log()
        self.log, self.no_log = None, cause

    @property
    def is_moving(self) -> bool:
        return self.mechanisms is not None and self.mechanisms.ranges

    @property
    def has_group(self) -> bool:
        return self.mechanisms is not None and self.mechanisms.group

    def make_room(self, literals: ArrayLike = (), variables: int = 0) -> None:
        self.numbering.admit(literals, max(variables, self.inputs.variables))
        grown = self.numbering.size > self.engine.size
        self.engine.reset(self.numbering.steps(self.engine.size + 1) if grown else ())

    def _queue_constraints(self, constraints: list[AtMost]) -> None:
        """They stay whole beside other whole ones, and frames leave no place for counters."""
        self.make_room([literal for own in constraints for literal in own[0]])
        if not self.analysis.formula.atmost and not self.numbering.whole:
            clauses, constraints = self.counters.add(constraints, self.numbering)
            self.make_room()
            self._queue_rows(clauses, read_ranges=False)
        self._queue_unsymmetric(with_constraints(Formula.of([]), *constraints), read_ranges=False)

    def _queue_unsymmetric(self, formula: Formula, *, read_ranges: bool) -> None:
        self.make_room(formula.literals, formula.variables)
        self._queue_rows(clause_set(formula, self.numbering), read_ranges=read_ranges)

    def _queue_rows(self, clauses: ClauseSet, *, read_ranges: bool) -> None:
        none = np.zeros(len(clauses), bool)
        ranges = Ranges(none.astype(np.int32), none.astype(np.int32), none)
        evenly_spaced = self.numbering.is_plain or self.numbering.chained
        is_stated = self.numbering.grid is not None  # a proof states the first batch's boxes only
        if read_ranges and evenly_spaced and self.is_moving and not is_stated:
            ranges = ranges_in(clauses, self.numbering, none)
        self._queue(clauses, ranges)

    def _queue(self, clauses: ClauseSet, ranges: Ranges, held: Bools | None = None) -> None:
        numbering, moving, symmetric = self.numbering, self.is_moving, ranges.symmetric
        literals, offsets, bounds = clauses.literals, clauses.offsets, clauses.bounds
        weights = clauses.values[clauses.ranks]
        if len(weights):
            bounds = np.where(bounds < 0, clauses.values[np.maximum(-1 - bounds, 0)], bounds)
            order = np.lexsort((-weights, np.repeat(np.arange(len(bounds)), np.diff(offsets))))
            literals, weights = literals[order], weights[order]
        down, up = ranges.down * moving, ranges.up * moving
        if numbering.activation:  # it marks the clauses that nothing maps, in the bit's stead
            marked = (down + up == 0) & ~symmetric & (bounds == 0)
            literals = np.insert(literals, offsets[:-1][marked], 2 * numbering.activation + 1)
            weights = np.insert(weights, offsets[:-1][marked], 1) if len(weights) else weights
            offsets, symmetric = offsets_of(np.diff(offsets) + marked), symmetric | marked
        words = self.engine.packed(down, up, symmetric)
        if held is None or not held.any():
            self._steps += self._in_steps(literals, offsets, words, bounds, weights)
            return
        for rows, steps in (np.flatnonzero(held), self._held), (np.flatnonzero(~held), self._steps):
            own = select(weights, offsets, rows)[0] if len(weights) else weights
            chosen = select(literals, offsets, rows)
            steps += self._in_steps(*chosen, words[rows], bounds[rows], own)

    def _in_steps(
        self, literals: Ints, offsets: Ints, words: Ints, bounds: Ints, weights: Ints
    ) -> Iterator[Step]:
        for first in range(0, len(words), _CLAUSES_AT_ONCE):
            last = first + _CLAUSES_AT_ONCE
            part = offsets[first : last + 1], words[first:last], bounds[first:last]
            yield functools.partial(self.engine.load, literals, *part, weights)

    def flush_log(self) -> None:
        if self.log is not None and not self.engine.is_logging:
            self.give_up_log("the log of its long constraints grew faster than the search")
        try:
            if self.log is not None:
                self.engine.drain_log(self.log.write)
        except LazysatError as error:
            if self._needs_log:
                raise
            self.give_up_log(str(error))
        if self._trace is not None:
            told, self._told = self._told, self.engine.effort[0]
            self._trace.collect(self.engine, self.numbering, self.counters, self.first_number, told)

    def inner(self, assumptions: list[int]) -> Ints:
        """The engine's assumptions, after the activation literal if there is one."""
        self.inputs.name(*assumptions)
        if not self.numbering.has_all(self.inputs.variables):
            self.make_room(assumptions)
        activation = np.full(self.numbering.activation, 2 * self.numbering.activation, np.int32)
        return np.concatenate([activation, self.numbering.inner(assumptions)])
