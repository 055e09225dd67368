"""Solve a formula, and check all that the solver says or derives against the oracle."""

import itertools
import random
from typing import Any

from lazysat.model.formula import Formula, as_formula
from lazysat.model.generator import Event
from lazysat.solver import Solver
from lazysat.testing.oracle import Oracle, holds, rows_of

_CALLS, _ASSUMED = 6, 3  # under assumptions, so that an easy formula has conflicts too
_SLICE = 2000  # work; so short that nearly every generator is seen before it is dropped


class _Check:
    def __init__(self, formula: Formula, options: dict[str, Any]) -> None:
        self.checked: set[frozenset[int]] = set()
        self._seen: set[int | None] = {None}  # generators
        self.is_implied = not options.get("break_symmetry")
        trace = self._note if self.is_implied and options.get("threads", 1) == 1 else None
        options.setdefault("slice_work", _SLICE)
        self.solver = Solver(formula, trace=trace, **options)
        extra = self.solver.options.non_symmetric
        parts = [formula] if extra is None else [formula, extra]
        rows = [row for part in parts for row in rows_of(part) + part.atmost]
        self.oracle = Oracle(rows, self.solver.nof_vars())

    def implied(self, clause: list[int], what: str) -> None:
        if (key := frozenset(clause)) not in self.checked:
            self.checked.add(key)
            if (model := self.oracle.model(-literal for literal in clause)) is not None:
                raise AssertionError(
                    f"the {what} {clause} is not implied: the model {model} falsifies it"
                )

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
        if answer and not (holds(self.oracle.rows, model) and set(assumed) <= set(model)):
            raise AssertionError(f"the model {model} is none, under the assumptions {assumed}")
        if answer is False:
            core = self.solver.get_core() or []
            if not set(core) <= set(assumed):
                raise AssertionError(f"the core {core} is no part of the assumptions {assumed}")
            self.implied([-literal for literal in core], "negated core")


def check_sound(formula: Any, **options: Any) -> int:
    """Check the answers and every derived clause, and give how many clauses that were.

    It solves as given, and under a few seeded assumptions. An `AssertionError` names a clause, and
    a model that falsifies it. The options are those of `Solver`.

    >>> check_sound(problem("vdw:3,4,17").encode(), mode="eager") > 0
    True
    """
    check, rng = _Check(as_formula(formula), options), random.Random(0)
    with check.solver as solver:
        variables = range(1, solver.nof_vars() + 1)
        check.answer([])
        for _ in range(_CALLS if check.is_implied and solver.get_status() else 0):
            chosen = rng.sample(variables, min(rng.randint(1, _ASSUMED), len(variables)))
            check.answer([rng.choice((v, -v)) for v in chosen])
        if check.is_implied:
            for clause in itertools.chain(
                solver.learned(), solver.e_clauses(), *solver.generators()
            ):
                check.implied(clause, "held clause")
    return len(check.checked)
