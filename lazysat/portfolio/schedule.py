"""Run the members of a plan in steps, on one thread or on several.

The next step goes to the member that has had least of its share. Shares are of work and never of
time, so that a run on one thread repeats.
"""

import collections
import contextlib
import operator
import sys
import threading
from collections.abc import Iterator
from concurrent import futures
from typing import Any

import attrs

from lazysat.engine.driver.engine import NO_LIMIT, Budget
from lazysat.errors import ShouldStop, StoppedError
from lazysat.options import Options
from lazysat.portfolio.member import Effort, Member, Relation
from lazysat.search.search import Allowance
from lazysat.system.threads import in_thread

_LEAST_STEP = 300_000  # work; a thread takes longer steps, as each is handed over
_ON_A_THREAD = 5
_STEPS = 32  # a later step is this part of the member's work so far
_TICK = 0.02  # seconds between two looks at the limits, while threads work
_SWITCH = 0.0002  # seconds
_EARLY = 12_000_000  # work, which is about a tenth of a second


@attrs.frozen
class Share:
    """Of the work, over that of a member whose share is 1. It may fall, but never to nothing."""

    early: float
    later: float

    def times(self, factor: float) -> "Share":
        return Share(factor * self.early, factor * self.later)

    def used_up_by(self, work: int) -> float:
        return min(work, _EARLY) / self.early + max(work - _EARLY, 0) / self.later


Shares = dict[Member, Share]
Answered = tuple[Member, bool]


@contextlib.contextmanager
def _switching_often() -> Iterator[None]:
    """Else each return from a kernel waits 5 ms for a member that is busy in Python."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, _SWITCH))
    try:
        yield
    finally:
        sys.setswitchinterval(max(usual, sys.getswitchinterval()))


def _step(member: Member, allowance: Allowance) -> tuple[bool | None, Effort]:
    before, answer = member.effort, None
    with contextlib.suppress(StoppedError):  # the scheduler sees the cause for itself
        answer = member.run(allowance)
    return answer, tuple(map(operator.sub, member.effort, before))


class Scheduler:
    """For one call. `should_stop` is asked on the caller's thread alone."""

    def __init__(self, options: Options, budget: Budget, should_stop: ShouldStop) -> None:
        self.left: Any = budget  # what no step has used or is holding
        self._threads = 1 if options.is_split else options.threads
        self._should_stop, self._is_stopped = should_stop, False
        self._asks_after, self._unasked = options.slice_work, 0  # work
        self._had = collections.Counter[Member]()  # work, while others waited for it
        self._running: dict[futures.Future[Any], tuple[Member, Allowance]] = {}
        self._shares: Shares = {}
        self._conflicts, self._answer = 0, list[Answered]()

    def should_stop(self) -> bool:
        """Once true, it stays so."""
        self._is_stopped = self._is_stopped or bool(self._should_stop())
        self._unasked = 0
        return self._is_stopped

    def wait(self) -> None:
        """Until no thread works. No new step begins while the caller's thread is elsewhere."""
        futures.wait(self._running)

    def run(self, shares: Shares, conflicts: int) -> Answered | None:
        """None after so many conflicts, or once a member is over. A limit raises `StoppedError`."""
        self._shares, self._conflicts, self._answer = shares, conflicts, []
        if (threads := min(self._threads, len(shares))) > 1:
            self._run_at_once(threads)
        else:
            self._run_in_turn()
        if not self._answer and (min(self.left) <= 0 or self.should_stop()):
            raise StoppedError
        return self._answer[0] if self._answer else None

    @property
    def _is_done(self) -> bool:
        is_over = any(member.is_over for member in self._shares)
        return bool(self._answer or is_over or self._is_stopped or self._conflicts <= 0)

    def _hand_out(self, should_stop: ShouldStop, threads: int) -> tuple[Member, Allowance]:
        busy = [member for member, _ in self._running.values()]
        idle = (member for member in self._shares if member not in busy)
        member = min(idle, key=lambda member: self._shares[member].used_up_by(self._had[member]))
        least = _LEAST_STEP * (_ON_A_THREAD if threads > 1 else 1)
        work = max(least, self._had[member] // _STEPS) if len(self._shares) > 1 else NO_LIMIT
        budget: Any = tuple(-(-left // (threads - len(busy))) for left in self.left)
        self.left = tuple(map(operator.sub, self.left, budget))
        return member, Allowance(should_stop, budget, self._conflicts, work)

    def _take_in(
        self, member: Member, given: Allowance, answer: bool | None, spent: Effort
    ) -> None:
        self.left = tuple(map(sum, zip(self.left, given.budget, (-n for n in spent), strict=False)))
        self._conflicts, self._unasked = self._conflicts - spent[0], self._unasked + spent[-1]
        if len(self._shares) > 1:
            self._had[member] += spent[-1] + 1
        if answer or (answer is False and member.relation is not Relation.STRONGER):
            self._answer.append((member, answer))

    def _run_in_turn(self) -> None:
        while True:
            member, allowance = self._hand_out(self.should_stop, 1)
            self._take_in(member, allowance, *_step(member, allowance))
            if self._is_done or min(self.left) <= 0:
                return
            if self._unasked >= self._asks_after and self.should_stop():
                return

    def _run_at_once(self, threads: int) -> None:
        ending, running = threading.Event(), self._running
        with _switching_often():
            try:
                while True:
                    while len(running) < threads and min(self.left) > 0 and not self._is_done:
                        step = self._hand_out(ending.is_set, threads)
                        running[in_thread(_step, *step)] = step
                    if not running:
                        return
                    done = futures.wait(running, _TICK, futures.FIRST_COMPLETED).done
                    for future in done:
                        self._take_in(*running.pop(future), *future.result())
                    is_time = not done or self._unasked >= self._asks_after
                    if self._answer or (is_time and self.should_stop()):
                        ending.set()
            finally:
                ending.set()
                futures.wait(running)
