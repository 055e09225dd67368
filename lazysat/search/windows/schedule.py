"""Prove lemmas in windows that grow wider, in turns with the search of the whole formula.

Every decision here rests on conflicts, never on the clock, so that runs repeat.
design/generators.md has the reasons.
"""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from lazysat.engine.driver import lemmas
from lazysat.engine.driver.engine import NO_LIMIT, Engine
from lazysat.engine.weighted.templates import Templates
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints
from lazysat.options import Options
from lazysat.search.windows.patterns import Patterns, pattern_size, strong_literals
from lazysat.search.windows.stage import RETRY, WHOLE_SHARE, Stage, Tally, attempt_budget

Attempt = Callable[[Ints, int], bool | None]  # assumptions and conflicts; None if those run out

_FIRST_MARGIN = 0.4  # of the longest range
_LEAST_MARGIN = 2
_TREE_SHARE, _LONGEST_WAIT = 16, 10  # see `_first_wait`
_SHRINK = 0.75  # each margin over the one before


class WindowSchedule:
    def __init__(
        self,
        engine: Engine,
        options: Options,
        numbering: Numbering,
        variables: int,
        templates: Templates,
        tables: list[Ints],
    ) -> None:
        self._tables = np.array(tables, np.int32) if tables else np.empty((0, 0), np.int32)
        self._engine, self._options, self._numbering = engine, options, numbering
        self._variables, self._templates = variables, templates
        self._longest = int(templates.counts.max(initial=0))
        self.margin = 0  # of the window that the engine is in
        self.reached = 0  # the length of the longest window that has had its stage
        self._due, self._began, self._ran_out = 0, 0, False
        self._refuted: set[int] = set()

    def hand_over(self) -> None:
        """Leave it to the caller to run the stages."""
        self._due = NO_LIMIT

    @functools.cached_property
    def _patterns(self) -> Patterns | None:
        steps = self._numbering.steps()
        distances = self._numbering.centre_distances(self._variables)
        strong = strong_literals(self._templates, distances, steps)
        if not len(strong):
            return None
        size = max(self._options.pattern_size or pattern_size(self._templates, len(strong)), 2)
        return Patterns(strong, size, steps, self._tables)

    def widths(self) -> list[int]:
        """Of the patterns, in their order."""
        return self._patterns.widths.tolist() if self._patterns else []

    def margins(self) -> list[int]:
        """Of the stages to come."""
        margin, margins = int(_FIRST_MARGIN * self._longest), []
        while margin >= _LEAST_MARGIN:
            margins.append(margin)
            margin = min(round(_SHRINK * margin), margin - 1)
        return [margin for margin in margins if self._longest - 2 * margin > self.reached]

    def wait(self, began: int) -> None:
        """A call that is answered soon pays for no window. It began at so many conflicts."""
        self._due, self._began = max(self._due, began + self._options.window_after), began

    def _first_wait(self) -> int:
        """A model may well come within a small part of the tree, whose size the levels hint at."""
        tree = 2 ** min(self._engine.mean_conflict_level, 60)
        return int(min(tree / _TREE_SHARE, _LONGEST_WAIT * self._options.window_after))

    def is_put_off(self) -> bool:
        """Whether the first stage is to wait for longer."""
        if not self.reached and not self._refuted:
            self._due = max(self._due, self._began + self._first_wait())
        return self._due > self._engine.effort[0]

    @property
    def due(self) -> int:
        """The conflicts at which the search is to call `run_stages`."""
        return self._due if self.margins() else NO_LIMIT

    def enter(self, margin: int) -> None:
        lemmas.enter_window(self._engine, margin, self._templates, self._numbering.stride)
        self.margin = margin

    def leave(self) -> None:
        if self.margin:
            self.enter(0)

    def run_stages(self, attempt: Attempt) -> None:
        """Run stages until the whole formula is owed a turn. The window stays, until `leave`."""
        owed = 0.0
        for margin in self.margins():
            stage = self._run_stage(margin, attempt)
            self.reached = self._longest - 2 * margin
            self._ran_out |= stage.ran_out
            owed += stage.conflicts * (WHOLE_SHARE if stage.lemmas else 1)
            if 2 * owed > self._options.window_after:
                break
        self._due = self._engine.effort[0] + int(owed)
        if self._ran_out and not self.margins():
            self.reached, self._ran_out, self._due = 0, False, RETRY * self._due

    def _run_stage(self, margin: int, attempt: Attempt) -> Stage:
        stage = Stage(self.widths(), self._refuted)
        if self._patterns is not None:
            self.enter(margin)
        budget = attempt_budget(self._options.window_after, self._engine.effort[0])
        while numbers := stage.deal(1):
            stage.note(self.try_patterns(numbers, attempt, budget))
        return stage

    def try_patterns(self, numbers: tuple[int, ...], attempt: Attempt, budget: int) -> Tally:
        """In the window that the engine is in, with so many conflicts for each."""
        patterns, engine, outcome = self._patterns, self._engine, Tally()
        assert patterns is not None
        for number in numbers:
            start, is_seen = engine.effort[0], number in outcome.seen
            answer = is_seen or attempt(patterns.literals[number], budget)
            cost = engine.effort[0] - start
            outcome.conflicts += cost
            outcome.misses += answer is True
            outcome.timeouts += answer is None
            if answer and not is_seen:
                seen = patterns.seen_in(engine.values(), self._longest - 2 * self.margin)
                outcome.seen.update(np.flatnonzero(seen).tolist())
            elif answer is False:
                if not len(engine.core()):
                    return attrs.evolve(outcome, is_void=True)
                outcome.refuted.add(number)
                if cost:
                    outcome.cores.append(lemmas.core_lemma(engine))
                    lemmas.keep_core(engine)
        return outcome
