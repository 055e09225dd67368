"""The windows' stages as tasks: a *window task* is some patterns to try in one window."""

import attrs

from lazysat.cubes.sizing import worth_a_task
from lazysat.options import Options
from lazysat.search.windows.stage import RETRY, WHOLE_SHARE, Stage, Tally, attempt_budget

_FIRST_OUT = 8  # patterns; then a third as many as a stage has tried, since it may end with any
_MOST_CHEAP = 16  # patterns that are dealt together only to save hand-outs


@attrs.frozen
class WindowTask:
    margin: int
    patterns: tuple[int, ...]
    conflicts: int  # for each


class WindowTasks:
    """A stage begins as soon as the one before has dealt its last pattern."""

    def __init__(self, margins: list[int], widths: list[int], options: Options) -> None:
        self._margins, self._widths, self._options = margins, widths, options
        self._refuted: set[int] = set()
        self._lost: list[WindowTask] = []
        self._out = self._spent = 0
        self._begin(0)

    def _begin(self, conflicts: int) -> None:
        """All the stages, from the time when there are so many conflicts."""
        self._stages = {margin: Stage(self._widths, self._refuted) for margin in self._margins}
        self._open, self._not_before, self._is_paused = list(self._margins), conflicts, False

    @property
    def need_seats(self) -> bool:
        return bool(self._lost or (self._open and not self._is_paused))

    @property
    def _ran_out(self) -> bool:
        return any(stage.ran_out for stage in self._stages.values())

    @property
    def are_done(self) -> bool:
        return not (self._open or self._lost or self._out or self._ran_out)

    def are_due(self, conflicts: int) -> bool:
        """After so many in all: whether the whole formula has had its share."""
        share = self._options.window_after + WHOLE_SHARE * self._spent
        return conflicts - self._spent >= share

    def take(self, seats: int, conflicts: int) -> WindowTask | None:
        window_task = self._lost.pop() if self._lost else self._deal(seats, conflicts)
        self._out += window_task is not None
        return window_task

    def _deal(self, seats: int, conflicts: int) -> WindowTask | None:
        if not self._open and not self._out and self._ran_out:
            self._begin(RETRY * conflicts)
        self._is_paused = conflicts < self._not_before
        while self._open and not self._is_paused:
            stage = self._stages[self._open[0]]
            if stage.hands_out >= _FIRST_OUT + stage.tried:
                return None
            if patterns := stage.deal(self._hand_size(stage, seats)):
                budget = attempt_budget(self._options.window_after, conflicts)
                return WindowTask(self._open[0], patterns, budget)
            self._open.pop(0)
        return None

    def _hand_size(self, stage: Stage, seats: int) -> int:
        tried, most = stage.tried, self._options.cube_conflicts
        each = (stage.conflicts + 1) / (tried + 1)
        share = min(max(tried // 3, _FIRST_OUT) // seats, most / each)
        return int(max(share, min(worth_a_task(most, seats) / each, _MOST_CHEAP, tried), 1))

    def give_back(self, window_task: WindowTask) -> None:
        self._out -= 1
        self._lost.append(window_task)

    def finish(self, window_task: WindowTask, outcome: Tally) -> None:
        self._out, self._spent = self._out - 1, self._spent + outcome.conflicts
        self._stages[window_task.margin].note(outcome)
