"""Users' literals and the engine's, which are numbered so that each chain is evenly spaced."""

import copy
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lazysat.model.arrays import Bools, Ints, distinct
from lazysat.model.declarations import Mapping, Scale, chains_of, is_tabled
from lazysat.model.grid import Grid
from lazysat.model.map_table import MapTable, Shape

# The engine holds some 260 bytes a variable. It takes in unused ones too, which keeps the users'
# spacing, up to this many and so many times those in use.
SPARE, _SLACK = 100_000, 4
_NO_BOUND = 1 << 30


def as_chains(variables: Ints, stride: int) -> Ints:
    """The runs of these sorted variables under a stride, each followed by 0."""
    ordered = variables[np.argsort(variables % stride, kind="stable")]
    return np.insert(ordered, 1 + np.flatnonzero(np.diff(ordered, append=0) != stride), 0)


class Numbering:
    """The engine's variables are the users', unless chains are listed or few numbers are in use.

    Chains come first, end to end, with an unused variable between two of them. No clause holds
    that variable, so no range runs from one chain into the next. A grid's cells come first too, row
    by row, with an unused variable for one that is missing. All others follow, and stay put.
    """

    def __init__(
        self,
        mapping: Mapping | None,
        literals: ArrayLike = (),
        variables: int = 0,
        *,
        activation: bool = False,
        whole: bool = False,
    ) -> None:
        """With `whole`, no variable is ever left out, as a horizon needs."""
        self.mapping, self.whole = mapping, whole
        self.table: MapTable | None = None  # of any maps, once the clauses have been read
        self.activation = int(activation)  # the engine's variable 1, if there is one
        self.size = self.activation  # the engine's highest variable
        self._up_to = self._used = 0  # every variable up to the first has a number
        self._moving = _NO_BOUND  # the engine's variables from here on stay put
        self._outer = self._inner = np.empty(0, np.int32)  # empty while both sides count alike
        chains = chains_of(mapping)
        listed: Ints = np.array([v for chain in chains for v in (*chain, 0)], np.int32)
        named = np.abs(np.asarray(literals, np.int32))
        if isinstance(mapping, Grid):
            self._lay_out(mapping, named)
        elif mapping and not chains and not self._may_fill(int(named.max(initial=0)), named):
            if mapping.glides:
                listed = as_chains(distinct(named), mapping.stride)
            elif not is_tabled(mapping):
                self.mapping = None  # a scale cannot be laid out in another way
        self.chained = len(listed) > 0
        self.stride = 1 if self.chained or self.mapping is None else self.mapping.stride
        if self.chained:
            self._append(listed)
            self._moving = self.size + 1
            variables = max(variables, int(listed.max()) if chains else 0)
        self.admit(named, variables)

    def _lay_out(self, grid: Grid, named: Ints) -> None:
        """Its cells come first. One that is far larger than the formula is left unused."""
        if grid.listed:
            self._append(np.array(grid.listed, np.int32))
        elif self._may_fill(grid.size, named):
            self.size, self._up_to, self._used = self.size + grid.size, grid.size, grid.size
        else:
            self.mapping = None
        self._moving = self.size + 1

    def copy(self) -> "Numbering":
        """One that can grow on its own."""
        other = copy.copy(self)
        if not self.is_plain:
            other._inner = np.zeros(len(self._inner), np.int32)
            other._inner[self._outer] = np.arange(self.size + 1) * (self._outer > 0)
        return other

    @property
    def is_plain(self) -> bool:
        """Whether the engine counts as the user does."""
        return not len(self._outer)

    @property
    def glides(self) -> bool:
        return self.mapping is not None and self.mapping.glides

    @property
    def scales(self) -> bool:
        return isinstance(self.mapping, Scale)

    @property
    def grid(self) -> Grid | None:
        return self.mapping if isinstance(self.mapping, Grid) else None

    @property
    def shape(self) -> Shape:
        return Shape(self.scales, self.table, self.grid, 1 + self.activation)

    def cells(self) -> Ints:
        """The engine's positive literals, by row, column, and place in the cell."""
        assert self.grid is not None
        return self.grid.shaped(2 * (1 + self.activation + np.arange(self.grid.size)))

    def shift(self, rows: int, columns: int) -> Ints:
        """By the engine's literal: the one so many rows and columns further on, or 0."""
        assert self.grid is not None
        table, cells = np.arange(2 * self.size + 2, dtype=np.int32), self.cells()
        table[cells] = moved = self.grid.neighbours(cells, rows, columns)
        table[cells + 1] = moved + (moved > 0)
        return table

    def has_all(self, variables: int) -> bool:
        return variables <= self._up_to

    def admit(self, literals: ArrayLike, variables: int = 0) -> None:
        """Give these literals numbers, and all variables up to the highest if that is cheap."""
        if self.has_all(variables) and not np.size(literals):
            return
        named = np.abs(np.asarray(literals, np.int32))
        highest = int(named.max(initial=0))
        if self.has_all(max(highest, variables)):
            return
        top = next((t for t in (max(highest, variables), highest) if self._may_fill(t, named)), 0)
        if max(highest, variables) > SPARE:
            self._used += len(self._unknown(named))
        if not top:
            self._moving = min(self._moving, self.size + 1) if highest else self._moving
            self._append(self._unknown(named))
        elif self.is_plain:
            self.size = max(top, self._up_to) + self.activation
        else:
            self._append(self._unknown(np.arange(self._up_to + 1, top + 1)))
        self._up_to = max(top, self._up_to)

    def add_own(self, count: int) -> None:
        """Make so many variables that no user can name."""
        self._moving = min(self._moving, self.size + 1) if count else self._moving
        self._append(np.zeros(count, np.int32))

    def _may_fill(self, top: int, named: Ints) -> bool:
        if self.whole or top <= max(SPARE + _SLACK * self._used, self._up_to):
            return True
        return top <= SPARE + _SLACK * (self._used + len(self._unknown(named)))

    def _unknown(self, variables: Ints) -> Ints:
        beyond = distinct(variables[variables > self._up_to])
        within = beyond[beyond < len(self._inner)]
        return np.concatenate([within[self._inner[within] == 0], beyond[len(within) :]])

    def _append(self, variables: Ints) -> None:
        if not len(variables):
            return
        first = self.size + 1
        known: Ints = self._outer
        if self.is_plain:
            first, known = 0, self.outer(2 * np.arange(first))
        self._outer = np.concatenate([known, variables]).astype(np.int32)
        self.size = len(self._outer) - 1
        if (highest := int(self._outer[first:].max())) >= len(self._inner):
            first, self._inner = 0, np.zeros(2 * highest + 1, np.int32)  # untouched pages are free
        self._inner[self._outer[first:]] = np.arange(first, self.size + 1)
        self._inner[0] = 0

    def inner(self, literals: ArrayLike) -> Ints:
        """The engine's literals, for admitted ones."""
        signed = np.asarray(literals, np.int32)
        variables = np.abs(signed)
        if not self.is_plain:
            variables = self._inner[variables]
        elif self.activation:
            variables += variables > 0
        variables <<= 1
        variables += signed < 0
        return variables

    def outer(self, literals: ArrayLike) -> Ints:
        """The users' literals; 0 for a variable of the engine's own."""
        inner = np.asarray(literals, np.int32)
        variables = inner >> 1
        if not self.is_plain:
            variables = self._outer[variables]
        elif self.activation:
            variables -= variables > 0
        return np.where(inner & 1, -variables, variables)

    def outer_values(self, values: Bools, variables: int) -> Bools:
        """The engine's values, by the users' variable. One that it never met is false."""
        outer = np.zeros(variables + 1, bool)
        if self.is_plain:
            known = values[self.activation :][: variables + 1]
            outer[: len(known)] = known
        else:
            true = self._outer[: len(values)][values]
            outer[true[true <= variables]] = True
        return outer

    def outer_list(self, literals: Iterable[int]) -> list[int]:
        """The users' literals, without the engine's own."""
        return [literal for literal in self.outer(list(literals)).tolist() if literal]

    def steps(self, first: int = 0) -> Ints:
        """What one index adds to a literal, for the engine's variables from `first` on."""
        inner = np.arange(first, self.size + 1)
        outer = self.outer(2 * inner) * (inner < self._moving)
        if self.grid:
            return 2 * self.stride * ((self.activation < inner) & (inner < self._moving))
        if self.scales:
            return 2 * self.stride * ((outer + self.stride - 1) // self.stride)
        return 2 * self.stride * ((outer > 0) & self.glides)

    def centre_distances(self, variables: int) -> np.ndarray:
        """For each of the engine's variables, how far off its chain's middle it lies: 0 to 0.5."""
        outer = self.outer(2 * np.arange(self.size + 1))
        if self.chained:
            gaps = np.flatnonzero(outer[: self._moving] == 0)
            inner = np.minimum(np.arange(self.size + 1), gaps[-1])
            after = np.maximum(np.searchsorted(gaps, inner), 1)
            position, length = inner - gaps[after - 1] - 1, gaps[after] - gaps[after - 1] - 1
        else:
            position = (outer - 1) // self.stride
            length = -(-min(variables, self._up_to) // self.stride)
        distance = np.abs((position + 0.5) / np.maximum(length, 1) - 0.5)
        return np.where(self.steps() > 0, distance, 0.0)
