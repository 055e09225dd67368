"""All that was given to one solver, as it was given. Answers are checked against this."""

import attrs

from lazysat.model.formula import Bools, Formula, is_model, join
from lazysat.model.horizon import Horizon


class Inputs:
    def __init__(self, non_symmetric: Formula | None) -> None:
        self.non_symmetric = non_symmetric
        self.variables = non_symmetric.variables if non_symmetric else 0
        self.horizon: Horizon | None = None
        self.waiting: list[Formula] = []
        self._loaded: list[Formula] = []

    def add(self, formula: Formula) -> None:
        self.waiting.append(formula)
        self.name(formula.variables)

    def name(self, *literals: int) -> None:
        """A model gives these a value too."""
        self.variables = max([self.variables, *map(abs, literals)])

    def mark_loaded(self, formula: Formula) -> None:
        """`formula` joins all that waited. Batches are merged, so that there stay few."""
        self._loaded, self.waiting = [*self._loaded, formula], []
        while len(self._loaded) > 1 and len(self._loaded[-2]) <= 2 * len(self._loaded[-1]):
            self._loaded[-2:] = [join(self._loaded[-2:])]

    def loaded_after(self, count: int) -> Formula:
        """All that was loaded but so many first clauses."""
        loaded = join(self._loaded)
        offsets = loaded.offsets[count:]
        return Formula(loaded.literals[offsets[0] :], offsets - offsets[0], loaded.variables)

    def mark_all_waiting(self) -> None:
        self.waiting, self._loaded = self._loaded + self.waiting, []

    def _fixed(self) -> list[Formula]:
        extra = [self.non_symmetric] if self.non_symmetric else []
        return [*self._loaded, *self.waiting, *extra]

    def whole(self) -> Formula:
        """Every clause so far, in the order that a proof numbers them."""
        repeating = [self.horizon.unrolled()] if self.horizon else []
        return attrs.evolve(join([*self._fixed(), *repeating]), variables=self.variables)

    def hold_in(self, values: Bools) -> bool:
        fixed = all(is_model(part, values) for part in self._fixed())
        return fixed and (not self.horizon or self.horizon.holds_in(values))
