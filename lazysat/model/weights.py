"""Whole-number weights. A literal is held as many times as it weighs.

So a weighted constraint is a cardinality constraint, with the same symmetries and the same proofs.
"""

import collections
import math
from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import NDArray

from lazysat.errors import InputError
from lazysat.model.limits import MAX_WEIGHT

Terms = Iterable[tuple[int, int]]  # literals, each with its weight


@attrs.frozen(eq=False)
class Sum:
    """A constant, and one unit for each of the literals that is true."""

    literals: list[int]
    unit: int = 1
    constant: int = 0

    @classmethod
    def of(cls, terms: Terms, constant: int = 0) -> "Sum":
        """A negative weight goes to the negated literal."""
        listed = [(literal, weight) for literal, weight in terms if weight]
        unit = math.gcd(*(weight for _, weight in listed)) or 1
        if (total := sum(abs(weight) for _, weight in listed) // unit) > max(
            MAX_WEIGHT, len(listed)
        ):
            raise InputError(
                f"the weights add up to {total:,} times their greatest common divisor, which "
                f"passes the limit of {MAX_WEIGHT:,}"
            )
        literals = [x if w > 0 else -x for x, w in listed for _ in range(abs(w) // unit)]
        return cls(literals, unit, constant + sum(min(weight, 0) for _, weight in listed))

    def terms(self) -> Terms:
        return ((x, self.unit * count) for x, count in collections.Counter(self.literals).items())

    def negated(self) -> "Sum":
        """Minus this."""
        most = self.constant + self.unit * len(self.literals)
        return Sum([-literal for literal in self.literals], self.unit, -most)

    def at_most(self, bound: int) -> tuple[list[int], int]:
        """The cardinality constraint that says so."""
        return self.literals, (bound - self.constant) // self.unit

    def at_least(self, bound: int) -> tuple[list[int], int]:
        return self.negated().at_most(-bound)

    def value(self, values: NDArray[np.bool_]) -> int:
        literals = np.array(self.literals, np.int64)
        return self.constant + self.unit * int(np.sum(values[np.abs(literals)] == (literals > 0)))


@attrs.frozen(eq=False)
class Objective:
    cost: Sum  # to be made least
    sign: int  # -1 if the user maximises, and so sees minus the cost

    def value(self, values: NDArray[np.bool_]) -> int:
        return self.sign * self.cost.value(values)

    def better_than(self, value: int) -> tuple[list[int], int]:
        return self.cost.at_most(self.sign * value - 1)

    def as_good_as(self, value: int) -> tuple[list[int], int]:
        return self.cost.at_most(self.sign * value)
