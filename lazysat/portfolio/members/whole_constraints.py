"""The search with whole cardinality constraints, which keep the repetition that counters hide."""

import attrs

from lazysat.portfolio.member import Member, Relation, first_reason
from lazysat.portfolio.situation import Situation
from lazysat.search.inputs import Inputs
from lazysat.search.search import Search

_NUMBERS = 10**12  # for its generators, apart from those of any other search


class WholeConstraints(Member):
    relation = Relation.WEAKER
    search: Search

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        analysis, self._fed = situation.forms.constraints, situation.forms.covers
        assert analysis is not None
        options = attrs.evolve(situation.options, tracking="bit", split="none", window_after=0)
        inputs, trace = Inputs(analysis.formula, options.non_symmetric), situation.trace
        first = _NUMBERS * (next(trace.searches) if trace else 1)
        self.search = Search(
            inputs, analysis, options, situation.logging, trace, first_number=first
        )

    @staticmethod
    def why_not(situation: Situation, is_named: bool) -> str | None:
        forms = situation.forms
        return first_reason(
            (situation.inputs.horizon, "there is a horizon"),
            (forms.constraints is None, "no cardinality constraint is known"),
            (situation.options.break_symmetry, "break_symmetry takes the place of images"),
            (not (forms.is_hidden or is_named), "counters hide no repetition here"),
        )

    def serves(self, situation: Situation) -> bool:
        return self.search.analysis is situation.forms.constraints

    def begin(self, assumptions: list[int]) -> None:
        inputs, own = self.situation.inputs, self.search.inputs
        if self._fed != inputs.count:
            own.add(inputs.after(*self._fed))
        if own.phases is not inputs.phases:
            own.name(*inputs.phases)
        self._fed, own.phases = inputs.count, inputs.phases
        self.search.begin(assumptions)
