"""All that the workers have found so far. Each result is stored before anyone builds on it."""

import collections
from typing import Any

import numpy as np

from lazysat.cubes.join import Names, renumber_lemmas, renumber_log
from lazysat.cubes.tree import Cube, Tree
from lazysat.cubes.worker import Result
from lazysat.model.formula import Ints
from lazysat.native import span
from lazysat.proof.log import Log
from lazysat.storage.database import Store


class Ledger:
    def __init__(self, store: Store, job: str) -> None:
        self.store, self.job, self.tree = store, job, Tree()
        self.found: list[tuple[str, Ints, Ints]] = []  # by result: its seat, lemmas and core
        self.statistics: dict[str, Any] = collections.defaultdict(int)
        self.last_id = 0
        self.goal: int | None = None  # once the formula is refuted: the record that says so
        for row in store.cubes(job):
            self._enter("", row)

    def record(self, seat: str, names: Names, cube: Cube, result: Result, *, final: bool) -> None:
        log, lemmas, core = (np.array(part) for part in (result.log, result.lemmas, result.core))
        last_id = renumber_log(names, span(log, np.int32), self.last_id)
        renumber_lemmas(names, span(lemmas, np.int64))
        renumber_lemmas(names, span(core, np.int64))
        row = {
            "job": self.job,
            "number": len(self.found),
            "cube": None if final else cube,
            "path": result.path if result.answer is None else None,
            "lemmas": lemmas.astype("<i8").tobytes(),
            "core": core.astype("<i8").tobytes(),
            "log": log.astype("<i4").tobytes(),
            "records": last_id,
            "statistics": result.statistics,
            "seconds": result.seconds,
        }
        self.store.add_cube(row)
        self._enter(seat, row)

    def _enter(self, seat: str, row: dict[str, Any]) -> None:
        core = np.frombuffer(row["core"], "<i8")
        self.found.append((seat, np.frombuffer(row["lemmas"], "<i8"), core))
        self.last_id = row["records"]
        for name, count in row["statistics"].items():
            self.statistics[name] += count
        if row["cube"] is None:
            self.goal = int(core[1])
        elif row["path"] is None:
            self.tree.refute(tuple(row["cube"]))
        else:
            self.tree.split(tuple(row["cube"]), tuple(row["path"]))

    def news_for(self, seat: str, start: int) -> tuple[Ints, Ints]:
        """The other seats' lemmas and everyone's cores, from this result on."""
        news, none = self.found[start:], np.empty(0, np.int64)
        lemmas = [lemmas for origin, lemmas, _ in news if origin != seat]
        return np.concatenate([none, *lemmas]), np.concatenate([none, *(core for *_, core in news)])

    def write_log(self, log: Log) -> None:
        """Replace the log's records by the joint ones."""
        position = 0
        for row in self.store.cubes(self.job):
            log.write(np.frombuffer(row["log"], "<i4").astype(np.int32), position)
            position = log.size
