"""What a member has found becomes an answer only once it is checked against the input."""

import contextlib
from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs

from lazysat.analysis.analysis import analyse
from lazysat.engine.driver.engine import Budget
from lazysat.errors import FaultError, LongProofError, Progress, ShouldStop, logger
from lazysat.model.arrays import Bools
from lazysat.model.formula import Formula, join, only_clauses
from lazysat.portfolio.member import Member
from lazysat.proof.check_premises import check_premises
from lazysat.proof.wanted import check_format
from lazysat.search.inputs import Inputs
from lazysat.search.search import Allowance, Search

if TYPE_CHECKING:
    from lazysat.proof.proof import Proof

_TO_EXTEND = 2000  # conflicts, to make a model of another member's literals


@attrs.frozen(eq=False)
class Answer:
    search: Search  # that has the model, or the core and the log
    method: str
    model: Bools | None = None  # by variable, from 0

    def proof(
        self, of: Formula, format: str, *, binary: bool = False, progress: Progress = str
    ) -> "Proof":
        """That the formula has no model with the core. It must be all the input, in any order."""
        search = self.search
        check_format(format, search.options)
        if format == "slrat" or not (search.analysis.formula.atmost or search.analysis.broken):
            return search.proof(of, format, binary, progress)
        if not search.analysis.broken:
            with contextlib.suppress(LongProofError):
                return search.proof(of, format, binary, progress, has_fallback=True)
        return self._without_the_group(of, progress).proof(of, format, binary, progress)

    def check_premises(self, given: Callable[[], Formula]) -> None:
        """Where its proof is not checked, the checker verifies what its search took for granted."""
        search = self.search
        broken, recovered = search.analysis.broken, search.analysis.recovered
        if broken or recovered:
            searched = join([search.inputs.whole(), *([broken.clauses()] if broken else [])])
            check_premises(searched, given(), recovered, broken)

    def _without_the_group(self, of: Formula, progress: Progress) -> Search:
        """A new search that has refuted the formula."""
        logger.warning(
            "under the group a plain proof is too long, so this solves again; slrat is short"
        )

        def tell() -> bool:
            progress("solving again, for a plain proof")  # it raises to stop
            return False

        search = self.search
        options = attrs.evolve(search.options, symmetry="none")
        again = Search(Inputs(of), analyse(only_clauses(of), options), options, search.logging)
        again.begin(search.core())
        if again.run(Allowance(tell)) is not False:
            raise FaultError("a formula that was refuted has a model")
        return again


def extended(
    member: Member,
    ordinary: Search,
    assumptions: list[int],
    budget: Budget,
    should_stop: ShouldStop,
) -> Answer | None:
    """The member's model, with values for the variables that it lacks. None if there are none."""
    if member.search is not ordinary:
        ordinary.load(should_stop)
        ordinary.engine.budget = ordinary.engine.budget_after(*budget)
        assumed = ordinary.inner([*assumptions, *member.model()])
        if not ordinary.attempter(should_stop)(assumed, _TO_EXTEND):
            return None
    return Answer(ordinary, member.method, ordinary.checked_model(assumptions))
