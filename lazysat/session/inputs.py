"""All that was given to one solver, as it was given. Answers are checked against this."""

import attrs

from lazysat.model.formula import AtMost, Bools, Formula, is_model, join
from lazysat.model.horizon import Horizon


def _after(formula: Formula, clauses: int, constraints: int) -> Formula:
    offsets, atmost = formula.offsets[clauses:], formula.atmost[constraints:]
    literals = formula.literals[offsets[0] :]
    return Formula(literals, offsets - offsets[0], formula.variables, atmost=atmost)


def _rows(formula: Formula) -> int:
    return len(formula) + len(formula.atmost)


class Inputs:
    def __init__(self, non_symmetric: Formula | None) -> None:
        self.non_symmetric = non_symmetric
        self.variables = 0 if non_symmetric is None else non_symmetric.variables
        self.horizon: Horizon | None = None
        self.waiting: list[Formula] = []
        self._loaded: list[Formula] = []
        self.clauses = self.literals = 0  # of those two
        self.constraints: list[AtMost] = (
            list(non_symmetric.atmost) if non_symmetric is not None else []
        )
        self.first_batch = 0  # the clauses at the first call

    def _count(self, formula: Formula) -> None:
        self.clauses += len(formula)
        self.literals += len(formula.literals) + sum(len(row) for row, _ in formula.atmost)
        self.constraints += formula.atmost
        self.name(formula.variables)

    def add(self, formula: Formula) -> None:
        self.waiting.append(formula)
        self._count(formula)

    def add_loaded(self, formula: Formula) -> None:
        """Clauses that small calls gave to the engine. They take place while none waits."""
        self._count(formula)
        self.mark_loaded(formula)

    @property
    def version(self) -> object:
        """It changes with every addition."""
        horizon = self.horizon and (self.horizon.frames, len(self.horizon.clauses))
        return self.clauses, len(self.constraints), horizon

    def name(self, *literals: int) -> None:
        """A model gives these a value too."""
        self.variables = max([self.variables, *map(abs, literals)])

    def mark_loaded(self, formula: Formula) -> None:
        """`formula` joins all that waited. Batches are merged, so that there stay few."""
        self._loaded, self.waiting = [*self._loaded, formula], []
        while len(self._loaded) > 1 and _rows(self._loaded[-2]) <= 2 * _rows(self._loaded[-1]):
            self._loaded[-2:] = [join(self._loaded[-2:])]

    def loaded_after(self, count: int) -> Formula:
        """All that was loaded but so many first clauses."""
        return _after(join(self._loaded), count, 0)

    def after(self, clauses: int, constraints: int) -> Formula:
        """All that was given after so many of each."""
        return _after(self.given(), clauses, constraints)

    def mark_all_waiting(self) -> None:
        self.waiting, self._loaded = self._loaded + self.waiting, []

    def given(self) -> Formula:
        """The clauses that were added one by one or in batches."""
        return attrs.evolve(join([*self._loaded, *self.waiting]), variables=self.variables)

    def _fixed(self) -> list[Formula]:
        extra = [self.non_symmetric] if self.non_symmetric is not None else []
        return [*self._loaded, *self.waiting, *extra]

    def whole(self) -> Formula:
        """Every clause so far, in the order that a proof numbers them."""
        repeating = [self.horizon.unrolled()] if self.horizon else []
        return attrs.evolve(join([*self._fixed(), *repeating]), variables=self.variables)

    def hold_in(self, values: Bools) -> bool:
        fixed = all(is_model(part, values) for part in self._fixed())
        return fixed and (not self.horizon or self.horizon.holds_in(values))
