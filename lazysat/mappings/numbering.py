"""Users' literals and the engine's, which are numbered so that each chain is evenly spaced."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lazysat.formula import Ints
from lazysat.maps import Glide, Mapping, Scale


class Numbering:
    """Listed chains come first, end to end, with an unused variable between two of them.

    No clause holds that variable, so no range runs from one chain into the next.
    """

    def __init__(self, mapping: Mapping | None, *, activation: bool = False) -> None:
        self.mapping = mapping
        self.activation = int(activation)  # the engine's variable 1, if there is one
        chains = mapping.chains if isinstance(mapping, Glide) else ()
        self.stride = 1 if chains or mapping is None else mapping.stride
        order = [0] * (1 + self.activation) + [v for chain in chains for v in (*chain, 0)]
        self._chained = len(order) if chains else 0
        listed = np.array(order, np.int32)
        others = np.setdiff1d(np.arange(1, listed.max() + 1, dtype=np.int32), listed)
        self._outer = np.concatenate([listed, others])
        self._inner = np.zeros(listed.max() + 1, np.int32)
        self._inner[self._outer] = np.arange(len(self._outer))
        self._shift = len(self._outer) - len(self._inner)

    def size(self, variables: int) -> int:
        """The engine's highest variable, for a formula with this many."""
        return max(variables + self._shift, len(self._outer) - 1)

    def inner(self, literals: ArrayLike) -> Ints:
        signed = np.asarray(literals, np.int32)
        variables = _renumber(np.abs(signed), self._inner, self._shift)
        variables <<= 1
        variables += signed < 0
        return variables

    def outer(self, literals: ArrayLike) -> Ints:
        """The users' literals; 0 for a variable of the engine's own."""
        inner = np.asarray(literals, np.int32)
        variables = _renumber(inner >> 1, self._outer, -self._shift)
        return np.where(inner & 1, -variables, variables)

    def outer_list(self, literals: Iterable[int]) -> list[int]:
        """The users' literals, without the engine's own."""
        return [literal for literal in self.outer(list(literals)).tolist() if literal]

    def steps(self, first: int, size: int) -> Ints:
        """What one index adds to a literal, for the engine's variables `first` to `size`."""
        inner = np.arange(first, size + 1)
        outer = self.outer(2 * inner)
        if isinstance(self.mapping, Scale):
            return 2 * self.stride * ((outer + self.stride - 1) // self.stride)
        moves = (outer > 0) & (inner < self._chained if self._chained else bool(self.mapping))
        return 2 * self.stride * moves

    def centre_distances(self, variables: int) -> np.ndarray:
        """For each of the engine's variables, how far off its chain's middle it lies: 0 to 0.5."""
        size = self.size(variables)
        outer = self.outer(2 * np.arange(size + 1))
        if self._chained:
            gaps = np.flatnonzero(outer[: self._chained] == 0)
            inner = np.minimum(np.arange(size + 1), gaps[-1])
            after = np.maximum(np.searchsorted(gaps, inner), 1)
            position, length = inner - gaps[after - 1] - 1, gaps[after] - gaps[after - 1] - 1
        else:
            position, length = (outer - 1) // self.stride, -(-variables // self.stride)
        distance = np.abs((position + 0.5) / np.maximum(length, 1) - 0.5)
        return np.where(self.steps(0, size) > 0, distance, 0.0)


def _renumber(variables: Ints, table: Ints, shift: int) -> Ints:
    if not shift:
        return variables
    listed = table[np.minimum(variables, len(table) - 1)]
    return np.where(variables < len(table), listed, variables + shift)
