"""The search on the input's own clauses, with a counter for each short constraint.

It is there even when it is left out, since it extends the others' models.
"""

from lazysat.analysis.analysis import Analysis
from lazysat.portfolio.member import Member, Relation
from lazysat.portfolio.situation import Situation
from lazysat.search.search import Search


class Ordinary(Member):
    relation = Relation.EQUIVALENT
    search: Search

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self.search = self._search_on(situation.forms.clauses, 0)

    def _search_on(self, analysis: Analysis, first_number: int) -> Search:
        own = self.situation
        return Search(
            own.inputs, analysis, own.options, own.logging, own.trace, first_number=first_number
        )

    def start_again(self, analysis: Analysis) -> None:
        """What it had learned rests on narrower ranges, and would narrow all that follows."""
        old = self.search
        self.replace(self._search_on(analysis, old.first_number + old.engine.last_id))

    def serves(self, situation: Situation) -> bool:
        return True

    def begin(self, assumptions: list[int], began: int | None = None) -> None:
        self.search.begin(assumptions, began)
