"""Sweep: an m x n 0/1 matrix with at least r ones, and at most k on any descending diagonal."""

from collections.abc import Iterator
from typing import Any, Self

import attrs
import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.declarations import Glide
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.options import check_keys
from lazysat.problems.blocks import clauses_of
from lazysat.problems.family import Problem, at_least, whole_numbers

DIRECTIONS = ("diagonals", "rows", "columns", "all")


@attrs.frozen
class Sweep(Problem):
    """The variables are layers of m x n: the entries, Knuth's s-variables, then Sinz's counter."""

    usage = "sweep:M,N,R,K"
    m: int = attrs.field(validator=at_least(1))
    n: int = attrs.field(validator=at_least(1))
    ones: int = attrs.field(validator=at_least(0))
    sweep: int = attrs.field(validator=at_least(0))
    along: str = "columns"

    def __attrs_post_init__(self) -> None:
        check_keys([self.along], DIRECTIONS, "direction")
        variables = self.m * self.n * (1 + self._depth + self._zeros)
        check_spec_size(variables, 7 * variables)

    @classmethod
    def parse(cls, arguments: str) -> Self:
        texts = arguments.split(",")
        along = [texts.pop().strip().lower()] if len(texts) == 5 else []
        m, n, ones, sweep = whole_numbers(texts, cls.usage, 4)
        return cls(m, n, ones, sweep, *along)

    @property
    def _depth(self) -> int:
        return min(self.sweep, self.m, self.n)

    @property
    def _zeros(self) -> int:
        return max(self.m * self.n - self.ones, 0)

    def _bound_sweep(self, x: Ints, s: Ints) -> Iterator[Ints]:
        """s[t, i, j] follows if the sweep of the corner up to (i, j) is above t."""
        yield clauses_of(-x, s[0] if len(s) else 0)
        yield clauses_of(-s[:, :-1], s[:, 1:])
        yield clauses_of(-s[:, :, :-1], s[:, :, 1:])
        yield clauses_of(-s[:-1, :-1, :-1], -x[1:, 1:], s[1:, 1:, 1:])
        yield clauses_of(-s[-1:, :-1, :-1], -x[1:, 1:])

    def _bound_zeros(self, x: Ints, counter: Ints) -> Iterator[Ints]:
        """counter[t, cell] follows from more than t zeros so far.

        Cells are counted across the glide, so that the step to the next line glides too.
        """
        if self.along == "rows":
            x, counter = x.T, counter.transpose(0, 2, 1)
        x, counter = x.ravel(), counter.reshape(len(counter), x.size)
        yield clauses_of(x, counter[0] if len(counter) else 0)
        yield clauses_of(-counter[:, :-1], counter[:, 1:])
        yield clauses_of(-counter[:-1, :-1], x[1:], counter[1:, 1:])
        yield clauses_of(-counter[-1:, :-1], x[1:])

    def encode(self) -> Formula:
        count = self.m * self.n * (1 + self._depth + self._zeros)
        layers = np.arange(1, count + 1).reshape(-1, self.m, self.n)
        x, s, counter = layers[0], layers[1 : 1 + self._depth], layers[1 + self._depth :]
        blocks = [*self._bound_sweep(x, s), *self._bound_zeros(x, counter)]
        if self.ones > self.m * self.n:
            blocks.append(clauses_of(0))
        lines = {
            "rows": [line for layer in layers for line in layer],
            "columns": [line for layer in layers for line in layer.T],
            "diagonals": [layer.diagonal(k) for layer in layers for k in range(1 - self.m, self.n)],
        }
        ways = ["rows", "columns"] if self.along == "all" else [self.along]
        glides = [Glide(chains=[line.tolist() for line in lines[way]]) for way in ways]
        return from_blocks(blocks, count, mapping=glides)

    def shown(self) -> list[int]:
        return list(range(1, self.m * self.n + 1))

    def decode(self, model: list[int]) -> list[list[int]]:
        return [[int(model[i * self.n + j] > 0) for j in range(self.n)] for i in range(self.m)]

    def verify(self, answer: list[list[int]]) -> bool:
        if np.shape(answer) != (self.m, self.n) or not np.isin(answer, (0, 1)).all():
            return False
        above = [0] * (self.n + 1)
        for row in answer:
            longest = [0]
            for j, entry in enumerate(row):
                longest.append(max(longest[j], above[j + 1], above[j] + entry))
            above = longest
        return above[-1] <= self.sweep and sum(map(sum, answer)) >= self.ones

    def draw(self, answer: list[list[int]]) -> list[str]:
        return [" ".join(map(str, row)) for row in answer]

    def plot(self, answer: list[list[int]], axes: Any) -> None:
        extent = 0.5, self.n + 0.5, self.m + 0.5, 0.5
        axes.imshow(answer, cmap="Greys", vmin=0, vmax=1, extent=extent)
        axes.set(title=f"Ones in black; sweep at most {self.sweep}", xlabel="column", ylabel="row")
