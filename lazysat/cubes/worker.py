"""What runs on a Dask worker: a solver that stays alive from cube to cube."""

import contextlib
import itertools
import time
from typing import Any

import attrs
import numpy as np

from lazysat.cubes.job import Job
from lazysat.cubes.sizing import Batch
from lazysat.cubes.tree import Cube
from lazysat.cubes.window_tasks import WindowTask
from lazysat.engine.driver.lemmas import core_lemma
from lazysat.engine.driver.sharing import first_decisions, give_lemmas, take_lemmas
from lazysat.errors import StoppedError
from lazysat.model.arrays import Bools, Ints
from lazysat.search.search import Allowance
from lazysat.search.windows.stage import Tally
from lazysat.storage.provenance import source_version

_SPLIT_DEPTH = 4
_NONE: Ints = np.empty(0, np.int64)


@attrs.frozen
class Assignment:
    seat: str  # names one solver on one worker
    turn: int
    job: Job | None  # in a seat's first task only
    lemmas: list[Ints]  # as `take_lemmas` wants them
    work: Batch | WindowTask


@attrs.frozen
class Finding:
    log: Ints | None  # the records since the last result, unless it has no log
    statistics: dict[str, Any]  # likewise
    seconds: float
    version: str = attrs.Factory(source_version)
    cube: Cube | None = None  # for a window
    answer: bool | None = None
    path: Cube = ()  # if there is no answer
    model: Bools | None = None
    lemmas: Ints = _NONE
    core: Ints = _NONE  # or the lemmas of a window
    outcome: Tally = attrs.Factory(Tally)  # of a window task


class Seat:
    def __init__(self, job: Job) -> None:
        self.search, self.stopping = job.search(), False
        self.turns = itertools.count()
        self._log_sent, self._clock = 0, 0.0
        self._counted = attrs.asdict(self.search.engine.statistics())

    def conquer(self, task: Assignment) -> list[Finding]:
        self._clock, search = time.perf_counter(), self.search
        search.load()
        take_lemmas(search.engine, task.lemmas)
        if isinstance(task.work, WindowTask):
            return [self._try_window(task.work)]
        if search.windows is not None and len(task.lemmas[-1]):
            search.windows.enter(0)  # so that these count in the scores
        results: list[Finding] = []

        def attempt(cube: Cube, conflicts: int) -> tuple[Cube, int]:
            if results and results[-1].answer:
                return (), conflicts
            results.append(self._search(cube, conflicts))
            return results[-1].path, results[-1].statistics["conflicts"]

        task.work.run(attempt)
        return results

    def _search(self, cube: Cube, conflicts: int) -> Finding:
        search, engine, answer = self.search, self.search.engine, None
        if search.windows is not None:
            search.windows.hand_over()
        search.begin(list(cube))
        with contextlib.suppress(StoppedError):
            answer = search.run(Allowance(lambda: self.stopping, conflicts=conflicts))
        model = search.checked_model(list(cube)) if answer else None
        core = core_lemma(engine) if answer is False else _NONE
        decisions = first_decisions(engine, _SPLIT_DEPTH * (answer is None))
        path = tuple(search.numbering.outer_list(decisions))
        lemmas = give_lemmas(engine, len(path))
        return self._result(
            cube=cube, answer=answer, path=path, model=model, lemmas=lemmas, core=core
        )

    def _result(self, **found: Any) -> Finding:
        before, self._counted = self._counted, attrs.asdict(self.search.engine.statistics())
        sums = (name for name in before if "active" not in name)
        counts = {name: self._counted[name] - before[name] for name in sums}
        log, start, self._clock = self._new_log(), self._clock, time.perf_counter()
        return Finding(log, counts, self._clock - start, **found)

    def _try_window(self, task: WindowTask) -> Finding:
        search, outcome = self.search, Tally()
        search.engine.budget = search.engine.budget_after(None)
        attempt = search.attempter(lambda: self.stopping)
        if (schedule := search.windows) is not None:
            schedule.enter(task.margin)
            with contextlib.suppress(StoppedError):
                outcome = schedule.try_patterns(task.patterns, attempt, task.conflicts)
        search.flush_log()
        return self._result(core=np.concatenate([_NONE, *outcome.cores]), outcome=outcome)

    def _new_log(self) -> Ints | None:
        if (log := self.search.log) is None:
            return None
        words, self._log_sent = np.array(log.words()[self._log_sent :]), log.size
        return words


_seats: dict[str, Seat] = {}
_released: set[str] = set()  # a seat's first task may come after its release


def conquer(task: Assignment) -> list[Finding] | None:
    """None if the seat is not as the task expects: its worker was replaced, or ran it already."""
    if task.job is not None and task.seat not in _released:
        _seats[task.seat] = Seat(task.job)
    seat = _seats.get(task.seat)
    return seat.conquer(task) if seat and next(seat.turns) == task.turn else None


def release(prefix: str) -> None:
    """Stop and drop the seats whose names start so."""
    _released.add(prefix)
    for name in list(_seats):
        if name.startswith(prefix) and (seat := _seats.pop(name, None)):
            seat.stopping = True
