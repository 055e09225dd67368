"""The solver that users call. It stands in for PySAT's; design/library.md is its manual."""

import numbers
import os
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NoReturn, Self

import attrs
import numpy as np

from lazysat.engine.driver import NO_LIMIT
from lazysat.errors import CopyError, InputError, LazysatError
from lazysat.formats.output import write_chunks
from lazysat.model.declarations import Glide, Symmetry, checked_symmetries
from lazysat.model.formula import Bools, Formula, as_formula, checked_literals, model_list
from lazysat.model.generator import Generator
from lazysat.model.horizon import Horizon
from lazysat.model.limits import MAX_FRAMES, MAX_VARIABLES
from lazysat.options import Options, check_keys
from lazysat.proof.wanted import FORMATS, check_proof_path
from lazysat.session.session import Session

Clause = Iterable[int]


def _budget(amount: Any) -> int | None:
    if not isinstance(amount, numbers.Real):
        raise InputError(f"a budget must be a number, not {amount!r}")
    return int(float(amount)) if 0 < float(amount) < NO_LIMIT else None


class Solver:
    """An incremental SAT solver. The keywords are those of `Options`."""

    def __init__(
        self,
        bootstrap_with: Iterable[Clause] | None = None,
        *,
        with_proof: bool | str | Path = False,
        use_timer: bool = True,
        **options: Any,
    ) -> None:
        """`with_proof` may name the folder for the proof's working files. Timers always run."""
        if not isinstance(with_proof, int | str | os.PathLike | None):
            raise InputError(f"with_proof must be true, false or a folder, not {with_proof!r}")
        self._alive: Session | None = Session(Options.of(options), with_proof)
        self.options = self._alive.options
        self._added: list[list[int]] = []
        self._repeating: list[list[int]] = []
        self._clause_count = len(self.options.non_symmetric or ())  # without those two
        self._highest = 0  # of the variables in `_added`
        self._status: bool | None = None
        self._model: Bools | None = None
        self._core: list[int] | None = None
        self._budgets: dict[str, int | None] = {"conflicts": None, "propagations": None}
        self._interrupts, self._interrupted = 0, False
        self._callback: Callable[[dict[str, Any]], object] | None = None
        self._time = self._time_accum = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __reduce_ex__(self, _: object) -> NoReturn:
        raise CopyError("a solver cannot be copied or pickled; make another from the same clauses")

    def delete(self) -> None:
        """Free the solver's memory and files."""
        if (session := self._alive) is not None:
            if not session.guard.is_damaged:
                with session.guard:
                    self._alive = None
            self._alive = None
            if session.log:
                session.log.close()

    @property
    def _session(self) -> Session:
        if self._alive is None:
            raise LazysatError("the solver has been deleted")
        return self._alive

    def _updated(self) -> Session:
        """The session, with all that was added. Call it within the guard."""
        session = self._session
        # A callback or another thread may add more at any time, so each list is cut, not replaced.
        if count := len(self._added):
            session.inputs.add(Formula.of(self._added[:count]))
            del self._added[:count]
            self._clause_count += count
        if count := len(self._repeating):
            session.loader.add_repeating(self._horizon(), Formula.of(self._repeating[:count]))
            del self._repeating[:count]
            self._clause_count += count
        return session

    def _refuse_if_broken(self, what: str, refused: bool = True) -> None:
        if refused and self.options.break_symmetry:
            raise InputError(f"break_symmetry removes models, so {what} cannot be used with it")

    def add_clause(self, clause: Clause, no_return: bool = True) -> bool | None:
        """With `no_return=False`, tell whether propagation still finds no conflict."""
        self._refuse_if_broken("later clauses", self._session.loader.started)
        literals = checked_literals(clause)
        if no_return:
            self._highest = max([self._highest, *map(abs, literals)])
            self._added.append(literals)
            return None
        return self.append_formula([literals], no_return)

    def append_formula(self, formula: Iterable[Clause], no_return: bool = True) -> bool | None:
        """Add all the clauses or, if one is wrong, none."""
        self._refuse_if_broken("later clauses", self._session.loader.started)
        checked = as_formula(formula)
        with self._session.guard:
            self._updated().inputs.add(checked)
            self._clause_count += len(checked)
        return None if no_return else self.propagate()[0]

    def _horizon(self) -> Horizon:
        mapping = self.options.mapping
        self._refuse_if_broken("a horizon")
        if not isinstance(mapping, Glide) or mapping.chains:
            raise InputError("a horizon needs mapping=Glide(stride), the width of a frame")
        return self._session.inputs.horizon or Horizon(mapping.stride)

    def add_repeating_clause(self, clause: Clause) -> None:
        """Add the clause and its glides upwards, as far as they lie within the horizon."""
        stride, literals = self._horizon().stride, checked_literals(clause)
        if not 0 < max(map(abs, literals), default=0) <= stride * MAX_FRAMES:
            raise InputError(f"a repeating clause needs a literal, within {MAX_FRAMES:,} frames")
        self._repeating.append(literals)

    def extend_horizon(self, frames: int, symmetries: Iterable[Symmetry] = ()) -> None:
        """Make the repeating clauses hold in this many frames, under these symmetries if true."""
        horizon = self._horizon()
        most = min(MAX_FRAMES, MAX_VARIABLES // horizon.stride)
        if not isinstance(frames, int | np.integer) or not horizon.frames <= frames <= most:
            raise InputError(
                f"the horizon must be from {horizon.frames} to {most:,}, not {frames!r}"
            )
        checked = checked_symmetries(symmetries)
        with self._session.guard:
            self._updated().loader.move_horizon(self._horizon(), int(frames), checked)

    def solve(self, assumptions: Clause = ()) -> bool | None:
        """True or False; None only after a limit in the options, a callback or an interrupt."""
        interrupts = self._interrupts
        return self._solve(assumptions, lambda: self._interrupts != interrupts, None, None)

    def solve_limited(
        self, assumptions: Clause = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As `solve`, within the budgets. An interrupt holds until `clear_interrupt`."""
        return self._solve(assumptions, lambda: self._interrupted, **self._budgets)

    def _solve(
        self,
        assumptions: Clause,
        interrupted: Callable[[], bool],
        conflicts: int | None,
        propagations: int | None,
    ) -> bool | None:
        start, limit = time.perf_counter(), self.options.time_limit

        def should_stop() -> bool:
            if self._callback is not None and self._callback(self.accum_stats()):
                return True
            return interrupted() or (limit is not None and time.perf_counter() - start >= limit)

        assumed = checked_literals(() if assumptions is None else assumptions)
        self._refuse_if_broken("assumptions", bool(assumed))
        limits = [n for n in (conflicts, self.options.conflict_limit) if n is not None]
        with self._session.guard:
            self._status = self._model = self._core = None
            session, answer = self._updated(), None
            session.inputs.name(*assumed)
            budget = session.engine.budget_after(min(limits, default=None), propagations)
            try:
                if not interrupted():
                    answer = session.solve(assumed, should_stop, budget)
                while answer and (self._added or self._repeating):  # by a callback
                    answer = self._updated().solve(assumed, should_stop, budget)
                if answer:
                    self._model = session.checked_model(assumed)
                elif answer is False:
                    self._core = session.core()
                self._status = answer
            finally:
                self._time = time.perf_counter() - start
                self._time_accum += self._time
        return self._status

    def conf_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many conflicts; 0 or less lifts the limit."""
        self._budgets["conflicts"] = _budget(budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` about this many propagations; 0 or less lifts the limit."""
        self._budgets["propagations"] = _budget(budget)

    def interrupt(self) -> None:
        """Stop the search soon; for another thread or a signal handler to call."""
        self._interrupts += 1
        self._interrupted = True

    def clear_interrupt(self) -> None:
        self._interrupted = False

    def set_callback(self, callback: Callable[[dict[str, Any]], object] | None) -> None:
        """Have this called with the statistics between slices of work. A true result stops it."""
        if callback is not None and not callable(callback):
            raise InputError(f"a callback must be a function, not {callback!r}")
        self._callback = callback

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> list[int] | None:
        return None if self._model is None else model_list(self._model)

    def get_core(self) -> list[int] | None:
        return None if self._core is None else list(self._core)

    def get_proof(self) -> list[str] | None:
        """The DRAT lines of the last refutation. Under assumptions it ends in the negated core."""
        if self._session.log is None or self._status is not False:
            return None
        with self._session.guard:
            session = self._updated()
            text = session.guard.at_rest(b"".join, session.proof("drat"))
        return text.decode().splitlines()

    def write_proof(
        self,
        path: str | Path,
        format: Literal["drat", "lrat", "slrat"] = "drat",
        *,
        binary: bool = True,
    ) -> None:
        """Stream the last refutation to a file. Only DRAT can be binary."""
        check_keys([format], FORMATS, "proof format")
        if self._session.log is None or self._status is not False:
            raise LazysatError("a proof needs with_proof=True, and a solve that gave False")
        check_proof_path(path)
        with self._session.guard:
            session = self._updated()
            chunks = session.proof(format, binary=binary)
            session.guard.at_rest(write_chunks, path, chunks)

    def enum_models(self, assumptions: Clause = ()) -> Iterator[list[int]]:
        """Each model in turn. As in PySAT, each is then blocked for good."""
        self._refuse_if_broken("enumeration")
        return self._enumerate(checked_literals(() if assumptions is None else assumptions))

    def _enumerate(self, assumed: list[int]) -> Iterator[list[int]]:
        while self.solve(assumed):
            model = self.get_model() or []
            self.add_clause([-literal for literal in model])
            yield model
        if self._status is None:
            raise LazysatError("a limit or an interrupt ended the enumeration early")

    def propagate(self, assumptions: Clause = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether propagation meets no conflict, and the literals that it sets above the root."""
        assumed = checked_literals(() if assumptions is None else assumptions)
        self._refuse_if_broken("assumptions", bool(assumed))
        with self._session.guard:
            return self._updated().propagate(assumed, saving_phases=bool(phase_saving))

    def set_phases(self, literals: Clause = ()) -> None:
        """Try these values first. The weighted search picks its own."""
        checked = checked_literals(() if literals is None else literals)
        with self._session.guard:
            self._updated().loader.set_phases(checked)

    def nof_vars(self) -> int:
        return max(self._session.inputs.variables, self._highest)

    def nof_clauses(self) -> int:
        """The clauses added, a repeating one counted once."""
        return self._clause_count + len(self._added) + len(self._repeating)

    def time(self) -> float:
        """The seconds that the last solve took."""
        return self._time

    def time_accum(self) -> float:
        return self._time_accum

    def accum_stats(self) -> dict[str, Any]:
        return attrs.asdict(self._session.engine.statistics())

    def setup(self) -> dict[str, Any]:
        """The mapping, the symmetries and the search in use, as of the last solve."""
        return attrs.asdict(self._session.setup)

    def generators(self) -> list[Generator]:
        """The learned generators that lazy mode now holds."""
        with self._session.guard:
            return [g for learned, g in self._session.learned() if learned.is_generator]

    def e_clauses(self) -> list[list[int]]:
        """The copies that eager mode now holds."""
        with self._session.guard:
            held = self._session.learned() if self.options.mode == "eager" else ()
            return [g.literals for learned, g in held if learned.is_copy]
