"""All that the workers have found so far. Each result is stored before anyone builds on it."""

import collections
import math
from typing import Any

import numpy as np

from lazysat.cubes.join import Names, cite_elements, renumber_lemmas, renumber_log
from lazysat.cubes.tree import Tree
from lazysat.cubes.worker import Finding
from lazysat.jit import span
from lazysat.model.arrays import Ints
from lazysat.model.log_format import ELEMENT
from lazysat.proof.log import Log
from lazysat.storage.database import Store

_WINDOW = (0,)  # as a path, which no cube has
_NONE = np.empty(0, np.int64)


class Ledger:
    def __init__(self, store: Store, job: str, room: float = math.inf) -> None:
        """Logs are stored until they fill so many bytes, or one is missing."""
        self.store, self.job, self.tree, self._room = store, job, Tree(), room
        self.is_logged = not store.note(f"unlogged {job}")
        self.found: list[tuple[str, Ints, Ints, Ints]] = []  # by result: its seat and lemmas
        self.statistics: dict[str, Any] = collections.defaultdict(int)
        self.last_id = 0
        self.goal: int | None = None  # once the formula is refuted: the record that says so
        for row in store.cubes(job):
            self._enter("", row)

    def record(self, seat: str, names: Names, result: Finding, *, final: bool) -> None:
        cube = result.cube
        if self.is_logged and (result.log is None or result.log.nbytes > self._room):
            self.store.set_note(f"unlogged {self.job}", True)
            self.is_logged = False
        log = np.array(result.log if self.is_logged else (), np.int32)
        lemmas, core = np.array(result.lemmas), np.array(result.core)
        last_id = renumber_log(names, span(log, np.int32), self.last_id)
        renumber_lemmas(names, span(lemmas, np.int64))
        renumber_lemmas(names, span(core, np.int64))
        row = {
            "job": self.job,
            "number": len(self.found),
            "cube": None if final else cube or (),
            "path": _WINDOW if cube is None else result.path if result.answer is None else None,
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
        of_window = row["path"] is not None and tuple(row["path"]) == _WINDOW
        cores: tuple[Ints, Ints] = (_NONE, core) if of_window else (core, _NONE)
        self.found.append((seat, np.frombuffer(row["lemmas"], "<i8"), *cores))
        self.last_id, self._room = row["records"], self._room - len(row["log"])
        for name, count in row["statistics"].items():
            self.statistics[name] += count
        if row["cube"] is None:
            self.goal = int(core[1])
        elif row["path"] is None:
            self.tree.refute(tuple(row["cube"]))
        elif not of_window:
            self.tree.split(tuple(row["cube"]), tuple(row["path"]))

    def news_for(self, seat: str, start: int) -> list[Ints]:
        """From this result on: the others' lemmas, everyone's cores, and the others' of windows."""
        news = self.found[start:]
        others = [found for found in news if found[0] != seat]
        kinds = [f[1] for f in others], [f[2] for f in news], [f[3] for f in others]
        return [np.concatenate([_NONE, *kind]) for kind in kinds]

    def write_log(self, log: Log, elements: list[Ints]) -> None:
        """Replace the log's records by the joint ones, and then a small group's elements."""
        position, log.is_in_order = 0, False  # a release may have stored some
        for row in self.store.cubes(self.job):
            words = np.frombuffer(row["log"], "<i4").astype(np.int32)
            cite_elements(span(words, np.int32), self.last_id + 1)
            log.write(words, position)
            position = log.size
        for element in elements:
            record = np.r_[ELEMENT, 0, element.size, 0, element.ravel()]
            log.write(record.astype(np.int32), log.size)
