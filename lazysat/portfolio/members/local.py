"""Local search on the formula with whole constraints. A counter would defeat it."""

from lazysat.model.formula import Formula
from lazysat.portfolio.member import Member, Relation, first_reason
from lazysat.portfolio.situation import Situation
from lazysat.search.local import LocalSearch
from lazysat.search.search import Allowance

_STARTING, _LONGEST_STEP = 30_000, 3_000_000  # work


class Local(Member):
    relation = Relation.WEAKER
    method = "local search"
    _local: LocalSearch | None = None
    _assumptions: list[int] | None = None  # of a call that it has yet to take up

    @staticmethod
    def why_not(situation: Situation, is_named: bool) -> str | None:
        counts = situation.forms.constraints or situation.inputs.has_constraints
        return first_reason((not (counts or is_named), "no cardinality constraint is known"))

    def serves(self, situation: Situation) -> bool:
        own, new = self.situation.forms, situation.forms
        return self.version == situation.inputs.version and own.covers == new.covers

    def begin(self, assumptions: list[int]) -> None:
        self._assumptions = assumptions

    def _formula(self) -> Formula:
        inputs, forms = self.situation.inputs, self.situation.forms
        whole = forms.constraints
        return inputs.whole(whole.formula, forms.covers) if whole else inputs.whole()

    def run(self, allowance: Allowance) -> bool | None:
        options, before = self.situation.options, self._local.work if self._local else -_STARTING
        self._local = local = self._local or LocalSearch(self._formula(), options.seed)
        if self._assumptions is not None:
            local.begin(self._assumptions, list(self.situation.inputs.phases.values()))
            self._assumptions = None
        has_model = local.run(min(allowance.work, _LONGEST_STEP))
        self.charge(local.work - before)
        return has_model or None

    def model(self) -> list[int]:
        assert self._local is not None
        return self._local.model()
