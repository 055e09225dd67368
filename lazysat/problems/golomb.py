"""Golomb rulers: so many marks in 0..length, with all their differences distinct."""

import itertools
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.declarations import Glide, Symmetry
from lazysat.model.formula import Formula, from_blocks
from lazysat.model.limits import check_spec_size
from lazysat.problems.blocks import clauses_of
from lazysat.problems.family import Problem, at_least


@attrs.frozen
class Golomb(Problem):
    """Variable p + 1 is a mark at p. The counter's variables follow."""

    usage = "golomb:M,L"
    marks: int = attrs.field(validator=at_least(1))
    length: int = attrs.field(validator=at_least(0))

    def __attrs_post_init__(self) -> None:
        variables = (self.marks + 3) * (self.length + 2)
        check_spec_size(variables, self.length**3 // 3 + 10 * variables)

    def _distinct(self, x: Ints) -> Iterator[Ints]:
        """No marks a < b <= c < d with b - a = d - c."""
        for gap in range(1, self.length // 2 + 1):
            yield clauses_of(-x[: -2 * gap], -x[gap:-gap], -x[2 * gap :])
            for apart in range(gap + 1, self.length - gap + 1):
                a = x[: len(x) - apart - gap]
                yield clauses_of(-a, -a - gap, -a - apart, -a - apart - gap)

    def _count(self, x: Ints, counter: Ints) -> Iterator[Ints]:
        """counter[t, p] says that at least t marks lie before p."""
        now, before, fewer = counter[1:, 1:], counter[1:, :-1], counter[:-1, :-1]
        yield clauses_of(-before, now)
        yield clauses_of(-fewer, -x, now)
        yield clauses_of(-now, before, x)
        yield clauses_of(-now, fewer)
        yield clauses_of(np.concatenate([counter[0], -counter[1:, 0]]))
        yield clauses_of([counter[self.marks, -1], -counter[self.marks + 1, -1]])

    def encode(self) -> Formula:
        x = np.arange(1, self.length + 2)
        counter = len(x) + 1 + np.arange((self.marks + 2) * (len(x) + 1)).reshape(-1, len(x) + 1)
        mirror = Symmetry(np.stack([x, x[::-1]], 1)[: len(x) // 2].tolist())
        distinct, count = list(self._distinct(x)), list(self._count(x, counter))
        # The mirror holds for the differences only, so it is of use once they outweigh the counter.
        outweigh = sum(map(len, distinct)) >= 2 * counter.size
        glide, mirrors = Glide(chains=[x.tolist(), *counter.tolist()]), [mirror] if outweigh else []
        return from_blocks(distinct + count, int(counter.max()), mapping=glide, symmetries=mirrors)

    def shown(self) -> list[int]:
        return list(range(1, self.length + 2))

    def decode(self, model: list[int]) -> list[int]:
        return [place for place in range(self.length + 1) if model[place] > 0]

    def verify(self, answer: list[int]) -> bool:
        gaps = [abs(a - b) for a, b in itertools.combinations(answer, 2)]
        fits = len(set(answer)) == self.marks and all(0 <= mark <= self.length for mark in answer)
        return fits and len(set(gaps)) == len(gaps)

    def draw(self, answer: list[int]) -> list[str]:
        ruler = "".join("|" if place in answer else "." for place in range(self.length + 1))
        return [f"marks at {' '.join(map(str, answer))}", ruler]

    def plot(self, answer: list[int], axes: Any) -> None:
        axes.vlines(answer, 0, 1, color="black")
        axes.hlines(0, 0, self.length, color="black")
        title = f"A Golomb ruler with {self.marks} marks"
        axes.set(title=title, xticks=answer, yticks=[], ylim=(-1, 2))
