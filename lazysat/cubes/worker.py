"""What runs on a Dask worker: a solver that stays alive from cube to cube."""

import itertools
import time
from typing import Any

import attrs
import numpy as np

from lazysat.cubes.job import Job
from lazysat.cubes.tree import Cube
from lazysat.engine.lemmas import core_lemma, first_decisions, give_lemmas, take_lemmas
from lazysat.model.formula import Bools, Ints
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
    answer: bool | None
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
        engine, before = session.engine, attrs.asdict(session.engine.statistics())
        session.loader.prepare()
        take_lemmas(engine, task.lemmas, task.cores)
        budget = engine.budget_after(task.conflicts, None)
        answer = session.solve(list(task.cube), lambda: self.stopping, budget)
        model = session.checked_model(list(task.cube)) if answer else None
        core = core_lemma(engine) if answer is False else np.empty(0, np.int64)
        depth = _SPLIT_DEPTH * (answer is None)
        path = tuple(session.numbering.outer_list(first_decisions(engine, depth)))
        lemmas, after = give_lemmas(engine, len(path)), attrs.asdict(engine.statistics())
        counts = {name: after[name] - before[name] for name in after if "active" not in name}
        log, seconds = self._new_log(), time.perf_counter() - start
        return Result(answer, path, model, lemmas, core, log, counts, seconds, source_version())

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
