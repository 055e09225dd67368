"""Boolean Pythagorean triples: colour 1..n with two colours so that no triple has one colour."""

import math

import attrs
import numpy as np

from lazysat.model.arrays import Ints, ragged_range
from lazysat.model.declarations import Scale
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.family import at_least
from lazysat.problems.number_colouring import Colouring


@attrs.frozen
class Pythagorean(Colouring):
    usage = "pythagorean:N"
    n: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        check_spec_size(self.n, self.n * math.log(self.n + 1))  # 6 literals a triple, n ln n / 2 pi

    def triples(self) -> Ints:
        """Euclid's primitive triples, each with its multiples."""
        large, small = np.tril_indices(math.isqrt(self.n) + 1, -1)
        primitive = (small > 0) & (np.gcd(large, small) == 1) & ((large - small) % 2 == 1)
        large, small = large[primitive], small[primitive]
        sides = np.sort(np.stack([large**2 - small**2, 2 * large * small, large**2 + small**2], 1))
        multiples = self.n // sides[:, 2]
        factors = ragged_range(np.ones_like(multiples), multiples)
        triples: Ints = np.repeat(sides, multiples, axis=0) * factors[:, None]
        return triples[np.lexsort(triples.T)]

    def encode(self) -> Formula:
        triples = self.triples()
        clauses = np.stack([triples, -triples], 1)
        return from_blocks([clauses], self.n, mapping=Scale(), symmetries=[self.swap()])

    def verify(self, answer: list[int]) -> bool:
        """By another route than the encoder's: a * a = (c - b) * (c + b), for each gap c - b."""
        if not self.is_colouring(answer):
            return False
        colour, n = np.array([-1, *answer]), self.n
        root = np.arange(n + 1)  # the least number whose square the index divides
        for factor in range(2, math.isqrt(n) + 1):
            multiples = np.arange(factor * factor, n + 1, factor * factor)
            root[multiples] = np.minimum(root[multiples], multiples // factor)
        for gap in range(1, n // 3 + 1):  # b is the longer leg, so the gap is below 0.3 c
            a = np.arange(gap + root[gap], math.isqrt(gap * (2 * n - gap)) + 1, root[gap])
            a = a[(a * a // gap - gap) % 2 == 0]
            b = (a * a // gap - gap) // 2
            if np.any((colour[a] == colour[b]) & (colour[b] == colour[b + gap])):
                return False
        return True
