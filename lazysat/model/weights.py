"""Whole-number weights: sums of literals, constraints on them, and objectives."""

import math
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from lazysat.errors import InputError
from lazysat.model.arrays import Bools
from lazysat.model.limits import WEIGHT_BITS

Terms = Iterable[tuple[int, int]]  # literals, each with its weight
# The true literals weigh at most so much. With no weights, each counts as often as it stands. With
# them, each variable stands once, and they are positive, not all equal, and have no common divisor.
AtMost = tuple[list[int], int] | tuple[list[int], int, list[int]]


def is_weighted(constraint: AtMost) -> bool:
    return len(constraint) == 3


def weights_of(constraint: AtMost) -> Sequence[int]:
    return constraint[2] if len(constraint) == 3 else [1] * len(constraint[0])


def terms_of(constraint: AtMost) -> Terms:
    return zip(constraint[0], weights_of(constraint), strict=True)


def total_of(constraint: AtMost) -> int:
    return sum(constraint[2]) if len(constraint) == 3 else len(constraint[0])


def forbids(constraint: AtMost) -> bool:
    """Whether any assignment fails it."""
    return constraint[1] < total_of(constraint)


def renamed(constraint: AtMost, literals: list[int]) -> AtMost:
    """With these literals in the place of its own. Some may have become one."""
    if not is_weighted(constraint):
        return literals, constraint[1]
    return Sum.of(zip(literals, weights_of(constraint), strict=True)).at_most(constraint[1])


@attrs.frozen(eq=False)
class Sum:
    """A constant, and so many units for each of the literals that is true."""

    literals: list[int]
    weights: list[int] | None = None  # in units; None if each is 1
    unit: int = 1
    constant: int = 0

    @classmethod
    def of(cls, terms: Terms, constant: int = 0) -> "Sum":
        """Each variable gets one term, with the literal for which its weight is positive."""
        by_variable: dict[int, int] = {}
        for literal, weight in terms:
            own = weight if literal > 0 else -weight
            by_variable[abs(literal)] = by_variable.get(abs(literal), 0) + own
            constant += weight * (literal < 0)
        signed = {variable: weight for variable, weight in by_variable.items() if weight}
        unit = math.gcd(*signed.values()) or 1
        weights = [abs(weight) // unit for weight in signed.values()]
        if sum(weights) >> WEIGHT_BITS:
            cause = f"the weights add up to {sum(weights):,} times their greatest common divisor"
            raise InputError(f"{cause}, and the limit is 2**{WEIGHT_BITS} - 1")
        literals = [variable if weight > 0 else -variable for variable, weight in signed.items()]
        constant += sum(min(weight, 0) for weight in signed.values())
        return cls(literals, weights if sum(weights) > len(weights) else None, unit, constant)

    def terms(self) -> Terms:
        return ((x, self.unit * weight) for x, weight in terms_of(self.at_most(0)))

    def negated(self) -> "Sum":
        """Minus this."""
        most = self.constant + self.unit * total_of(self.at_most(0))
        return Sum([-literal for literal in self.literals], self.weights, self.unit, -most)

    def at_most(self, bound: int) -> AtMost:
        most = (bound - self.constant) // self.unit
        return (self.literals, most, self.weights) if self.weights else (self.literals, most)

    def at_least(self, bound: int) -> AtMost:
        return self.negated().at_most(-bound)

    def value(self, values: Bools) -> int:
        literals = np.array(self.literals, np.int64)
        true = values[np.abs(literals)] == (literals > 0)
        return self.constant + self.unit * int(np.sum(true * np.array(self.weights or 1, np.int64)))


@attrs.frozen(eq=False)
class Objective:
    cost: Sum  # to be made least
    sign: int  # -1 if the user maximises, and so sees minus the cost

    @classmethod
    def of(cls, total: Sum, sign: int) -> "Objective":
        """To minimise the total (1), or to maximise it (-1)."""
        return cls(total if sign > 0 else total.negated(), sign)

    def value(self, values: Bools) -> int:
        return self.sign * self.cost.value(values)

    def better_than(self, value: int) -> AtMost:
        return self.cost.at_most(self.sign * value - 1)

    def as_good_as(self, value: int) -> AtMost:
        return self.cost.at_most(self.sign * value)
