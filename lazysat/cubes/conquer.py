"""Hand cubes to the workers until one finds a model or the formula is refuted."""

import collections
import contextlib
import math
import queue
import shutil
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat.analysis.files import without_files
from lazysat.cubes import worker
from lazysat.cubes.job import Job
from lazysat.cubes.join import Names
from lazysat.cubes.ledger import Ledger
from lazysat.cubes.sizing import Batch, next_batch
from lazysat.cubes.window_tasks import WindowTask, WindowTasks
from lazysat.cubes.worker import Assignment, Finding
from lazysat.errors import RESUMES, InputError, LazysatError, StoppedError, logger
from lazysat.groups.elements import element_of
from lazysat.model.arrays import Bools
from lazysat.model.assignment import is_model
from lazysat.model.log_format import LEMMA_HEAD
from lazysat.portfolio.answer import Answer
from lazysat.search.search import Search
from lazysat.search.setup import Setup
from lazysat.storage.database import open_store
from lazysat.storage.provenance import check_version
from lazysat.system.cluster import dask_client, run_on_workers, running_workers
from lazysat.system.folders import owning, temporary_folder

_MOST_LOSSES = 6
_TICK = 0.1
_ROLL_CALL = 1.0  # seconds between looks at who is in the cluster
_TIMEOUT = 5.0  # seconds after which a result that does not arrive counts as lost


@attrs.define(eq=False)
class _Seat:
    name: str
    address: str
    names: Names = attrs.Factory(Names)
    turn: int = 0
    told: int = 0  # results that it has heard of
    work: Batch | WindowTask | None = None
    future: Any = None


@attrs.define
class Conquest:
    """`run` gives the answer, or None if `report` asked it to stop."""

    job: Job
    report: Callable[[dict[str, Any], str], bool]  # is given the statistics and the progress
    log_folder: Path | None = None
    _search: Search = attrs.field(init=False)  # holds the formula, and gets the joint log
    setup: Setup = Setup()
    _model: Bools | None = None
    seconds: float = 0.0
    _seats: list[_Seat] = attrs.Factory(list)
    _idle_since: float = 0.0
    _losses: collections.Counter[object] = attrs.Factory(collections.Counter)  # by cube or task
    _window_tasks: WindowTasks = attrs.field(init=False)
    _finished: queue.SimpleQueue[Any] = attrs.Factory(queue.SimpleQueue)

    def run(
        self, workers: int | None, scheduler: str | None, out: str | Path | None
    ) -> Answer | None:
        options = without_files(self.job.options, self.job.formula)
        options = attrs.evolve(options, conflict_limit=None, time_limit=None)
        job = attrs.evolve(self.job, options=options)
        with _folder_for(job, out) as folder:
            answer = self._run_in(folder, job, workers, scheduler)
            if out is None and answer is not None:
                shutil.rmtree(folder, ignore_errors=True)
        return answer

    def _run_in(
        self, folder: Path, job: Job, workers: int | None, scheduler: str | None
    ) -> Answer | None:
        with open_store(folder, create=True) as store:
            name, job = job.find_in(store, folder)
            try:
                basis = store.note(f"basis {name}")
                basis = basis or job.basis(lambda: self.report({}, "analysing"))
            except StoppedError:
                return None
            store.set_note(f"basis {name}", basis)
            job = job.bound_to(basis)
            self._search = search = job.search(self.log_folder)
            search.load()
            counts = {"given": len(search.inputs.whole().atmost), "recovered": 0}
            own = search.setup()
            self.setup = attrs.evolve(own, detected=basis["detected"], cardinality=counts)
            room = math.inf if job.with_proof else job.options.log_limit * 10**6
            ledger = Ledger(store, name, room)
            schedule = None if store.note(f"windows {name}") else search.windows
            margins, widths = (schedule.margins(), schedule.widths()) if schedule else ([], [])
            self._window_tasks = WindowTasks(margins, widths, job.options)
            if ledger.goal is None:
                with dask_client(workers, scheduler) as client:
                    self._drive(client, ledger, job)
            self.report(dict(ledger.statistics), "")
            if ledger.goal is not None:
                _join_logs(ledger, search)
        if self._model is None and ledger.goal is None:
            return None
        self.setup = attrs.evolve(self.setup, answered_by=search.method)
        return Answer(search, search.method, self._model)

    def _drive(self, client: Any, ledger: Ledger, job: Job) -> None:
        run_on_workers(client, worker.release, ledger.job)  # a killed command's seats
        start, share, next_call = time.perf_counter(), ledger.tree.share_done, 0.0
        progress, next_progress = "", 0.0
        limit = self.job.options.conflict_limit
        try:
            while self._model is None and ledger.goal is None:
                self.seconds = time.perf_counter() - start
                if self.seconds >= next_progress:
                    progress = _progress(ledger, share, self.seconds)
                    next_progress = self.seconds + _TICK
                spent = limit is not None and ledger.statistics["conflicts"] >= limit
                if self.report(dict(ledger.statistics), progress) or spent:
                    break
                if self.seconds >= next_call:
                    self._call_the_roll(client, ledger)
                    next_call = self.seconds + _ROLL_CALL
                self._hand_out(client, ledger, job)
                self._take_in(client, ledger)
        finally:
            self.seconds = time.perf_counter() - start
            run_on_workers(client, worker.release, ledger.job)

    def _call_the_roll(self, client: Any, ledger: Ledger) -> None:
        """Keep one seat for each thread of each worker that is there, and not paused."""
        threads = running_workers(client)
        if threads:
            self._idle_since = self.seconds
        elif self.seconds > self._idle_since + _TIMEOUT:
            logger.warning("no worker is running; waiting for one")
            self._idle_since = math.inf
        for seat in [seat for seat in self._seats if seat.address not in threads]:
            self._give_up(client, seat, ledger)
        for address, count in threads.items():
            missing = count - sum(seat.address == address for seat in self._seats)
            for _ in range(missing):
                self._seats.append(_Seat(f"{ledger.job}-{uuid.uuid4().hex}", address))

    def _give_up(self, client: Any, seat: _Seat, ledger: Ledger) -> None:
        """A worker that was paused for want of memory gets this solver's back."""
        self._seats.remove(seat)
        run_on_workers(client, worker.release, seat.name, [seat.address])
        if seat.work is not None:
            seat.future.cancel()
            lost = seat.work.cubes if isinstance(seat.work, Batch) else [seat.work]
            self._losses.update(lost)
            if any(self._losses[work] >= _MOST_LOSSES for work in lost):
                cause = f"a worker was lost {_MOST_LOSSES} times in the same task (out of memory?)"
                raise LazysatError(f"{cause}; {RESUMES}")
        if isinstance(seat.work, WindowTask):
            self._window_tasks.give_back(seat.work)
        elif seat.work is not None:
            for cube in seat.work.cubes:
                ledger.tree.give_back(cube)

    def _next_work(self, ledger: Ledger, job: Job, idle: int) -> Batch | WindowTask | None:
        seats, windows = len(self._seats), self._window_tasks
        spent = ledger.statistics["conflicts"]
        has_begun = spent >= job.options.window_after
        is_for_windows = has_begun and (windows.are_due(spent) or not ledger.tree.waiting)
        if is_for_windows and ((task := windows.take(seats, spent)) or windows.need_seats):
            return task
        conflicts = job.options.cube_conflicts
        return next_batch(ledger.tree, seats, idle, conflicts, brief=windows.need_seats)

    def _hand_out(self, client: Any, ledger: Ledger, job: Job) -> None:
        idle = [seat for seat in self._seats if seat.work is None]
        while idle and (work := self._next_work(ledger, job, len(idle))) is not None:
            seat = idle.pop(0)
            news = ledger.news_for(seat.name, seat.told)
            task = Assignment(seat.name, seat.turn, None if seat.turn else job, news, work)
            seat.work, seat.turn, seat.told = work, seat.turn + 1, len(ledger.found)
            seat.future = client.submit(worker.conquer, task, workers=[seat.address], pure=False)
            seat.future.add_done_callback(self._finished.put)

    def _take_in(self, client: Any, ledger: Ledger) -> None:
        """All tasks that have ended, with one request to the scheduler and one write."""
        done: list[Any] = []
        with contextlib.suppress(queue.Empty):
            while True:
                done.append(self._finished.get(timeout=0 if done else _TICK))
        seats = [seat for seat in self._seats if seat.work is not None and seat.future in done]
        if not seats:
            return
        gathered = _results_of(client, [seat.future for seat in seats])
        with ledger.store.transaction():
            for seat, results in zip(seats, gathered, strict=True):
                if results is None:
                    self._give_up(client, seat, ledger)
                else:
                    self._settle(seat, results, ledger)
            if self._window_tasks.are_done:
                ledger.store.set_note(f"windows {ledger.job}", True)

    def _settle(self, seat: _Seat, results: list[Finding], ledger: Ledger) -> None:
        if isinstance(seat.work, WindowTask):
            self._window_tasks.finish(seat.work, results[0].outcome)
        elif seat.work is not None:
            for cube in set(seat.work.cubes) - {result.cube for result in results}:
                ledger.tree.give_back(cube)
        seat.work = seat.future = None
        for result in results:
            del self._losses[result.cube]
            if self._model is None and ledger.goal is None:
                self._enter(seat, result, ledger)

    def _enter(self, seat: _Seat, result: Finding, ledger: Ledger) -> None:
        check_version(seat.address, result.version)
        if result.model is None:
            outer, core = self._search.numbering.outer_list, result.core[LEMMA_HEAD:]
            final = result.answer is False and not outer(core)
            ledger.record(seat.name, seat.names, result, final=final)
            return
        if not is_model(self._search.inputs.whole(), result.model):
            raise LazysatError(f"{seat.address} gave a model that does not satisfy the formula")
        self._model = result.model
        for name, count in result.statistics.items():
            ledger.statistics[name] += count


def _join_logs(ledger: Ledger, search: Search) -> None:
    try:
        if search.log is None or not ledger.is_logged:
            search.give_up_log("some of its cubes have no log")
        else:
            ledger.write_log(search.log, list(map(element_of, search.images)))
            search.engine.goal = ledger.goal or 0
    except LazysatError as error:
        if search.logging.always:
            raise
        search.give_up_log(str(error))


@contextlib.contextmanager
def _folder_for(job: Job, out: str | Path | None) -> Iterator[Path]:
    """A folder that nobody named is no reason to refuse the job."""
    with contextlib.ExitStack() as stack:
        try:
            folder = stack.enter_context(owning(out or job.folder()))
        except InputError as error:
            if out:
                raise
            logger.warning("%s; this run keeps its cubes only while it lasts", error)
            folder = stack.enter_context(temporary_folder())
        yield folder


def _results_of(client: Any, futures: list[Any]) -> list[list[Finding] | None]:
    """None where the worker was lost. A fault of the solver itself is raised."""
    if len(futures) > 1 and all(future.status == "finished" for future in futures):
        with contextlib.suppress(Exception):  # each is then asked for alone
            together = client.gather(futures, asynchronous=True)
            return list(client.sync(lambda: together, callback_timeout=_TIMEOUT))
    return list(map(_result_of, futures))


def _result_of(future: Any) -> list[Finding] | None:
    if future.status == "error" and type(future.exception()).__name__ != "KilledWorker":
        raise LazysatError(f"a worker failed: {future.exception()!r}")
    try:
        return future.result(timeout=_TIMEOUT)
    except Exception:
        return None


def _progress(ledger: Ledger, share_at_start: float, seconds: float) -> str:
    tree = ledger.tree
    text = f"{tree.refuted:,} cubes done, {len(tree.leaves()):,} open"
    if gained := tree.share_done - share_at_start:
        text += f", perhaps {seconds * max(1 - tree.share_done, 0) / gained:,.0f} s left"
    return text
