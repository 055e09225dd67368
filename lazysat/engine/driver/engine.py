"""The Python side of the engine: it owns the state and calls the entry points, in slices."""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lazysat.engine import inspect, load, ranges
from lazysat.engine.call import advance
from lazysat.engine.driver.packing import Learned, unpack_events, unpack_learned
from lazysat.engine.generators import admit
from lazysat.engine.generators.histogram import COUNTS
from lazysat.engine.generators.horizon import extend
from lazysat.engine.generators.reduce import park_anew
from lazysat.engine.groups.install import install_group
from lazysat.engine.inprocess.restore import read_values
from lazysat.engine.ranges.rows import lay_out_rows
from lazysat.engine.store import arena
from lazysat.engine.store.state import SATISFIABLE, UNKNOWN, UNSATISFIABLE
from lazysat.engine.store.team import Call, Team
from lazysat.engine.threads import split
from lazysat.engine.threads.second_thread import second_thread
from lazysat.engine.weighted.templates import Templates, lay_out_weights
from lazysat.jit import span
from lazysat.model.arrays import Bools, Ints
from lazysat.model.generator import Event
from lazysat.model.map_table import Shape
from lazysat.model.permutations import Permutations, TurnPlan
from lazysat.options import DEFAULTS, Options
from lazysat.statistics import Statistics

NO_LIMIT = 2**61
Budget = tuple[int, int, int]  # conflicts, propagations and decisions
_NO_CALL = Call(), span((), np.int32), 0, 0, 0
_DECAY, _DECAYS = 0.95, {"dense": 0.975}  # of the variables' activities
# Of the factor that a seed puts on each variable's score. The weighted search has few ties, so it
# needs this to vary at all. Twice as much makes every run a third longer.
_SEED_SPREAD = 0.25
_settled_defaults: dict[str, bytes] = {}
_POLICIES = {"first": split.FIRST, "better": split.BETTER, "scan": split.SCAN}
_ANSWERS = {SATISFIABLE: True, UNSATISFIABLE: False, UNKNOWN: None}


def _settle(native: Any, options: Options, kind: str) -> None:
    """Setting each field costs more than a small solve, so the defaults are copied as bytes."""
    if options is DEFAULTS and kind in _settled_defaults:
        native.from_bytes(_settled_defaults[kind])
        return
    for name, value in options.settled(kind).items():
        setattr(native, name, value)
    if options is DEFAULTS:
        _settled_defaults[kind] = native.to_bytes()


class Engine:
    def __init__(self, options: Options, *, tracing: bool = False) -> None:
        self.team = Team()
        self.state = s = self.team.main
        s.trace.is_on = tracing
        self._random = np.random.default_rng(options.seed) if options.seed else None
        s.is_lazy, s.is_eager = options.mode == "lazy", options.mode == "eager"
        s.watch_all = options.watch == "all"
        s.eager.tier = arena.Tier[options.e_tier.upper()]
        s.walk.draws = options.seed << 40 & 2**62 - 1
        self._slice_work = options.slice_work
        self._options, self._kind = options, ""
        s.watches.journaling = options.is_split and options.split != "scan"
        self.configure("general")
        if options.is_split:
            self.team.policy = _POLICIES[options.split]
        admit.reset(s, 0)

    def configure(self, kind: str) -> None:
        """Give each automatic option its value for this kind of search."""
        s, options = self.state, self.state.options
        s.is_weighted, s.order.decay = kind == "weighted", _DECAYS.get(kind, _DECAY)
        s.eager.at_restart = self._options.eager_add == "restart" and not s.is_weighted
        if kind != self._kind:
            self._kind = kind
            _settle(options, self._options, kind)
        order, is_dense = self._options.generators_first, kind in ("dense", "weighted")
        s.generators.first = s.mapping.horizon > 0 or not is_dense if order is None else order
        if not s.generators.in_use:
            is_ordered = order is not None or is_dense or s.watches.journaling
            s.generators.apart = s.is_lazy and is_ordered
        if not s.pace.samples:  # it has not searched yet
            s.order.focused = options.mode_interval > 0
            s.schedule.restart = 0 if s.order.focused else options.restart_interval
            s.schedule.reduce = options.weighted_life if s.is_weighted else options.reduce_interval

    @property
    def size(self) -> int:
        """The highest variable."""
        return len(self.state.order.bias) - 1

    @property
    def mean_conflict_level(self) -> float:
        return self.state.analysis.mean_level

    @property
    def is_weighted(self) -> bool:
        return self.state.is_weighted

    @property
    def centre_bias(self) -> float:
        return self.state.options.centre_bias

    @property
    def last_id(self) -> int:
        return self.state.derivation.last_id

    @property
    def goal(self) -> int:
        """The log's record that the last refutation rests on, or 0 if it needs none."""
        return self.state.derivation.goal

    @goal.setter
    def goal(self, record: int) -> None:
        self.state.derivation.goal = record

    def set_mapping(self, moving: bool, shape: Shape, activation: int, line: int) -> None:
        mapping = self.state.mapping
        mapping.moving, mapping.activation, mapping.line = moving, activation, line
        for search in (self.state, self.team.helper)[: 1 + self._options.is_split]:
            ranges.describe(search.mapping, shape)

    def packed(self, below: ArrayLike, above: ArrayLike, symmetric: ArrayLike) -> Ints:
        """The ranges of input clauses, as `load` takes them."""
        return ranges.packed(self.state.mapping, below, above, symmetric)

    def set_templates(self, templates: Templates, stride: int, margin: int = 0) -> None:
        steps = self.state.mapping.steps.array
        lay_out_weights(self.state, templates.within(margin, steps), steps, stride)

    def reset(self, steps: ArrayLike = ()) -> None:
        """Go back to the root, and add a variable for each of these steps."""
        first = self.size + 1
        admit.reset(self.state, self.size + np.size(steps))
        self.set_steps(first, steps)

    def set_steps(self, first: int, steps: ArrayLike) -> None:
        self.state.mapping.steps.array[first:] = steps

    def set_bias(self, bias: Any) -> None:
        if self._random is not None:
            bias = bias * self._random.lognormal(0, _SEED_SPREAD, len(bias))
        self.state.order.bias.array[: len(bias)] = bias

    def set_permutations(
        self, permutations: Permutations | None, *, is_large: bool = False
    ) -> None:
        group = self.state.group
        group.in_use = is_large
        if permutations is None:
            group.directions.clear()
        else:
            install_group(group, permutations, self.size)
            self._lay_out_rows()

    def set_turns(self, plan: TurnPlan) -> None:
        turns = self.state.turns
        turns.in_use, turns.has_non_symmetric = True, plan.has_non_symmetric
        turns.decisions.assign(plan.decisions)
        turns.first.assign(plan.first)
        turns.negated.assign(plan.negated)

    def set_phases(self, literals: Ints) -> None:
        """Their variables are not eliminated, or extending a model might overrule them."""
        self.need(literals)
        self.state.elimination.frozen.array[literals >> 1] = 1
        self.state.phases.forced.array[literals >> 1] = 1 - 2 * (literals & 1)

    def need(self, literals: Ints) -> None:
        """Undo the elimination if it took any of these variables, and spare them from then on."""
        state, variables = self.state.elimination, literals >> 1
        if len(state.retired) and state.gone.array[variables].any():
            state.frozen.array[variables] = 1
            load.restore(self.state)

    def bar_elimination(self) -> None:
        self.state.elimination.barred = True
        if len(self.state.elimination.retired):
            load.restore(self.state)

    def load(
        self,
        literals: Ints,
        offsets: Ints,
        packed: Ints,
        bounds: ArrayLike = (),
        weights: ArrayLike = (),
    ) -> None:
        if np.any(bounds):
            self.bar_elimination()
        self.need(literals[offsets[0] : offsets[-1]])
        self._lay_out_rows()
        wide = (span(part, np.int64) for part in (offsets, packed, bounds, weights))
        load.load(self.state, span(literals, np.int32), *wide)

    def extend(self, horizon: int) -> None:
        self.bar_elimination()
        self._lay_out_rows()
        extend(self.state, horizon)

    def _lay_out_rows(self) -> None:
        """Only what Python loads can make a generator that names a new variable."""
        s = self.state
        is_scanned = s.is_lazy and (s.mapping.moving or len(s.group.directions))
        if is_scanned and len(s.generators.rows.positions) <= self.size:
            lay_out_rows(s.mapping, s.generators.rows)
            park_anew(s)

    def budget_after(
        self, conflicts: int | None, propagations: int = NO_LIMIT, decisions: int = NO_LIMIT
    ) -> Budget:
        """The counts at which a search stops that may take so many more."""
        count, most = self.state.count, NO_LIMIT if conflicts is None else min(conflicts, NO_LIMIT)
        last_conflict = count.conflicts + most
        return last_conflict, count.propagations + propagations, count.decisions + decisions

    @property
    def budget(self) -> Budget:
        budget = self.state.budget
        return budget.conflicts, budget.propagations, budget.decisions

    @budget.setter
    def budget(self, counts: Budget) -> None:
        budget = self.state.budget
        budget.conflicts, budget.propagations, budget.decisions = counts

    @property
    def is_refuted(self) -> bool:
        return self.state.refuted

    def begin(self, assumptions: Ints) -> None:
        self.need(assumptions)
        self.state.assumptions.assign(assumptions)

    @property
    def budget_left(self) -> Budget:
        left: Any = tuple(map(operator.sub, self.budget, self.budget_after(0, 0, 0)))
        return left

    @property
    def effort(self) -> tuple[int, int]:
        """The conflicts and the work so far. Neither depends on the clock."""
        return self.state.count.conflicts, self.state.work

    def search_slice(self, pause: int, last_work: int = NO_LIMIT) -> bool | None:
        """It ends early where the conflicts reach `pause`, or the work reaches `last_work`."""
        s = self.state
        s.budget.work, s.budget.pause = min(s.work + self._slice_work, last_work), pause
        if self.team.policy == split.ALONE:
            return _ANSWERS[advance(self.team, *_NO_CALL)]
        copy = self.team.helper
        if len(copy.mapping.steps) != len(s.mapping.steps):
            admit.reset(copy, self.size)
            copy.mapping.steps.assign(s.mapping.steps.array)
            copy.watches.epoch = -1
        with second_thread(self.team):
            return _ANSWERS[advance(self.team, *_NO_CALL)]

    def core(self) -> Ints:
        return self.state.core.array

    @property
    def is_logging(self) -> bool:
        return self.state.derivation.logging

    def start_log(self, *, may_give_up: bool) -> None:
        """Call before anything is loaded."""
        self.state.derivation.logging, self.state.derivation.may_give_up = True, may_give_up

    def end_log(self) -> None:
        self.state.derivation.logging = False
        self.state.derivation.log.clear()

    def drain_log(self, write: Callable[[Ints, int], object]) -> None:
        """Hand over the new records and their position. If that fails, it can be done again."""
        derivation = self.state.derivation
        if len(derivation.log):
            write(derivation.log.array, derivation.logged - len(derivation.log))
            derivation.log.clear()

    def drain_trace(self) -> list[Event]:
        words = self.state.trace.events.array.tolist()
        self.state.trace.events.clear()
        return list(unpack_events(words))

    def probe(self, assumptions: Ints, saving_phases: bool) -> tuple[bool, Ints]:
        """Whether propagating them meets no conflict, and the literals set above the root."""
        trail = self.state.trail
        if len(assumptions) > self.state.mapping.activation:
            self.bar_elimination()
        consistent = inspect.probe(self.state, span(assumptions, np.int32))
        start = trail.levels[0] if len(trail.levels) else len(trail.literals)
        literals = trail.literals.array[start:].copy()
        frozen, self.state.phases.frozen = self.state.phases.frozen, not saving_phases
        self.reset()
        self.state.phases.frozen = frozen
        return consistent, literals

    def values(self) -> Bools:
        """By variable: its value, or its phase if it has none."""
        values = np.empty(self.size + 1, bool)
        read_values(self.state, span(values.view(np.int8), np.int8))
        return values

    def learned(self) -> Iterator[Learned]:
        inspect.list_learned(self.state)
        return unpack_learned(self.state.scratch.array.tolist())

    def claims(self, first: int) -> Ints:
        """A row for each record of the log from this one on: its range, and its pure range."""
        inspect.list_claims(self.state, first)
        return self.state.scratch.array.reshape(-1, 2).copy()

    def last_learned(self, count: int) -> Ints:
        """The literals of so many clauses."""
        inspect.list_last_literals(self.state, count)
        return self.state.scratch.array.copy()

    def histogram(self) -> dict[str, list[int]]:
        """Lists by the size of a learned clause."""
        rows = self.state.histogram.array.reshape(len(COUNTS), -1).tolist()
        return dict(zip(COUNTS, rows, strict=True))

    def statistics(self) -> Statistics:
        s = self.state
        counts = Statistics(**{f.name: getattr(s.count, f.name) for f in attrs.fields(Statistics)})
        most = np.maximum(counts.conflicts * s.store.total.array, 1)
        counts.active_e, counts.active_c = (s.store.live_sum.array / most).tolist()
        return counts
