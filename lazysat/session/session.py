"""Search in slices, and give the answer in the users' terms: a model, a core or a proof."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from pathlib import Path

from lazysat.engine.driver import Engine, Learned
from lazysat.errors import InputError, StoppedError
from lazysat.mappings import structure
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Bools, Ints
from lazysat.model.generator import Generator
from lazysat.options import Options
from lazysat.proof.log import Log
from lazysat.proof.wanted import Progress, Wanted
from lazysat.session.guard import Guard
from lazysat.session.inputs import Inputs
from lazysat.session.ladder import Attempt
from lazysat.session.loader import Loader
from lazysat.session.scout import Scout
from lazysat.session.strategy import Setup


class Session:
    """Whoever updates it holds its `guard`."""

    def __init__(
        self, options: Options, with_proof: bool | str | Path, *, whole: bool = False
    ) -> None:
        """`with_proof` may name the log's folder. `whole` is as for a `Numbering`."""
        self.options, self.guard = structure.resolve_files(options), Guard()
        if with_proof and options.break_symmetry:
            raise InputError(
                "no proof can be given with break_symmetry, whose clauses are not implied"
            )
        self.log = Log(None if isinstance(with_proof, int) else with_proof) if with_proof else None
        if with_proof:  # it takes time to load, and is compiled before any clock starts
            importlib.import_module("lazysat.proof.write")
        self.inputs = Inputs(self.options.non_symmetric)
        self.loader = Loader(self.options, self.inputs, self.log, self.guard, whole=whole)
        self.scout = Scout(self.loader)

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
        self, assumptions: list[int], should_stop: Callable[[], bool], budget: tuple[int, int]
    ) -> bool | None:
        self.inputs.name(*assumptions)
        loader, holding, is_first = self.loader, True, True
        with contextlib.suppress(StoppedError):
            while loader.prepare(should_stop, holding=holding):
                if is_first and loader.ladder is not None:
                    loader.ladder.wait()
                self.engine.begin(loader.inner(assumptions), budget)
                answer = self._search(should_stop, budget)
                if answer is False or (answer and not loader.holds_until):
                    return answer
                holding, is_first = answer is None, False
        return None

    def _slice(self, pause: tuple[int, int] | None, should_stop: Callable[[], bool]) -> bool | None:
        """A limit or an interrupt raises `StoppedError`."""
        answer = self.engine.search_slice(pause)
        self.loader.flush_log()
        if answer is None and (not self.engine.has_budget() or self.guard.at_rest(should_stop)):
            raise StoppedError
        return answer

    def _search(self, should_stop: Callable[[], bool], budget: tuple[int, int]) -> bool | None:
        """None if the search is to begin again: there is more to load, or new lemmas."""
        loader, ladder = self.loader, self.loader.ladder
        while True:
            until = loader.holds_until
            pause = (until, 0) if until else (ladder and ladder.pause()) or self.scout.pause()
            answer = self._slice(pause, should_stop)
            if answer is not None or (until and self.engine.effort[0] >= until):
                return answer
            if not until and self.scout.is_due() and self.scout.look(should_stop):
                return None
            if ladder is not None and ladder.is_due():
                ladder.climb(self.attempter(should_stop, budget))
                return None

    def attempter(self, should_stop: Callable[[], bool], budget: tuple[int, int]) -> Attempt:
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
                answer = self._slice((until, 0), should_stop)
            return answer

        return attempt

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
            raise AssertionError("internal error: the model found does not satisfy the formula")
        return values

    def core(self) -> list[int]:
        return self.numbering.outer_list(self.engine.core())

    def proof(
        self, format: str, *, binary: bool = False, progress: Progress | None = None
    ) -> Iterator[bytes]:
        """The proof of the last answer, which must be False."""
        from lazysat.proof.write import proof_bytes

        if self.log is None or not (goal := self.engine.goal):
            return iter(())
        # Symmetries of different horizons leave nothing closed together, so those are expanded.
        image_steps = format == "slrat" and self.inputs.horizon is None
        whole = self.inputs.whole()
        has_strays = not self.loader.is_closed(len(whole))
        wanted = Wanted(format, binary, self.options.proof_limit, image_steps, has_strays)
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
