"""The coordinator alone, with many workers that replay recorded tasks.

python -m experiments.replay [SPEC [WORKERS]]

First so many real solvers take turns on one core, on a simulated clock, and every result is
recorded. Then as many Dask workers, behind a real scheduler on loopback, each receive their tasks,
sleep for the recorded time, and send the recorded results. Last, the simulated clock gives
estimates for more workers, from the same record.
"""

import collections
import contextlib
import functools
import heapq
import itertools
import queue
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any
from unittest import mock

import attrs
import numpy as np

from experiments.common import show
from lazysat import Options, problem
from lazysat.cubes import conquer, worker
from lazysat.cubes.job import Job
from lazysat.cubes.tree import Cube
from lazysat.cubes.window_tasks import WindowTask, WindowTasks
from lazysat.cubes.worker import Result, Task
from lazysat.model.log_format import LEMMA_HEAD
from lazysat.search.windows.stage import Outcome
from lazysat.storage.provenance import source_version
from lazysat.system.cluster import dask_client

Deal = tuple[
    WindowTask, int, int
]  # with the window_tasks that had ended, and the conflicts that it waited for


@attrs.frozen
class Record:
    results: dict[Cube | WindowTask, list[Result]]  # a cube that was split is tried again later
    dealt: list[Deal]

    def window_tasks(self, *arguments: Any) -> WindowTasks:
        return Repeated(self.dealt.copy(), *arguments)


def seconds_of(results: list[Result]) -> float:
    return sum(result.seconds for result in results)


class Simulated:
    """Stands in for Dask's client, and for the coordinator's queue of finished tasks."""

    def __init__(self, workers: int, work: Callable[[Task], list[Result]], hand_out: float) -> None:
        self.workers, self.work, self.hand_out = workers, work, hand_out
        self.now, self.running, self.numbers = 0.0, [], itertools.count()

    def nthreads(self) -> dict[str, int]:
        return {"simulated": self.workers}

    def run(self, function: Callable[..., None], *arguments: object, **_: object) -> None:
        function(*arguments)

    def submit(self, _: object, task: Task, **__: object) -> Any:
        future: Any = Future()
        future.status, results = "finished", self.work(task)
        future.set_result(results)
        self.now += self.hand_out
        heapq.heappush(self.running, (self.now + seconds_of(results), next(self.numbers), future))
        return future

    def put(self, _: object) -> None:
        """The order is that of the simulated clock."""

    def get(self, timeout: float) -> Any:
        if not self.running or (not timeout and self.running[0][0] > self.now):
            raise queue.Empty
        end, _, future = heapq.heappop(self.running)
        self.now = max(self.now, end)
        return future


def core_for(result: Result) -> np.ndarray:
    return result.core if len(result.core) > LEMMA_HEAD else for_free(result.cube).core


def for_free(cube: Cube) -> Result:
    core = np.array([0, 0, 1, 2] if cube else [0, 0, 0])
    return Result(cube, False, (), None, core[:0], core, core[:0], {}, 0.0, source_version())


class Player:
    def __init__(self, record: Record) -> None:
        self.left = {work: collections.deque(results) for work, results in record.results.items()}
        self.tasks, self.seconds, self.window_tasks, self.in_windows = 0, 0.0, 0, 0.0

    def __call__(self, task: Task) -> list[Result]:
        results: list[Result] = []

        def attempt(cube: Cube, conflicts: int) -> tuple[Cube, int]:
            if not self.left.get(cube):  # the recorded run ended before it got here
                results.append(for_free(cube))
                return (), 0
            cost = self.left[cube][0].statistics["conflicts"]
            if conflicts < task.work.conflicts and cost > 2 * conflicts:  # more than a probe
                return (), 0
            results.append(self.left[cube].popleft())
            if results[-1].answer is False:  # the last one must not end the replay, out of its turn
                results[-1] = attrs.evolve(results[-1], core=core_for(results[-1]))
            return results[-1].path, cost

        if isinstance(task.work, WindowTask):
            results.append(self.left[task.work].popleft())
            self.window_tasks, self.in_windows = (
                self.window_tasks + 1,
                self.in_windows + seconds_of(results),
            )
        else:
            task.work.run(attempt)
        self.tasks, self.seconds = self.tasks + 1, self.seconds + seconds_of(results)
        return results


def sleep_and_give(task: Task, results: list[Result]) -> list[Result]:
    time.sleep(seconds_of(results))
    return results


class Noted(WindowTasks):
    """Which patterns a stage deals depends on the order of results, so a replay deals the same."""

    def __init__(self, dealt: list[Deal], *arguments: Any) -> None:
        super().__init__(*arguments)
        self.dealt, self.finished = dealt, 0

    def _deal(self, seats: int, conflicts: int) -> WindowTask | None:
        if window_task := super()._deal(seats, conflicts):
            self.dealt.append((window_task, self.finished, self._not_before))
        return window_task

    def finish(self, window_task: WindowTask, outcome: Outcome) -> None:
        self.finished += 1
        super().finish(window_task, outcome)


class Repeated(Noted):
    """Each window_task waits for as many results and conflicts as it did in the record."""

    def _deal(self, seats: int, conflicts: int) -> WindowTask | None:
        if not self.dealt:
            self._open = []
            return None
        _, finished, not_before = self.dealt[0]
        self._is_paused = conflicts < not_before
        return None if self._is_paused or self.finished < finished else self.dealt.pop(0)[0]

    def finish(self, window_task: WindowTask, outcome: Outcome) -> None:
        self.finished, self._out = self.finished + 1, self._out - 1
        self._spent += outcome.conflicts


def coordinate(job: Job, client: Any, window_tasks: Callable[..., WindowTasks]) -> conquer.Conquest:
    finished = client if isinstance(client, Simulated) else queue.SimpleQueue()
    conquest = conquer.Conquest(job, lambda *_: False, finished=finished)
    ours = mock.patch.object(conquer, "dask_client", lambda *_: contextlib.nullcontext(client))
    with (
        ours,
        mock.patch.object(conquer, "WindowTasks", window_tasks),
        tempfile.TemporaryDirectory() as folder,
    ):
        assert conquest.run(None, None, folder).model is None
    return conquest


def recorded(job: Job, workers: int) -> Record:
    record = Record(collections.defaultdict(list), [])

    def work(task: Task) -> list[Result]:
        results = worker.conquer(task) or []
        for result in results:
            record.results[task.work if result.cube is None else result.cube].append(result)
        return results

    coordinate(job, Simulated(workers, work, 0), functools.partial(Noted, record.dealt))
    return record


def replayed(job: Job, record: Record, workers: int) -> tuple[Player, float, float]:
    """With the seconds that it took, and the processor's seconds in the coordinator's process."""
    player = Player(record)
    with dask_client(workers, None) as client:
        client.run(worker.release, "")  # every worker has loaded lazysat
        submit = client.submit
        client.submit = lambda _, task, **named: submit(sleep_and_give, task, player(task), **named)
        start = time.process_time()
        seconds = coordinate(job, client, record.window_tasks).seconds
        return player, seconds, time.process_time() - start


def main(spec: str = "vdw:3,14,186", count: str = "64") -> None:
    job, workers = Job(problem(spec).encode(), Options(), False), int(count)
    record = recorded(job, workers)
    player, seconds, busy = replayed(job, record, workers)
    hand_out = busy / player.tasks
    rows = [["replay", workers, 1000 * hand_out, player.tasks, seconds, player.seconds / seconds]]
    for many, cost in ((workers, 0.0), (1000, hand_out), (1000, 0.0)):
        client = Simulated(many, other := Player(record), cost)
        coordinate(job, client, record.window_tasks)
        rows.append(["estimate", many, 1000 * cost, other.tasks, client.now])
        rows[-1].append(other.seconds / client.now)
    results = [result for results in record.results.values() for result in results]
    print(f"{player.seconds / seconds_of(results):.1%} of the recorded time was replayed")
    conflicts = sum(result.statistics["conflicts"] for result in results)
    print(f"{player.seconds:.0f} s of tasks, {len(results):,} results, {conflicts:,} conflicts")
    print(f"{player.in_windows:.0f} s of them in {player.window_tasks} tasks for windows")
    show(["", "workers", "ms a hand-out", "tasks", "seconds", "task time over that"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
