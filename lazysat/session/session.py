"""Search in slices, and give the answer in the users' terms: a model, a core or a proof."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from pathlib import Path

from lazysat.engine.driver.engine import NO_LIMIT, Budget, Engine
from lazysat.engine.driver.packing import Learned
from lazysat.errors import WRONG_MODEL, InputError, StoppedError
from lazysat.mappings import structure
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Bools, Formula, Ints
from lazysat.model.generator import Generator
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.proof.wanted import Progress, Wanted
from lazysat.session.detect_again import Redetection
from lazysat.session.detect_group import GroupDetection
from lazysat.session.inputs import Inputs
from lazysat.session.loader import Loader
from lazysat.session.plan import may_look_late
from lazysat.session.setup import Setup
from lazysat.session.window_schedule import Attempt


class Session:
    """Whoever updates it holds its `guard`."""

    def __init__(
        self,
        options: Options,
        with_proof: bool | str | Path,
        *,
        whole: bool = False,
        may_defer: bool = False,
    ) -> None:
        """`with_proof` may name the log's folder. `whole` is as for a `Numbering`."""
        self.options = structure.resolve_files(options)
        if with_proof and options.break_symmetry:
            raise InputError(
                "no proof can be given with break_symmetry, whose clauses are not implied"
            )
        self.log = Log(None if isinstance(with_proof, int) else with_proof) if with_proof else None
        if with_proof:  # it takes time to load, and is compiled before any clock starts
            importlib.import_module("lazysat.proof.write")
        self.inputs = Inputs(self.options.non_symmetric)
        deferring = may_defer and not with_proof and may_look_late(self.options)
        self.loader = Loader(self.options, self.inputs, self.log, whole=whole, deferring=deferring)
        self.guard = self.loader.guard
        self.redetection, self.group_detection = (
            Redetection(self.loader),
            GroupDetection(self.loader),
        )

    @property
    def engine(self) -> Engine:
        return self.loader.engine

    @property
    def numbering(self) -> Numbering:
        return self.loader.numbering

    @property
    def setup(self) -> Setup:
        return self.loader.setup

    def solve(
        self,
        assumptions: list[int],
        should_stop: Callable[[], bool],
        budget: Budget,
        began: int | None = None,
    ) -> bool | None:
        """With `began`, go on with a small call that started at so many conflicts, and paused."""
        self.inputs.name(*assumptions)
        loader, holding, is_under_way = self.loader, True, began is not None
        began = self.engine.effort[0] if began is None else began
        with contextlib.suppress(StoppedError):
            while is_under_way or loader.prepare(should_stop, holding=holding):
                if loader.schedule is not None:
                    loader.schedule.wait(began)
                if not is_under_way:
                    self.engine.begin(loader.inner(assumptions), budget)
                elif self.engine.effort[0] < self._pause():  # its slice was spent
                    self._stop_if_asked(should_stop)
                answer = self._search(should_stop, budget)
                if answer is False or (answer and not loader.holds_until):
                    return answer
                holding, is_under_way = answer is None, False
        return None

    def _stop_if_asked(self, should_stop: Callable[[], bool]) -> None:
        if not self.engine.has_budget() or self.guard.at_rest(should_stop):
            raise StoppedError

    def _slice(self, pause: int, should_stop: Callable[[], bool]) -> bool | None:
        """A limit or an interrupt raises `StoppedError`."""
        answer = self.engine.search_slice(pause)
        self.loader.flush_log()
        if answer is None:
            self._stop_if_asked(should_stop)
        return answer

    @property
    def due(self) -> int:
        """The conflicts at which the formula is next to be looked at."""
        return min(self.redetection.due, self.group_detection.due)

    def _pause(self) -> int:
        schedule = self.loader.schedule
        return self.loader.holds_until or min(self.due, schedule.due if schedule else NO_LIMIT)

    def _search(self, should_stop: Callable[[], bool], budget: Budget) -> bool | None:
        """None if the search is to begin again: there is more to load, or new lemmas."""
        loader, engine, schedule = self.loader, self.engine, self.loader.schedule
        while self.engine is engine:
            until, pause = loader.holds_until, self._pause()
            answer, conflicts = self._slice(pause, should_stop), engine.effort[0]
            if answer is not None or (until and conflicts >= until):
                return answer
            if conflicts < pause:
                continue
            if conflicts >= self.redetection.due:
                if self.redetection.act(should_stop):
                    self.group_detection = GroupDetection(loader, conflicts)
            elif conflicts >= self.group_detection.due:
                self.group_detection.act(should_stop)
            elif schedule is not None:
                schedule.run_stages(self.attempter(should_stop, budget))
                return None
        return None

    def attempter(self, should_stop: Callable[[], bool], budget: Budget) -> Attempt:
        """A way to search under other assumptions than the user's, within the user's limits."""
        engine, looked = self.engine, self.engine.effort[1]

        def attempt(assumed: Ints, conflicts: int) -> bool | None:
            nonlocal looked
            if engine.effort[1] >= looked + self.options.slice_work:  # most need no second slice
                looked = engine.effort[1]
                if self.guard.at_rest(should_stop):
                    raise StoppedError
            engine.reset()
            engine.begin(assumed, budget)
            answer, until = None, engine.effort[0] + conflicts
            while answer is None and engine.effort[0] < until:
                answer = self._slice(until, should_stop)
            return answer

        return attempt

    def analyse_now(self) -> None:
        """Do what was put off until a search proves hard."""
        if self.redetection.look(lambda: False):
            self.group_detection = GroupDetection(self.loader, self.engine.effort[0])

    def propagate(self, assumptions: list[int], *, saving_phases: bool) -> tuple[bool, list[int]]:
        self.inputs.name(*assumptions)
        self.loader.prepare()
        consistent, literals = self.engine.probe(self.loader.inner(assumptions), saving_phases)
        self.loader.flush_log()
        return consistent, self.numbering.outer_list(literals)

    def checked_model(self, assumptions: list[int]) -> Bools:
        """By variable, from 0: the model that the engine found, once it has passed the input."""
        values = self.numbering.outer_values(self.engine.values(), self.inputs.variables)
        assumed = all(values[abs(literal)] == (literal > 0) for literal in assumptions)
        if not assumed or not self.inputs.hold_in(values):
            raise AssertionError(WRONG_MODEL)
        return values

    def core(self) -> list[int]:
        return self.numbering.outer_list(self.engine.core())

    def proof(
        self,
        format: str,
        *,
        binary: bool = False,
        progress: Progress | None = None,
        of: Formula | None = None,
    ) -> Iterator[bytes]:
        """The proof of the last answer, which must be False. `of` numbers the clauses."""
        from lazysat.proof.write import proof_bytes

        if self.log is None or not (goal := self.engine.goal):
            return iter(())
        # Symmetries of different horizons leave nothing closed together, so those are expanded.
        image_steps = format == "slrat" and self.inputs.horizon is None
        whole = self.inputs.whole() if of is None else of
        has_non_symmetric = not (self.loader.first and self.loader.first.is_closed(len(whole)))
        wanted = Wanted(format, binary, self.options.proof_limit, image_steps, has_non_symmetric)
        return proof_bytes(self.log, goal, whole, self.numbering, wanted, progress)

    def learned(self) -> Iterator[tuple[Learned, Generator]]:
        steps, outer = self.numbering.steps().tolist(), self.numbering.outer_list
        for item in self.engine.learned():
            base, lowest = item.index if item.index >= 0 else None, tuple(item.literals)
            own_steps = tuple(steps[literal >> 1] for literal in lowest)
            count = item.last + 1
            yield (
                item,
                Generator(base, item.symmetric, item.parked, count, lowest, own_steps, outer),
            )
