"""Give the side searches their turns. Shares are of work, never of time, so that runs repeat."""

import collections
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import StoppedError
from lazysat.session.counted_side import CountedSide
from lazysat.session.group_sides import BreakingSide, GroupSide, SymmetricModelSide
from lazysat.session.plan import may_break, may_merge
from lazysat.session.side import Side

if TYPE_CHECKING:
    from lazysat.session.session import Session

_GAP = 100  # conflicts of the main search between two rounds, at the least
_HEAD_START = 500_000  # as if the main search had done so much work
_MOST_OWED = 50_000_000  # work of the main search that counts towards one round
_WAIT = 3  # conflicts of a call, in `turn_conflicts`, before the group is put to other uses


class Sides:
    def __init__(self, main: "Session") -> None:
        self._main = main
        self.counted: CountedSide | None = None
        self._others: list[GroupSide] = []
        self._made_for: object = None  # the input and the group that those belong to
        self._due, self._others_due, self._work = 0, 0, -_HEAD_START
        self._group: object = None  # when it was last looked at
        self._began = 0  # the conflicts of the search with whole constraints, before this call
        self._past: dict[str, Any] = collections.Counter()  # the counts of those that are gone

    def all(self) -> list[Side]:
        return [*self._others, self.counted] if self.counted else [*self._others]

    def counts(self) -> dict[str, Any]:
        total = collections.Counter(self._past)
        for side in self.all():
            total.update(side.counts())
        return total

    def _drop(self, *sides: Side | None) -> None:
        for side in filter(None, sides):
            self._past.update(side.counts())
            side.close()

    def _keep_only_refuted(self) -> None:
        self._drop(*(side for side in self._others if not side.is_refuted))
        self._others = [side for side in self._others if side.is_refuted]

    def follow_loader(self) -> None:
        """Have the search with whole constraints that the latest analysis calls for."""
        counted = self._main.loader.counted
        if counted is not (self.counted and self.counted.counted):
            self._drop(self.counted)
            self.counted = CountedSide(self._main, counted) if counted else None
            self._due = 0

    def _holder(self) -> "Session":
        """The search that has the group."""
        session = self.counted and self.counted.session
        first = session and session.loader.first
        return session if session and first and first.symmetries.given else self._main

    def _key(self) -> tuple[object, object]:
        first = self._holder().loader.first
        return self._main.inputs.version, first and first.symmetries

    def _renew_others(self) -> None:
        main, holder, others = self._main, self._holder(), list[GroupSide]()
        first, is_fixed = holder.loader.first, main.inputs.horizon is None
        tables = first.symmetries.tables if first and is_fixed else holder.loader.tables
        if first and first.symmetries.parts and is_fixed and may_break(main.options, main.proofs):
            others.append(BreakingSide(main, holder))
        if (
            tables
            and may_merge(main.options)
            and (holder is not main or not main.inputs.constraints)
        ):
            others.insert(0, SymmetricModelSide(main, holder, tables))
        self._drop(*self._others)
        self._others, self._made_for = others, self._key()

    def _conflicts(self) -> int:
        """The main search's, and this call's of the one with whole constraints."""
        session = self.counted and self.counted.session
        return self._main.engine.effort[0] + (
            session.engine.effort[0] - self._began if session else 0
        )

    def _may_have_others(self) -> bool:
        options, loader = self._main.options, self._holder().loader
        has_group = loader.tables or (loader.first and loader.first.symmetries.given)
        return bool(has_group and (may_merge(options) or may_break(options, self._main.proofs)))

    @property
    def due(self) -> int:
        """The main search's conflicts at which it is to call `take_turns`."""
        self.follow_loader()
        loader = self._main.loader
        if loader.phases or not loader.has_sides:
            return NO_LIMIT
        if self._group is not (group := self._key()[1]):  # its images get the first chance
            self._keep_only_refuted()
            self._group, wait = group, _WAIT * loader.options.turn_conflicts
            self._others_due = max(self._others_due, self._conflicts() + wait)
        if any(not side.is_over for side in self.all()):
            return self._due
        is_new = self._made_for != self._key() and self._may_have_others()
        return max(self._due, self._others_due) if is_new else NO_LIMIT

    def start_call(self, began: int) -> None:
        """A refutation outlasts all additions, and is given at once."""
        self._others_due = began + _WAIT * self._main.options.turn_conflicts
        self._began = self.counted.counts()["conflicts"] if self.counted else 0
        if self._others and self._others[0].version != self._main.inputs.version:
            self._keep_only_refuted()
        if any(side.is_refuted for side in self._others):
            self._due, self._others_due = 0, NO_LIMIT
            self._keep_only_refuted()
        for side in self.all():
            side.start_call()

    def take_turns(
        self, assumptions: list[int], should_stop: Callable[[], bool]
    ) -> tuple[Side, bool] | None:
        """The side that has an answer, and that answer. A limit raises `StoppedError`."""
        main, is_stopped = self._main, False

        def stop() -> bool:
            nonlocal is_stopped
            is_stopped = is_stopped or bool(should_stop())
            return is_stopped

        conflicts, work = main.engine.effort
        owed, self._work = min(max(work - self._work, 0), _MOST_OWED), work
        if assumptions:
            self._others_due = NO_LIMIT
        elif self._conflicts() >= self._others_due and self._made_for != self._key():
            self._renew_others()
            owed += _HEAD_START
        lead = self.counted.share if self.counted and self._holder() is not main else 1
        for side in self.all():
            if side.is_over or not side.is_ready(assumptions, stop):
                continue
            side.work += side.share * owed * (1 if side is self.counted else max(lead, 1))
            while (side.work > 0 or side.is_refuted) and not side.is_over:
                left: Any = tuple(map(operator.sub, main.budget, main.engine.budget_after(0, 0, 0)))
                if (answer := side.step(assumptions, stop, left)) is not None:
                    side.work = 0
                    return side, answer
                if is_stopped or not main.engine.has_budget():
                    raise StoppedError
        self._due = conflicts + max(_GAP, conflicts // 50)
        return None
