"""Search in slices, and give the answer in the users' terms: a model, a core or a proof."""

import contextlib
import importlib
import itertools
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat.engine.driver.engine import NO_LIMIT, Budget, Engine
from lazysat.engine.driver.packing import Learned
from lazysat.errors import WRONG_MODEL, InputError, StoppedError
from lazysat.mappings import structure
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Bools, Formula, Ints, join
from lazysat.model.generator import Generator
from lazysat.options import DEFAULTS, Options
from lazysat.proof.log import Log
from lazysat.proof.wanted import FORMATS, Progress
from lazysat.session.detect_again import Redetection
from lazysat.session.detect_group import GroupDetection
from lazysat.session.guard import Guard
from lazysat.session.inputs import Inputs
from lazysat.session.loader import Loader
from lazysat.session.no_images import explain_lack_of_images
from lazysat.session.plan import may_look_late
from lazysat.session.proving import refutation
from lazysat.session.seeing import Trace, learned_by
from lazysat.session.setup import Setup
from lazysat.session.side import Side
from lazysat.session.sides import Sides
from lazysat.session.vouch import vouch_for
from lazysat.session.window_schedule import Attempt

_PATIENCE = 2000  # conflicts without an image, after which a declared group is asked about
_TO_EXTEND = 2000  # conflicts, to make a model of a side's literals


class Session:
    """Whoever updates it holds its `guard`."""

    def __init__(
        self,
        options: Options,
        with_proof: bool | str | Path,
        *,
        whole: bool = False,
        may_defer: bool = False,
        guard: Guard | None = None,
        trace: Trace | None = None,
    ) -> None:
        """`with_proof` may name the log's folder. `whole` is as for a `Numbering`.

        A side search has the `guard` of the main one.
        """
        self.options = structure.resolve_files(options)
        self.proofs: tuple[str, ...] = FORMATS if with_proof else ()  # those that may be asked for
        if with_proof and options.break_symmetry:
            self.proofs = ("slrat",)
        self.log = Log(None if isinstance(with_proof, int) else with_proof) if with_proof else None
        if with_proof:  # it takes time to load, and is compiled before any clock starts
            importlib.import_module("lazysat.proof.write")
        trace = trace or Trace(None)
        if trace.listen is not None and (options.threads > 1 or options.break_symmetry):
            raise InputError("a trace needs one thread, and no break_symmetry")
        self.inputs = Inputs(self.options.non_symmetric)
        deferring = may_defer and not with_proof and may_look_late(self.options)
        self.loader = Loader(
            self.options,
            self.inputs,
            self.log,
            whole=whole,
            deferring=deferring,
            guard=guard,
            trace=trace,
        )
        self.guard, self.group_detection = self.loader.guard, GroupDetection(self.loader)
        self.redetection = Redetection(self.loader, is_side=guard is not None)
        self.sides = Sides(weakref.proxy(self))  # so that memory is freed with the solver
        self.budget: Budget = NO_LIMIT, NO_LIMIT, NO_LIMIT
        self._refuter: Side | None = None  # if the last answer was a side's
        self.answered_by: str | None = None
        self._vouched: Engine | None = None
        self._may_explain = guard is None and options.mode != "native"

    def beside(self, options: Options, *, is_implied: bool = False) -> "Session":
        """An empty session for a side search. It is traced if its formula `is_implied`."""
        own = attrs.evolve(options, threads=1, window_after=0, non_symmetric=None)
        folder = self.log is not None and (self.log.folder or True)
        return Session(
            own, folder, guard=self.guard, trace=self.loader.trace if is_implied else None
        )

    def plain(self) -> "Session":
        """One that is quickly made: it has no log, and never looks at its clauses."""
        return Session(DEFAULTS, False, may_defer=True, guard=self.guard)

    def close(self) -> None:
        for side in self.sides.all():
            side.close()
        if self.log is not None:
            self.log.close()

    @property
    def engine(self) -> Engine:
        return self.loader.engine

    @property
    def numbering(self) -> Numbering:
        return self.loader.numbering

    @property
    def setup(self) -> Setup:
        setup, counted = self.loader.setup, self.loader.counted
        recovered = len(counted.recovered) if counted else 0
        counts = {"given": len(self.inputs.constraints), "recovered": recovered}
        side = self.sides.counted and self.sides.counted.session
        if side and (side.setup.group or side.loader.is_moving):
            setup = side.loader.setup
        if self._refuter and self._refuter.name:
            setup = attrs.evolve(setup, breaking_clauses=self._answering.setup.breaking_clauses)
        return attrs.evolve(setup, cardinality=counts, answered_by=self.answered_by)

    def statistics(self) -> dict[str, Any]:
        """The side searches count too."""
        own, more = attrs.asdict(self.engine.statistics()), self.sides.counts()
        return {name: n + more[name] * (not name.startswith("active")) for name, n in own.items()}

    @property
    def _answering(self) -> "Session":
        return (self._refuter and self._refuter.session) or self

    @property
    def needs_slrat(self) -> bool:
        """Whether the last refutation may be far longer in any other format."""
        return self._answering.loader.has_group or bool(
            self._refuter or self.options.break_symmetry
        )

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
        self.budget, self._refuter = budget, None
        self.loader.end_provisional()
        self.answered_by = None
        self.sides.start_call(began)
        with contextlib.suppress(StoppedError):
            while is_under_way or loader.prepare(should_stop, holding=holding):
                if loader.schedule is not None:
                    loader.schedule.wait(began)
                if not is_under_way:
                    self.engine.begin(loader.inner(assumptions), self.budget)
                elif self.engine.effort[0] < self._pause():  # its slice was spent
                    self._stop_if_asked(should_stop)
                answer = self._search(assumptions, should_stop)
                if answer is False or (answer and not loader.holds_until):
                    if answer is False and self.loader.has_sides:
                        self._vouch()
                    self.answered_by = self.answered_by or self.method
                    return answer
                holding, is_under_way = answer is None, False
        return None

    def _vouch(self) -> None:
        side, own = self._refuter, self._answering
        broken, recovered = own.loader.broken, side.recovered if side else []
        if (broken or recovered) and self._vouched is not own.engine:
            searched = join([own.inputs.whole(), *([broken.clauses()] if broken else [])])
            given = getattr(side, "given", None) or self.inputs.whole()
            self.guard.at_rest(vouch_for, searched, given, recovered, broken)
            self._vouched = own.engine

    @property
    def method(self) -> str:
        """What its own search adds to a plain one."""
        setup = self.loader.setup
        return "breaking" if self.loader.broken else "images" if setup.symmetries else "search"

    def _stop_if_asked(self, should_stop: Callable[[], bool]) -> None:
        if not self.engine.has_budget() or self.guard.at_rest(should_stop):
            raise StoppedError

    def _slice(self, pause: int, should_stop: Callable[[], bool]) -> bool | None:
        """A limit or an interrupt raises `StoppedError`."""
        answer = self.engine.search_slice(pause)
        self.loader.flush_log()
        self.loader.trace.deliver(self.guard)
        if self._may_explain and self.engine.effort[0] >= _PATIENCE:
            self._may_explain = False
            explain_lack_of_images(self.loader, self.statistics()["images"])
        if answer is None:
            self._stop_if_asked(should_stop)
        return answer

    @property
    def due(self) -> int:
        """The conflicts at which the formula is next to be looked at, or others get a turn."""
        return min(self.redetection.due, self.group_detection.due, self.sides.due)

    def _pause(self) -> int:
        schedule = self.loader.schedule
        return self.loader.holds_until or min(self.due, schedule.due if schedule else NO_LIMIT)

    def _search(self, assumptions: list[int], should_stop: Callable[[], bool]) -> bool | None:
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
            elif conflicts >= self.sides.due:
                if answered := self.sides.take_turns(assumptions, should_stop):
                    return self._adopt(*answered, assumptions, should_stop)
            elif schedule is not None and conflicts >= schedule.due and not schedule.is_put_off():
                schedule.run_stages(self.attempter(should_stop, self.budget))
                return None
        return None

    def _adopt(
        self, side: Side, answer: bool, assumptions: list[int], should_stop: Callable[[], bool]
    ) -> bool | None:
        """A side whose model does not extend knows too little, and is over."""
        method = side.name or (side.session.answered_by if side.session else None)
        if not answer:
            self._refuter, self.answered_by = side, method
            return False
        side.start_call()
        attempt = self.attempter(should_stop, self.budget)
        extends = attempt(self.loader.inner([*assumptions, *side.model()]), _TO_EXTEND)
        side.is_over, self.answered_by = not extends, method if extends else None
        return extends or None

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
        is_first = not self.loader.is_deferring
        if not self.loader.started:
            self.loader.prepare()
            self.sides.follow_loader()
        elif self.loader.is_deferring and self.redetection.look(lambda: False):
            self.group_detection = GroupDetection(self.loader, self.engine.effort[0])
            self.sides.follow_loader()
        self.loader.is_provisional = is_first

    def propagate(self, assumptions: list[int], *, saving_phases: bool) -> tuple[bool, list[int]]:
        self.inputs.name(*assumptions)
        self.loader.end_provisional()
        self.loader.prepare()
        consistent, literals = self.engine.probe(self.loader.inner(assumptions), saving_phases)
        self.loader.flush_log()
        self.loader.trace.deliver(self.guard)
        self._refuter = None if self.engine.is_refuted else self._refuter
        return consistent, self.numbering.outer_list(literals)

    def checked_model(self, assumptions: list[int]) -> Bools:
        """By variable, from 0: the model that the engine found, once it has passed the input."""
        values = self.numbering.outer_values(self.engine.values(), self.inputs.variables)
        assumed = all(values[abs(literal)] == (literal > 0) for literal in assumptions)
        if not assumed or not self.inputs.hold_in(values):
            raise AssertionError(WRONG_MODEL)
        return values

    def core(self) -> list[int]:
        return self._answering.numbering.outer_list(self._answering.engine.core())

    def proof(
        self,
        format: str,
        *,
        binary: bool = False,
        progress: Progress | None = None,
        of: Formula | None = None,
    ) -> Iterator[bytes]:
        """The proof of the last answer, which must be False. `of` numbers the clauses."""
        return refutation(self, self._refuter, format, binary, progress, of)

    def loaders(self) -> list[Loader]:
        """Of the searches whose clauses follow from the input."""
        side = self.sides.counted and self.sides.counted.session
        return [self.loader, side.loader] if side else [self.loader]

    def learned(self) -> Iterator[tuple[Learned, Generator]]:
        return itertools.chain.from_iterable(map(learned_by, self.loaders()))
