"""Search in slices, and give the answer in the users' terms: a model, a core or a proof.

A search knows no other. When more is learned about the formula, it is replaced and never reset.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs
import numpy as np

from lazysat.engine.driver.engine import NO_LIMIT, Budget
from lazysat.engine.driver.packing import Learned
from lazysat.errors import WRONG_MODEL, FaultError, Progress, ShouldStop, StoppedError, stop_if
from lazysat.groups.elements import element_of
from lazysat.model.arrays import Bools, Ints
from lazysat.model.formula import Formula
from lazysat.model.generator import Generator
from lazysat.model.weights import forbids
from lazysat.proof.premises import Premises
from lazysat.proof.wanted import Wanted
from lazysat.search.inputs import Inputs
from lazysat.search.loader import Loader
from lazysat.search.setup import Setup
from lazysat.search.trace import learned_by
from lazysat.search.windows.schedule import Attempt

if TYPE_CHECKING:
    from lazysat.proof.proof import Proof

_GROWTH, _GROUP_GROWTH = 100, 10  # steps of a plain proof, for each one of the log


@attrs.frozen
class Allowance:
    """How far one run may go. Past its conflicts or its work, it pauses where it stands."""

    should_stop: ShouldStop  # is asked between two slices
    budget: Budget = (NO_LIMIT, NO_LIMIT, NO_LIMIT)  # of the user's, which nothing may pass
    conflicts: int = NO_LIMIT
    work: int = NO_LIMIT

    def within(self, conflicts: int) -> "Allowance":
        return attrs.evolve(self, conflicts=min(self.conflicts, conflicts))


class Search(Loader):
    _assumptions: list[int]
    _began = 0  # the conflicts before this call
    _is_under_way = False  # the engine stands in the middle of it
    _checked = _checked_moves = 0  # records of the log, and the horizon's moves by then

    def begin(self, assumptions: list[int], began: int | None = None) -> None:
        """Start a call. With `began`, go on with a small call that started at so many conflicts."""
        self._assumptions, self._is_under_way = assumptions, began is not None
        self._began = self.engine.effort[0] if began is None else began

    @property
    def work(self) -> int:
        """Its engine's, and that of its counters, which may be far larger than its formula."""
        return self.engine.effort[1] + self.counters.work

    def run(self, allowance: Allowance) -> bool | None:
        """None if it has paused. A stop or the end of the budget raises `StoppedError`."""
        engine, should_stop = self.engine, allowance.should_stop
        pause, last_work = engine.effort[0] + allowance.conflicts, engine.effort[1] + allowance.work
        engine.budget = engine.budget_after(*allowance.budget)
        # What is learned without the non-symmetric clauses has more images, and may well suffice.
        holds_until = 2 * self.options.turn_conflicts
        while True:
            if not self._is_under_way:
                self.load(should_stop, hold=engine.effort[0] < holds_until)
                engine.begin(self.inner(self._assumptions))
                self._is_under_way = True
            if windows := self.windows:
                windows.wait(self._began)
            due = holds_until if self._held else windows.due if windows else NO_LIMIT
            answer = self._slice(min(pause, due), last_work)
            conflicts, work = engine.effort
            if answer is False or (answer and not self._held):
                self._is_under_way = False
                return answer
            if self._held and (answer or conflicts >= due):
                holds_until, self._is_under_way = 0, False
                continue
            if conflicts >= pause or work >= last_work:
                return None
            stop_if(should_stop)
            if windows and conflicts >= due and not windows.is_put_off():
                windows.run_stages(self.attempter(should_stop))

    def _slice(self, pause: int, last_work: int = NO_LIMIT) -> bool | None:
        answer = self.engine.search_slice(pause, last_work)
        self.flush_log()
        if answer is None and min(self.engine.budget_left) <= 0:
            raise StoppedError
        return answer

    def attempter(self, should_stop: ShouldStop) -> Attempt:
        """A way to search under other assumptions than the call's, within the engine's budget."""
        engine, asked, self._is_under_way = self.engine, self.engine.effort[1], False

        def attempt(assumed: Ints, conflicts: int) -> bool | None:
            nonlocal asked
            engine.reset()
            engine.begin(assumed)
            answer, until = None, engine.effort[0] + conflicts
            while answer is None and engine.effort[0] < until:
                if engine.effort[1] >= asked + self.options.slice_work:
                    asked = engine.effort[1]
                    stop_if(should_stop)
                answer = self._slice(until)
            return answer

        return attempt

    def propagate(self, assumptions: list[int], *, saving_phases: bool) -> tuple[bool, list[int]]:
        self.load()
        consistent, literals = self.engine.probe(self.inner(assumptions), saving_phases)
        self.flush_log()
        return consistent, self.numbering.outer_list(literals)

    def checked_model(self, assumptions: list[int]) -> Bools:
        """By variable, from 0: the model that the engine found, once it has passed the inputs."""
        values = self.numbering.outer_values(self.engine.values(), self.inputs.variables)
        assumed = all(values[abs(literal)] == (literal > 0) for literal in assumptions)
        if not assumed or not self.inputs.hold_in(values):
            raise FaultError(WRONG_MODEL)
        return values

    def core(self) -> list[int]:
        return self.numbering.outer_list(self.engine.core())

    def _premises(self, of: Formula) -> Premises:
        return Premises(
            of,
            self.numbering,
            self.counters.made,
            self.counters.helpers,
            self.analysis.recovered,
            self.analysis.symmetric_constraints(),
            self.analysis.broken,
            self.images * (not self._closed.any()) if self._moves else None,
            self.analysis.clauses,
            self.analysis.ranges,
            list(filter(forbids, self.analysis.formula.atmost)),
        )

    def proof(
        self,
        of: Formula,
        format: str,
        binary: bool = False,
        progress: Progress = str,
        *,
        has_fallback: bool = False,
    ) -> "Proof":
        """The proof of the last answer, which must be False. `of` numbers the clauses.

        With a fallback, a long expansion is given up early. A group's grows with its order.
        """
        from lazysat.proof.proof import Proof
        from lazysat.proof.write import proof_of  # compiled only where it is used

        if self.log is None or not (goal := self.engine.goal):
            return Proof()
        growth = (_GROUP_GROWTH if self.has_group else _GROWTH) if has_fallback else None
        wanted = Wanted(format, binary, self.options.proof_limit, growth)
        return proof_of(self.log, goal, self._premises(of), wanted, progress)

    def check_steps(self, of: Inputs) -> None:
        """Check the log's new records. Once the horizon has moved, all have new ranges."""
        from lazysat.proof.every_step import check_every_step

        self.flush_log()
        first = self._checked + 1 if self._checked_moves == self._moves else 1
        if self.log is not None and first <= self.engine.last_id:
            group = list(map(element_of, self.group.permutations))
            premises, claims = self._premises(of.whole()), self.engine.claims(first)
            check_every_step(self.log, premises, group, first, claims)
        self._checked, self._checked_moves = self.engine.last_id, self._moves

    def learned(self) -> Iterator[tuple[Learned, Generator]]:
        return learned_by(self.engine, self.numbering, self.counters, self.first_number)

    def generators(self) -> Iterator[Generator]:
        """Under a large group a parked generator's base is one too, and they are given once."""
        held = [pair for pair in self.learned() if pair[0].is_generator]
        stored = {item.id for item, _ in held if not item.is_written_out}
        return (own for item, own in held if not (item.is_written_out and item.id in stored))

    @property
    def method(self) -> str:
        """What it adds to a plain search."""
        has_images = self.mechanisms is not None and self.mechanisms.images
        return "breaking" if self.analysis.broken else "images" if has_images else "search"

    def setup(self) -> Setup:
        analysis, chosen, group = self.analysis, self.mechanisms, self.group
        if chosen is None:
            return Setup()
        size = {"generators": len(group.permutations), "log10_order": round(group.log10_order, 6)}
        return Setup(
            mapping=str(self.numbering.mapping or "none"),
            detected=analysis.detected,
            repeating_share=analysis.ranges.share,
            symmetries=0 if not chosen.images else len(group.listed),
            symmetric_share=0.0 if not chosen.images else float(np.mean(group.closed)),
            breaking_clauses=analysis.broken.size if analysis.broken else 0,
            search=chosen.search,
            group=None if not chosen.images and not chosen.group else size,
            unused_mapping=str(analysis.unused) if analysis.unused else None,
        )
