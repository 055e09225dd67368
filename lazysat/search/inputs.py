"""All that was given, as it was given. It only grows, and each search keeps its place in it."""

from collections.abc import Iterable

import attrs

from lazysat.model.arrays import Bools
from lazysat.model.assignment import is_model
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, join
from lazysat.model.horizon import Horizon
from lazysat.model.weights import AtMost


def clauses_from(formula: Formula, first: int) -> Formula:
    offsets = formula.offsets[first:]
    return Formula(formula.literals[offsets[0] :], offsets - offsets[0], formula.variables)


def _rows(formula: Formula) -> int:
    return len(formula) + len(formula.atmost)


class Inputs:
    def __init__(
        self, formula: Formula | None = None, non_symmetric: Formula | None = None
    ) -> None:
        self.extra = [] if non_symmetric is None else [non_symmetric]
        self.variables = 0 if non_symmetric is None else non_symmetric.variables
        self._batches: list[Formula] = []
        self.clauses = self.literals = 0  # of those
        self.constraints: list[AtMost] = []  # likewise
        self.declares = False  # a mapping or symmetries
        self.first_batch = 0  # the clauses at the first call
        self.horizon: Horizon | None = None
        self.symmetries: tuple[Symmetry, ...] = ()  # that are said to hold at this horizon
        self.moves = 0  # changes of those two
        self.phases: dict[int, int] = {}  # it is replaced, and never changed
        if formula is not None:
            self.add(formula)

    def add(self, formula: Formula) -> None:
        """Batches are merged, so that there stay few."""
        self.clauses += len(formula)
        self.literals += len(formula.literals) + sum(len(own[0]) for own in formula.atmost)
        self.constraints += formula.atmost
        self.declares |= bool(formula.mapping or formula.symmetries)
        self.name(formula.variables)
        batches = self._batches
        batches.append(formula)
        while len(batches) > 1 and _rows(batches[-2]) <= 2 * _rows(batches[-1]):
            batches[-2:] = [join(batches[-2:])]

    def name(self, *literals: int) -> None:
        """A model gives these a value too."""
        self.variables = max([self.variables, *map(abs, literals)])

    def set_phases(self, literals: list[int]) -> None:
        self.name(*literals)
        self.phases = self.phases | {abs(literal): literal for literal in literals}

    def set_horizon(self, horizon: Horizon, symmetries: Iterable[Symmetry] = ()) -> None:
        """Call when it has moved, or has more clauses."""
        self.horizon, self.symmetries, self.moves = horizon, tuple(symmetries), self.moves + 1
        self.name(horizon.frames * horizon.stride)

    @property
    def count(self) -> tuple[int, int]:
        return self.clauses, len(self.constraints)

    @property
    def version(self) -> tuple[int, ...]:
        """It changes whenever the formula does."""
        return *self.count, self.moves

    @property
    def has_constraints(self) -> bool:
        return bool(self.constraints or any(part.atmost for part in self.extra))

    def after(self, clauses: int, constraints: int) -> Formula:
        """All that was added after so many of each."""
        parts, missing = list[Formula](), self.clauses - clauses
        for batch in reversed(self._batches):
            if missing > 0:
                parts.insert(0, clauses_from(batch, max(len(batch) - missing, 0)))
                missing -= len(batch)
        later = join(parts)
        atmost = self.constraints[constraints:]
        return Formula(later.literals, later.offsets, self.variables, atmost=atmost)

    def given(self) -> Formula:
        """All that was added, with its declarations."""
        return join(self._batches)

    def whole(self, first: Formula | None = None, covers: tuple[int, int] = (0, 0)) -> Formula:
        """Every clause so far, as a proof numbers them. `first` may stand for those it `covers`."""
        added = self._batches if first is None else [first, self.after(*covers)]
        whole = join([*added, *self.extra, *([self.horizon.unrolled()] if self.horizon else [])])
        return attrs.evolve(whole, variables=self.variables)

    def hold_in(self, values: Bools) -> bool:
        fixed = all(is_model(part, values) for part in self._batches + self.extra)
        return fixed and (not self.horizon or is_model(self.horizon.unrolled(), values))
