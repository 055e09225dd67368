"""What runs on a Dask worker: a solver that stays alive from cube to cube."""

import itertools
import time
from typing import Any

import attrs
import numpy as np

from lazysat.cubes.job import Job
from lazysat.cubes.tree import Cube
from lazysat.engine import exchange
from lazysat.engine.store.state import SATISFIABLE, UNKNOWN
from lazysat.model.formula import Bools, Ints
from lazysat.native import span
from lazysat.storage.provenance import source_version

_SPLIT_DEPTH = 4


@attrs.frozen
class Task:
    seat: str  # names one solver on one worker
    turn: int
    job: Job | None  # in a seat's first task only
    lemmas: Ints
    cores: Ints  # the lemmas that refute cubes
    cube: Cube
    conflicts: int


@attrs.frozen
class Result:
    answer: int
    path: Cube  # if there is no answer
    model: Bools | None
    lemmas: Ints
    core: Ints
    log: Ints  # the records since the last task
    statistics: dict[str, Any]  # of this task
    seconds: float
    version: str


class Seat:
    def __init__(self, job: Job) -> None:
        self.session, self.stopping = job.session(), False
        self.turns = itertools.count()
        self._log_sent = 0

    def conquer(self, task: Task) -> Result:
        start, session = time.perf_counter(), self.session
        s, before = session.engine.state, attrs.asdict(session.engine.statistics())
        session.prepare()
        exchange.import_lemmas(s, span(task.lemmas, np.int64), False)
        exchange.import_lemmas(s, span(task.cores, np.int64), True)
        s.schedule.full_scan = True  # so that the image of a refuted cube falls at once
        budget = session.engine.budget_after(task.conflicts, None)
        answer = session.solve(list(task.cube), lambda: self.stopping, budget)
        model, core, path = None, list[int](), Cube()
        if answer == SATISFIABLE:
            model = session.checked_model(list(task.cube))
        elif answer == UNKNOWN:
            starts = s.trail.levels.array[len(s.assumptions) :][:_SPLIT_DEPTH]
            path = tuple(session.numbering.outer_list(s.trail.literals.array[starts]))
        else:
            core = [s.derivation.range, s.derivation.goal, len(s.core), *(s.core.array ^ 1)]
        exchange.export_lemmas(s, s.options.exchange_size, len(s.assumptions) + len(path))
        after = attrs.asdict(session.engine.statistics())
        counts = {name: after[name] - before[name] for name in after if "active" not in name}
        lemmas, seconds = s.scratch.array.copy(), time.perf_counter() - start
        return Result(
            answer,
            path,
            model,
            lemmas,
            np.array(core, np.int64),
            self._new_log(),
            counts,
            seconds,
            source_version(),
        )

    def _new_log(self) -> Ints:
        log = self.session.log
        if log is None or log.size == self._log_sent:
            return np.empty(0, np.int32)
        words, self._log_sent = np.array(log.words()[self._log_sent :]), log.size
        return words


_seats: dict[str, Seat] = {}


def conquer(task: Task) -> Result | None:
    """None if the seat is not as the task expects: its worker was replaced, or ran it already."""
    if task.job is not None:
        _seats[task.seat] = Seat(task.job)
    seat = _seats.get(task.seat)
    return seat.conquer(task) if seat and next(seat.turns) == task.turn else None


def release(prefix: str) -> None:
    """Stop and drop the seats whose names start so."""
    for name in list(_seats):
        if name.startswith(prefix) and (seat := _seats.pop(name, None)):
            seat.stopping = True
