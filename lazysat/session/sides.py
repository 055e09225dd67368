"""Give the side searches their turns. Shares are of work, never of time, so that runs repeat."""

import collections
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs

from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import StoppedError
from lazysat.session.counted_side import CountedSide
from lazysat.session.side import Side

if TYPE_CHECKING:
    from lazysat.session.session import Session

_GAP = 100  # conflicts of the main search between two rounds, at the least
_HEAD_START = 500_000  # as if the main search had done so much work
_MOST_OWED = 50_000_000  # work of the main search that counts towards one round


class Sides:
    def __init__(self, main: "Session") -> None:
        self._main = main
        self.counted: CountedSide | None = None
        self._due, self._work = 0, -_HEAD_START
        self._past: dict[str, Any] = collections.Counter()  # the counts of those that are gone

    def all(self) -> list[Side]:
        return [side for side in (self.counted,) if side is not None]

    def sessions(self) -> "list[Session]":
        return [side.session for side in self.all() if side.session is not None]

    def counts(self) -> dict[str, Any]:
        total = collections.Counter(self._past)
        for session in self.sessions():
            total.update(attrs.asdict(session.engine.statistics()))
        return total

    def _drop(self, side: Side | None) -> None:
        if side is not None and side.session is not None:
            self._past.update(attrs.asdict(side.session.engine.statistics()))
            side.session.close()

    def follow_loader(self) -> None:
        """Have the sides that the latest analysis calls for."""
        counted = self._main.loader.counted
        if counted is not (self.counted and self.counted.counted):
            self._drop(self.counted)
            self.counted = CountedSide(self._main, counted) if counted else None
            self._due = 0

    @property
    def due(self) -> int:
        """The main search's conflicts at which it is to call `take_turns`."""
        self.follow_loader()
        is_wanted = any(not side.is_over for side in self.all())
        return self._due if is_wanted and not self._main.loader.phases else NO_LIMIT

    def start_call(self) -> None:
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
        for side in self.all():
            if side.is_over or not side.is_ready(assumptions, stop):
                continue
            side.work += side.share * owed
            while side.work > 0 and not side.is_over:
                if (answer := self._step(side, assumptions, stop)) is not None:
                    side.work = 0
                    return side, answer
                if is_stopped or not main.engine.has_budget():
                    raise StoppedError
        self._due = conflicts + max(_GAP, conflicts // 50)
        return None

    def _step(self, side: Side, assumptions: list[int], stop: Callable[[], bool]) -> bool | None:
        """What it spends comes off the user's budget."""
        main, session = self._main, side.session
        assert session is not None
        before = session.engine.budget_after(0, 0, 0)
        left: Any = tuple(map(operator.sub, main.budget, main.engine.budget_after(0, 0, 0)))
        answer = side.step(assumptions, stop, left)
        spent = map(operator.sub, session.engine.budget_after(0, 0, 0), before)
        lowered: Any = tuple(map(operator.sub, main.budget, spent))
        main.budget = main.engine.budget = lowered
        return answer
