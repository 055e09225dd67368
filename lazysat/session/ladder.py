"""Prove lemmas in windows that grow wider, in turns with the search of the whole formula.

A *stage* tries the patterns in one window. Every decision here rests on conflicts, never on the
clock, so that runs repeat. design/generators.md has the reasons.
"""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from lazysat.engine import lemmas
from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Ints
from lazysat.options import Options
from lazysat.session.patterns import Patterns, strong_literals

Attempt = Callable[[Ints, int], bool | None]  # assumptions and conflicts; None if those run out

_FIRST_MARGIN = 0.4  # of the longest row
_LEAST_MARGIN = 2
_SHRINK = 0.65  # each margin over the one before
_LEAST_MISSES = 6
_MOST_MISSES = 0.7  # their share of the patterns that ends a stage
_LEAST_LEMMAS = 30  # from here on, each must have cost more conflicts than there are of them
_ATTEMPT_SHARE = 16  # an attempt may cost this part of all conflicts so far
_RETRY = 8  # where attempts ran out, start over once the conflicts have grown so many times


@attrs.define
class Stage:
    lemmas: int = 0
    misses: int = 0  # patterns that a colouring has
    timeouts: int = 0
    conflicts: int = 0

    def is_over(self, before: "Stage") -> bool:
        """`before` is the count at the last width of patterns."""
        gained, missed = self.lemmas - before.lemmas, self.misses - before.misses
        failing = missed > _MOST_MISSES * (gained + missed) and self.misses >= _LEAST_MISSES
        return failing and self.misses > _MOST_MISSES * (self.lemmas + self.misses)

    def is_spent(self) -> bool:
        cheap = self.lemmas >= _LEAST_LEMMAS and self.lemmas**2 > self.conflicts
        return cheap or self.timeouts > self.lemmas // 4


class Ladder:
    def __init__(
        self, engine: Engine, options: Options, numbering: Numbering, variables: int, shapes: Shapes
    ) -> None:
        self._engine, self._options, self._numbering = engine, options, numbering
        self._variables, self._shapes = variables, shapes
        self._longest = int(shapes.counts.max(initial=0))
        self._margin = 0  # of the window that the engine is in
        self.reached = 0  # the length of the longest window that has had its stage
        self._due, self._ran_out = 0, False

    @functools.cached_property
    def _patterns(self) -> Patterns | None:
        steps = self._numbering.steps()
        distances = self._numbering.centre_distances(self._variables)
        strong = strong_literals(self._shapes, distances, steps, self._options.free_weight)
        if not len(strong):
            return None
        size = max(self._options.pattern_size or (4 if len(strong) == 1 else 6), 2)
        return Patterns(strong, size, steps, lemmas.symmetry_tables(self._engine))

    @functools.cached_property
    def _refuted(self) -> set[int]:
        return set()

    def margins(self) -> list[int]:
        """Of the stages to come."""
        margin, margins = int(_FIRST_MARGIN * self._longest), []
        while margin >= _LEAST_MARGIN:
            margins.append(margin)
            margin = min(round(_SHRINK * margin), margin - 1)
        return [margin for margin in margins if self._longest - 2 * margin > self.reached]

    def wait(self) -> None:
        """A call that is answered soon pays for no window."""
        self._due = max(self._due, self._engine.effort[0] + self._options.window_after)

    def pause(self) -> tuple[int, int] | None:
        """The conflicts and the work after which the search is to call `climb`."""
        return (self._due, 0) if self.margins() else None

    def is_due(self) -> bool:
        return self._engine.effort[0] >= self._due and bool(self.margins())

    def enter(self, margin: int) -> None:
        lemmas.enter_window(self._engine, margin, self._shapes, self._numbering.stride)
        self._margin = margin

    def leave(self) -> None:
        if self._margin:
            self.enter(0)

    def climb(self, attempt: Attempt) -> None:
        """Run stages until the whole formula is owed a turn. The window stays, until `leave`."""
        owed = 0.0
        for margin in self.margins():
            stage = self.stage(margin, attempt)
            self.reached = self._longest - 2 * margin
            self._ran_out |= stage.timeouts > stage.lemmas // 4
            owed += stage.conflicts * (self._options.whole_share if stage.lemmas else 1)
            if 2 * owed > self._options.window_after:
                break
        self._due = self._engine.effort[0] + int(owed)
        if self._ran_out and not self.margins():
            self.reached, self._ran_out, self._due = 0, False, _RETRY * self._due

    def stage(self, margin: int, attempt: Attempt) -> Stage:
        patterns, engine, stage = self._patterns, self._engine, Stage()
        if patterns is None:
            return stage
        self.enter(margin)
        budget = max(2 * self._options.window_after, engine.effort[0] // _ATTEMPT_SHARE)
        seen, before, width = np.zeros(len(patterns.widths), bool), Stage(), 0
        for number, own_width in enumerate(patterns.widths.tolist()):
            if own_width > width:
                if stage.is_over(before):
                    break
                before, width = attrs.evolve(stage), own_width
            if number in self._refuted:
                continue
            start = engine.effort[0]
            answer = True if seen[number] else attempt(patterns.literals[number], budget)
            cost = engine.effort[0] - start
            stage.conflicts += cost
            stage.misses += answer is True
            stage.timeouts += answer is None
            if answer and not seen[number]:
                seen |= patterns.seen_in(engine.values(), self._longest - 2 * margin)
            elif answer is False:
                if not len(engine.core()):
                    break
                self._refuted.add(number)
                if cost:
                    lemmas.keep_core(engine)
                    stage.lemmas += 1
            if stage.is_spent():
                break
        return stage
