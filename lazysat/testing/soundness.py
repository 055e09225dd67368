"""Solve a formula, and check all that the solver says or derives against the oracle."""

import itertools
import random
from collections.abc import Callable
from typing import Any

from lazysat.errors import InputError
from lazysat.model.counter import encoded
from lazysat.model.formula import Formula, as_formula, join
from lazysat.model.generator import Event
from lazysat.solver import Solver
from lazysat.testing.oracle import Oracle, holds, rows_of

Ask = Callable[[list[list[int]], list[int]], object]
_CALLS, _ASSUMED = 6, 3  # under assumptions, so that an easy formula has conflicts too
_SLICE = 2000  # work; so short that nearly every generator is seen before it is dropped


class _Check:
    def __init__(
        self, formula: Formula, oracle: Ask | None, budget: int | None, options: dict[str, Any]
    ) -> None:
        self.asked, self._known = 0, set[frozenset[int]]()
        self._budget, self._rng = budget, random.Random(0)
        self._sample: list[tuple[list[int], str]] = []  # that waits, if there is a budget
        self._seen: set[int | None] = {None}  # generators
        self.is_implied = not options.get("break_symmetry")
        trace = self._note if self.is_implied and options.get("threads", 1) == 1 else None
        options.setdefault("slice_work", _SLICE)
        self.solver = Solver(formula, trace=trace, **options)
        extra = self.solver.options.non_symmetric
        whole = formula if extra is None else join([formula, extra])
        self._rows, self._oracle = rows_of(whole) + whole.atmost, oracle
        self._clauses = list(encoded(whole)) if oracle else []
        self._own = None if oracle else Oracle(self._rows, self.solver.nof_vars())

    def _ask(self, clause: list[int], what: str) -> None:
        self.asked += 1
        negated = [-literal for literal in clause]
        if self._oracle and self._oracle(self._clauses, negated):
            raise AssertionError(f"the {what} {clause} is not implied: a model falsifies it")
        if self._own and (model := self._own.model(negated)) is not None:
            cause = f"the model {model} falsifies it"
            raise AssertionError(f"the {what} {clause} is not implied: {cause}")

    def implied(self, clause: list[int], what: str) -> None:
        """Under a budget, every clause has the same chance of a place in the sample."""
        if (key := frozenset(clause)) in self._known:
            return
        self._known.add(key)
        if self._budget is None:
            self._ask(clause, what)
        elif len(self._sample) < self._budget:
            self._sample.append((clause, what))
        elif (place := self._rng.randrange(len(self._known))) < self._budget:
            self._sample[place] = clause, what

    def ask_about_sample(self) -> None:
        for clause, what in self._sample:
            self._ask(clause, what)

    def _note(self, event: Event) -> None:
        self.implied(event.clause, f"{event.kind} clause")
        if event.generator not in self._seen:
            self.generators()
            self._seen.add(event.generator)

    def generators(self) -> None:
        for generator in self.solver.generators():
            if generator.number not in self._seen:
                self._seen.add(generator.number)
                for clause in generator:
                    self.implied(clause, f"instantiation of {generator.literals},")

    def answer(self, assumed: list[int]) -> None:
        answer, model = self.solver.solve(assumed), self.solver.get_model() or []
        if answer and not (holds(self._rows, model) and set(assumed) <= set(model)):
            raise AssertionError(f"the model {model} is none, under the assumptions {assumed}")
        if answer is False:
            core = self.solver.get_core() or []
            if not set(core) <= set(assumed):
                raise AssertionError(f"the core {core} is no part of the assumptions {assumed}")
            self.implied([-literal for literal in core], "negated core")


def check_sound(
    formula: Any, *, oracle: Ask | None = None, budget: int | None = None, **options: Any
) -> int:
    """Check the answers and every derived clause, and give how many clauses that were.

    It solves as given, and under a few seeded assumptions. An `AssertionError` names a clause, and
    a model that falsifies it. The options are those of `Solver`.

    Its own oracle suits small formulas. `oracle(clauses, assumptions)` may stand in for it, and
    says whether they have a model. With a `budget`, it is asked about a sample of so many clauses.

    >>> check_sound(problem("vdw:3,4,17").encode(), mode="eager") > 0
    True
    """
    if oracle is not None and not callable(oracle):
        raise InputError(f"an oracle must be a function, not {oracle!r}")
    if budget is not None and (type(budget) is not int or budget < 0):
        raise InputError(f"a budget must be a whole number of clauses, not {budget!r}")
    check, rng = _Check(as_formula(formula), oracle, budget, options), random.Random(0)
    with check.solver as solver:
        variables = range(1, solver.nof_vars() + 1)
        check.answer([])
        for _ in range(_CALLS if check.is_implied and solver.get_status() else 0):
            chosen = rng.sample(variables, min(rng.randint(1, _ASSUMED), len(variables)))
            check.answer([rng.choice((v, -v)) for v in chosen])
        if check.is_implied:
            held = itertools.chain(solver.learned(), solver.e_clauses(), *solver.generators())
            for clause in held:
                check.implied(clause, "held clause")
    check.ask_about_sample()
    return check.asked
