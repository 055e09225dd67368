"""The search with whole cardinality constraints, which keep the group that counters hide.

Its formula follows from the input, so its cores are the input's too.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs

from lazysat.mappings.counting import Counted
from lazysat.session.side import Side

if TYPE_CHECKING:
    from lazysat.session.session import Session

_GROUP_SHARE, _SMALL_SHARE = 6.0, 0.5
_LOOK_AFTER = 10  # this part of `detect_after`: a formula that counts is likely to have a group
_WORK_A_LITERAL = 300


class CountedSide(Side):
    def __init__(self, main: "Session", counted: Counted) -> None:
        super().__init__(main)
        self.counted, self.recovered = counted, counted.recovered
        self._fed = len(counted.source), len(counted.source.atmost)
        if counted.is_hidden or counted.structure.symmetries.is_large:
            self._make_session()

    def _make_session(self) -> "Session":
        options, formula = self.main.options, self.counted.formula
        self.session = session = self.main.beside(
            attrs.evolve(options, tracking="bit", break_symmetry=False), is_implied=True
        )
        session.loader.keeps_constraints = True
        session.inputs.add(formula)
        session.loader.start_with(formula, self.counted.structure)
        self.show(formula)
        if options.non_symmetric is not None:
            session.inputs.add(options.non_symmetric)
            self.show(options.non_symmetric)
        return session

    def _look_for_group(self, should_stop: Callable[[], bool]) -> None:
        options, (conflicts, work) = self.main.options, self.main.engine.effort
        is_paid = work >= _WORK_A_LITERAL * self.main.inputs.literals
        if options.symmetry != "auto" or not options.detect_after:
            self.is_over = True
        elif is_paid and conflicts * _LOOK_AFTER >= options.detect_after:
            session = self.session or self._make_session()
            session.group_detection.look(should_stop)
            self.is_over = not session.loader.has_group

    def is_ready(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool:
        if self.session is None or not (self.session.loader.has_group or self.counted.is_hidden):
            self._look_for_group(should_stop)
        if (session := self.session) is None or self.is_over:
            return False
        inputs, extra = self.main.inputs, self.main.options.non_symmetric
        given = (
            inputs.clauses,
            len(inputs.constraints) - (0 if extra is None else len(extra.atmost)),
        )
        if given != self._fed:
            session.inputs.add(later := inputs.after(*self._fed))
            self._fed = given
            self.show(later)
        self.share = _GROUP_SHARE if session.loader.has_group else _SMALL_SHARE
        if session.loader.has_group:
            self.main.group_detection.cancel()
        return not self.main.options.break_symmetry
