"""What a member has found becomes an answer only once it is checked against the input."""

import contextlib
import logging
from collections.abc import Callable, Iterator

import attrs

from lazysat.analysis.analysis import analyse
from lazysat.engine.driver.engine import Budget
from lazysat.errors import LongProofError
from lazysat.model.formula import Bools, Formula, join, only_clauses
from lazysat.portfolio.member import Member
from lazysat.proof.vouch import vouch_for
from lazysat.proof.wanted import Progress, check_format
from lazysat.search.inputs import Inputs
from lazysat.search.search import Allowance, Search

_TO_EXTEND = 2000  # conflicts, to make a model of another member's literals


@attrs.frozen(eq=False)
class Answer:
    search: Search  # that has the model, or the core and the log
    method: str
    model: Bools | None = None  # by variable, from 0

    def proof(
        self, of: Formula, format: str, *, binary: bool = False, progress: Progress | None = None
    ) -> Iterator[bytes]:
        """That the formula has no model with the core. It must be all the input, in any order."""
        search = self.search
        check_format(format, search.options)
        if format == "slrat" or not (search.analysis.formula.atmost or search.analysis.broken):
            return search.proof(of, format, binary, progress)
        return self._plain_proof(of, format, binary, progress)

    def _plain_proof(
        self, of: Formula, format: str, binary: bool, progress: Progress | None
    ) -> Iterator[bytes]:
        """If its own is too long, that of a new search without the group."""
        search = self.search
        if not search.analysis.broken:
            with contextlib.suppress(LongProofError):  # it is raised before the first chunk
                yield from search.proof(of, format, binary, progress, has_fallback=True)
                return
        logging.getLogger("lazysat").warning(
            "under the group a plain proof is too long, so this solves again; slrat is short"
        )

        def tell() -> bool:
            if progress is not None:
                progress("solving again, for a plain proof")  # it raises to stop
            return False

        options = attrs.evolve(search.options, symmetry="none")
        folder = (search.log and search.log.folder) or True
        found = analyse(only_clauses(of), options)
        with contextlib.closing(Search(Inputs(of), found, options, folder)) as again:
            again.begin(search.core())
            if again.run(Allowance(tell)) is not False:
                raise AssertionError("internal error: a formula that was refuted has a model")
            yield from again.proof(of, format, binary, progress)


def refutation(member: Member, inputs: Inputs) -> Answer:
    """The checker verifies all that its search took for granted."""
    search = member.search
    assert search is not None
    broken, recovered = search.analysis.broken, search.analysis.recovered
    if broken or recovered:
        searched = join([search.inputs.whole(), *([broken.clauses()] if broken else [])])
        vouch_for(searched, inputs.whole(), recovered, broken)
    return Answer(search, member.method)


def extended(
    member: Member,
    ordinary: Search,
    assumptions: list[int],
    budget: Budget,
    should_stop: Callable[[], bool],
) -> Answer | None:
    """The member's model, with values for the variables that it lacks. None if there are none."""
    if member.search is not ordinary:
        ordinary.load(should_stop)
        ordinary.engine.budget = ordinary.engine.budget_after(*budget)
        assumed = ordinary.inner([*assumptions, *member.model()])
        if not ordinary.attempter(should_stop)(assumed, _TO_EXTEND):
            return None
    return Answer(ordinary, member.method, ordinary.checked_model(assumptions))
