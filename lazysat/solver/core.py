"""Take clauses and solve. A small call is the first step of a search, and often its last."""

import contextlib
import functools
import numbers
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from lazysat.analysis.analysis import UNREAD
from lazysat.engine.driver.engine import NO_LIMIT, Budget
from lazysat.engine.driver.small_calls import SmallCalls
from lazysat.errors import BUSY, CopyError, InputError, LazysatError, ShouldStop
from lazysat.mappings.numbering import SPARE
from lazysat.model.assignment import model_list
from lazysat.model.formula import Formula, from_parts
from lazysat.model.literals import checked_count, checked_literals, checked_parts
from lazysat.options import DEFAULTS, Options
from lazysat.portfolio.portfolio import Portfolio
from lazysat.proof.wanted import Logging
from lazysat.search.inputs import Inputs
from lazysat.search.loader import LEAST_WITH_RANGES
from lazysat.search.search import Search
from lazysat.search.trace import Trace
from lazysat.system.deadline import Deadline

Clause = Iterable[int]
_NONE: Clause = ()
_DELETED = SmallCalls()  # it allows none
_MOST_WORDS = 200_000  # that a small call loads, as nothing can stop it


def _budget(amount: Any) -> int:
    if not isinstance(amount, numbers.Real):
        raise InputError(f"a budget must be a number, not {amount!r}")
    return int(float(amount)) if 0 < float(amount) < NO_LIMIT else NO_LIMIT


class LastAnswer(NamedTuple):
    status: bool | None = None
    literals: Callable[[], list[int]] = list  # makes the model or the core
    clauses: int = 0  # that had been added
    method: str | None = None  # None for the ordinary search's own


_UNKNOWN = LastAnswer()


class Core:
    def __init__(
        self,
        options: Options,
        logging: Logging,
        proof_format: str | None = None,
        trace: Any = None,
    ) -> None:
        if trace is not None and not callable(trace):
            raise InputError(f"a trace must be a function, not {trace!r}")
        listener = trace and Trace(trace)
        self._alive: Portfolio | None = Portfolio(options, logging, proof_format, listener)
        self.options = options = self._alive.options
        self._calls = SmallCalls()
        self._clause_count = len(options.non_symmetric or ())
        self._highest = self._alive.inputs.variables
        self._padded = 0  # a CNF's `nv`: a model has these variables, though nothing names them
        self._last = _UNKNOWN
        most = NO_LIMIT if options.conflict_limit is None else options.conflict_limit
        self._budgets = self._usual_budgets = (min(most, NO_LIMIT), NO_LIMIT, NO_LIMIT)
        self._interrupts, self._interrupted = 0, False
        self._callback: Callable[[dict[str, Any]], object] | None = None
        self._time = self._time_accum = 0.0
        is_special = options.break_symmetry or options.non_symmetric is not None or options.is_split
        self._suits_small_calls = not (logging or trace or is_special)
        self._allow_small_calls(self._alive)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __reduce_ex__(self, _: object) -> NoReturn:
        raise CopyError("a solver cannot be copied or pickled; make another from the same clauses")

    def delete(self) -> None:
        """Free the solver's memory and files."""
        if (portfolio := self._alive) is not None:
            if portfolio.guard.is_busy:
                raise LazysatError(BUSY)
            if not portfolio.guard.is_damaged:
                self._calls.close()
            self._alive, self._calls = None, _DELETED
            portfolio.close()

    @property
    def _portfolio(self) -> Portfolio:
        if self._alive is None:
            raise LazysatError("the solver has been deleted")
        return self._alive

    def _allow_small_calls(self, portfolio: Portfolio) -> None:
        if self._has_additions() or not self._suits_small_calls:
            return
        is_early = portfolio.inputs.literals > _MOST_WORDS and not self._time_accum  # to copy them
        if not is_early and (room := portfolio.room_for_small_calls()):
            engine = portfolio.search.engine
            unread = 2 * LEAST_WITH_RANGES + engine.size
            words = unread if portfolio.search.is_moving else _MOST_WORDS
            self._calls.open(engine, max(engine.size, SPARE), words, *room)

    def _take_added(self, portfolio: Portfolio) -> None:
        """A callback or another thread may add more at any time."""
        loaded, waiting = self._calls.drain()
        portfolio.search.note_small_calls(len(loaded or ()))
        if loaded:
            portfolio.inputs.add(loaded)
        if waiting:
            self._add(portfolio, waiting)
        portfolio.inputs.name(self._highest, self._padded)

    def _add(self, portfolio: Portfolio, formula: Formula) -> None:
        portfolio.inputs.add(formula)
        if self._suits_small_calls:
            self._calls.record(formula)

    @contextlib.contextmanager
    def _updating(self) -> Iterator[Portfolio]:
        """The portfolio under its guard, with all that was added."""
        portfolio = self._portfolio
        with portfolio.guard:
            self._calls.close()
            self._take_added(portfolio)
            yield portfolio
            self._allow_small_calls(portfolio)

    def _reading(self) -> contextlib.AbstractContextManager[Portfolio]:
        """A callback or a trace may read too."""
        portfolio = self._portfolio
        if portfolio.guard.is_calling_back:
            return contextlib.nullcontext(portfolio)
        return self._updating()

    def _refuse_if_broken(self, what: str, refused: bool = True) -> None:
        if refused and self.options.break_symmetry:
            raise InputError(f"break_symmetry removes models, so {what} cannot be used with it")

    def add_clause(self, clause: Clause, no_return: bool = True) -> bool | None:
        """With `no_return=False`, tell whether propagation still finds no conflict."""
        if self._calls.most_variables < 0:  # else it is alive, and breaks no symmetry
            self._refuse_if_broken("later clauses", self._portfolio.has_begun)
        literals = checked_literals(clause)
        literals.append(0)
        self._highest = max(self._highest, max(literals), -min(literals))
        self._calls.added.fromlist(literals)
        self._clause_count += 1
        return None if no_return else self._is_consistent()

    def append_formula(self, formula: Iterable[Clause], no_return: bool = True) -> bool | None:
        """Add all the clauses or, if one is wrong, none."""
        self._refuse_if_broken("later clauses", self._portfolio.has_begun)
        added: Any = formula
        if not isinstance(formula, Formula):
            variables = checked_count(getattr(formula, "nv", 0))
            added, counted = checked_parts(formula)
            self._padded = max(self._padded, variables)
            added = from_parts(added, counted) if counted else added
        if isinstance(added, Formula):
            with self._updating() as portfolio:
                self._add(portfolio, added)
                self._highest = max(self._highest, added.variables)
                self._clause_count += len(added) + len(added.atmost)
        else:
            self._highest = max(self._highest, int(np.abs(added).max(initial=0)))
            self._calls.added.extend(added)
            self._clause_count += added.count(0)
        return None if no_return else self._is_consistent()

    def _is_consistent(self) -> bool:
        """Whether propagation finds no conflict. If it finds one, that is the answer."""
        if not (consistent := self.propagate()[0]):
            self._last = LastAnswer(False)
        return consistent

    def solve(self, assumptions: Clause = _NONE) -> bool | None:
        """True or False; None only after a limit in the options, a callback or an interrupt."""
        return self._solve(assumptions, self._usual_budgets, False)

    def solve_limited(
        self, assumptions: Clause = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As `solve`, within the budgets. An interrupt holds until `clear_interrupt`."""
        return self._solve(assumptions, self._budgets, True)

    def _named(self, literals: Clause | None) -> list[int]:
        """The literals, checked. A model gives their variables a value too."""
        checked = [] if literals is None or literals is _NONE else checked_literals(literals)
        if checked:
            self._highest = max(self._highest, max(checked), -min(checked))
        return checked

    def _solve(self, assumptions: Clause, budgets: Budget, is_limited: bool) -> bool | None:
        start, interrupts, assumed = time.perf_counter(), self._interrupts, self._named(assumptions)

        def interrupted() -> bool:
            return self._interrupted if is_limited else self._interrupts != interrupts

        try:
            first = None if is_limited and self._interrupted else self._first_step(assumed, budgets)
            self._last = last = first or self._search(assumed, budgets, interrupted, start)
            return last.status
        finally:
            self._time = time.perf_counter() - start
            self._time_accum += self._time

    def _first_step(self, assumed: list[int], budgets: Budget) -> LastAnswer | None:
        """A small call, where the portfolio allows one. None if it has not answered."""
        if self._highest > self._calls.most_variables:
            return None
        portfolio, self._last = self._portfolio, _UNKNOWN
        portfolio.inputs.first_batch = portfolio.inputs.first_batch or self._clause_count
        try:
            found = self._calls.solve(self._highest, assumed, budgets)
        except (MemoryError, AssertionError) as error:
            self._calls.most_variables = -1
            portfolio.guard.note_damage(type(error))
            raise
        if found and self.options.check:
            with self._updating():
                portfolio.check_steps()
        return found and LastAnswer(found[0], found[1].tolist, self._clause_count)

    def _search(
        self, assumed: list[int], budgets: Budget, interrupted: ShouldStop, start: float
    ) -> LastAnswer:
        """It goes on from where the first step has paused."""
        deadline = Deadline(self.options.time_limit, self.options.cpu_limit, start)

        def should_stop() -> bool:
            if self._callback is not None and self._callback(self.accum_stats()):
                return True
            return interrupted() or deadline.has_passed()

        self._refuse_if_broken("assumptions", bool(assumed))
        with self._updating() as portfolio:
            self._last, answer = _UNKNOWN, None
            began = self._calls.paused_call() if portfolio.search.is_idle else None
            if not interrupted():
                budgets = budgets if began is None else portfolio.search.engine.budget_left
                answer = portfolio.solve(assumed, should_stop, budgets, began)
            while answer and answer.model is not None and self._has_additions():  # by a callback
                self._take_added(portfolio)
                answer = portfolio.solve(assumed, should_stop, budgets)
            if answer and answer.model is not None:
                model = functools.partial(model_list, answer.model)
                return LastAnswer(True, model, self._clause_count, answer.method)
            if answer is None:
                return _UNKNOWN
            return LastAnswer(False, answer.search.core().copy, 0, answer.method)

    def _has_additions(self) -> bool:
        return bool(self._calls.added)

    def conf_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many conflicts; 0 or less lifts the limit."""
        self._budgets = (min(_budget(budget), self._usual_budgets[0]), *self._budgets[1:])

    def prop_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` about this many propagations; 0 or less lifts the limit."""
        self._budgets = (self._budgets[0], _budget(budget), self._budgets[2])

    def dec_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many decisions; 0 or less lifts the limit."""
        self._budgets = (*self._budgets[:2], _budget(budget))

    def interrupt(self) -> None:
        """Stop the search soon; for another thread or a signal handler to call."""
        self._interrupts += 1
        self._interrupted = True

    def clear_interrupt(self) -> None:
        self._interrupted = False

    def set_callback(self, callback: Callable[[dict[str, Any]], object] | None) -> None:
        """Have this called with the statistics between slices of work. A true result stops it.

        >>> solver = Solver(problem("vdw:5,5,178").encode())
        >>> solver.set_callback(lambda statistics: statistics["conflicts"] > 100)
        >>> print(solver.solve())
        None
        """
        if callback is not None and not callable(callback):
            raise InputError(f"a callback must be a function, not {callback!r}")
        self._callback = callback

    def get_status(self) -> bool | None:
        """The last call's answer. As in PySAT, False once later clauses conflict by propagation."""
        last, portfolio = self._last, self._alive
        has_grown = last.status and last.clauses != self._clause_count
        if has_grown and portfolio and not portfolio.guard.is_busy:
            with self._updating():
                apart = Search(Inputs(portfolio.inputs.whole()), UNREAD, DEFAULTS)
            return apart.propagate([], saving_phases=False)[0]
        return last.status

    def get_model(self) -> list[int] | None:
        """The last model, checked against the input, or None if there was none."""
        if not self.get_status():
            return None
        model = self._last.literals()
        if len(model) < self._padded:
            model += range(-len(model) - 1, -self._padded - 1, -1)
        return model

    def get_core(self) -> list[int] | None:
        """The assumptions that the last refutation used, or None if there was none."""
        if self._last.status is False:
            return self._last.literals()
        return [] if self.get_status() is False else None

    def propagate(self, assumptions: Clause = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether propagation meets no conflict, and the literals that it sets above the root."""
        assumed = self._named(assumptions)
        self._refuse_if_broken("assumptions", bool(assumed))
        with self._updating() as portfolio:
            return portfolio.propagate(assumed, saving_phases=bool(phase_saving))

    def nof_vars(self) -> int:
        return max(self._portfolio.inputs.variables, self._highest, self._padded)

    def nof_clauses(self) -> int:
        """The clauses added, a repeating one counted once."""
        return self._clause_count

    def time(self) -> float:
        """The seconds that the last solve took."""
        return self._time

    def time_accum(self) -> float:
        return self._time_accum

    def accum_stats(self) -> dict[str, Any]:
        """The counters of all calls so far, by name."""
        return self._portfolio.statistics()
