"""A plain search on the formula with lex-leader clauses, which keep one model of each orbit."""

import attrs

from lazysat.analysis.analysis import analyse
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import LazysatError, ShouldStop, StoppedError, is_installed, within
from lazysat.groups.automorphisms import seconds_for
from lazysat.groups.breaking import break_group, of_the_whole
from lazysat.mappings.clause_set import clause_set
from lazysat.model.formula import only_clauses
from lazysat.portfolio.member import SETTING_UP, Member, Relation, first_reason
from lazysat.portfolio.situation import Situation
from lazysat.search.inputs import Inputs
from lazysat.search.search import Allowance, Search

_DETECTIONS, _MOST_LITERALS = 3, 1_000_000  # of igraph, and of the formula that it looks at
_BREAKING, _DETECTING = 3_000_000, 20_000_000  # work: to choose the clauses, and for igraph
_PLAIN = {"mode": "native", "search": "activity", "mapping": "none", "symmetry": "none"}


class StaticBreaking(Member):
    """If the search proves hard, it starts again once, with what igraph adds to the breaking."""

    relation = Relation.EQUISATISFIABLE
    _detects_after = NO_LIMIT  # conflicts

    @staticmethod
    def why_not(situation: Situation, is_named: bool) -> str | None:
        group = situation.group
        return first_reason(
            (situation.inputs.horizon, "there is a horizon"),
            (not (group.is_large or (group and is_named)), "no large group is known"),
            (situation.needs_plain_proof, "it has no DRAT or LRAT proof"),
        )

    def begin(self, assumptions: list[int]) -> None:
        if self.search is not None:
            self.search.inputs.phases = self.situation.inputs.phases
            self.search.begin([])

    def run(self, allowance: Allowance) -> bool | None:
        if self.search is None:
            self._start(0, allowance.should_stop)
        elif self.search.engine.effort[0] < self._detects_after:
            return self.search.run(allowance)
        else:
            try:
                should_stop = within(seconds_for(self.effort[-1]), allowance.should_stop)
                self._start(_DETECTIONS, should_stop)
            except StoppedError:
                raise
            except (LazysatError, OSError):  # nobody asked for igraph
                self._detects_after = NO_LIMIT
        self.is_over = self.search is None
        return None

    def _start(self, detections: int, should_stop: ShouldStop) -> None:
        situation, options = self.situation, self.situation.options
        (formula, numbering, group), first = situation.restated(), situation.with_group.formula
        clauses = clause_set(formula, numbering)
        is_same = (len(formula), len(formula.atmost)) == (len(first), len(first.atmost))
        if not (is_same and group.closed.all()):
            group = of_the_whole(clauses, group, should_stop)
        broken = break_group(clauses, group, numbering, formula.variables, should_stop, detections)
        self.charge(SETTING_UP * len(clauses.literals) + (_DETECTING if detections else _BREAKING))
        may_detect = not detections and options.symmetry in ("auto", "detect")
        may_detect = may_detect and is_installed("igraph")
        may_detect &= broken.fixed > 0 and len(formula.literals) <= _MOST_LITERALS
        self._detects_after = (options.detect_after * may_detect) // 2 or NO_LIMIT
        if broken.pairs:
            options = options.of(options.keywords(**_PLAIN, tracking="bit", split="none"))
            found = analyse(only_clauses(formula), options)
            found = attrs.evolve(found, broken=broken, recovered=situation.with_group.recovered)
            self.replace(Search(Inputs(formula), found, options, situation.logging))
            self.begin([])
