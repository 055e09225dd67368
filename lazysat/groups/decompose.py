"""Take a group apart into what is worth testing: matrices, a generating set, and sign flips.

A tool's generators are arbitrary products, whose images of a clause are seldom unit. Small
elements are better, and their conjugates bring all the others of their kind.
"""

import functools
import itertools
import math
import operator

import attrs
import numpy as np

from lazysat.errors import ShouldStop, stop_if
from lazysat.groups import elements as e
from lazysat.groups.matrices import column_swaps, matrix_around, without_columns
from lazysat.groups.orbits import log_order
from lazysat.model.arrays import Ints
from lazysat.options import Options

_MOST_MATRICES = 12
_LEAST_COLUMNS = 4  # of a matrix that is matched; a narrower one has few swaps
_MOST_MOVES = 2_000_000  # of the whole generating set
_LARGE_CLASS = 24  # conjugates of an element that moves most variables


@attrs.define
class Decomposition:
    size: int  # of a table
    matrices: list[Ints] = attrs.Factory(list)
    others: list[Ints] = attrs.Factory(list)
    flips: list[Ints] = attrs.Factory(list)
    pivots: list[int] = attrs.Factory(list)  # by flip: a variable that it alone flips

    def log10_order(self) -> float:
        """A lower bound, which is exact unless the generating set misses part of a stabiliser."""
        swaps = [swap for matrix in self.matrices for swap in column_swaps(matrix, 1)]
        widest = max((math.lgamma(1 + matrix.shape[1]) for matrix in self.matrices), default=0)
        chain = log_order(swaps + self.flips + self.others, self.size)
        return max(chain, widest, len(self.flips) * math.log(2)) / math.log(10)

    def permutations(self, options: Options, tables: list[Ints]) -> tuple[list[Ints], list[Ints]]:
        """The generating set, and the matrices that are matched. Eager mode cannot match."""
        if not options.conjugates:
            return list(map(e.element_of, tables)), []
        wide = [matrix for matrix in self.matrices if matrix.shape[1] >= _LEAST_COLUMNS]
        wide.sort(key=lambda matrix: -matrix.size)
        matched = wide[: _MOST_MATRICES * (options.matching and options.mode == "lazy")]
        rest = [m for m in self.matrices if not any(m is other for other in matched)]
        in_turn = itertools.chain(*itertools.zip_longest(*map(column_swaps, rest)))
        swaps = (swap for swap in in_turn if swap is not None)
        listed = itertools.islice(itertools.chain(swaps, self.others), options.most_elements)
        return [*self.flips, *listed], matched


def _divided(table: Ints, parts: Decomposition) -> Ints:
    for matrix in parts.matrices:
        table = without_columns(table, matrix)
    return e.divided(table, parts.others)


def decompose(tables: list[Ints], most_elements: int, should_stop: ShouldStop) -> Decomposition:
    check = functools.partial(stop_if, should_stop)
    parts, seen = Decomposition(len(tables[0])), set[bytes]()
    waiting = e.shrunk(tables, check)
    generators, moved = np.stack(waiting), (np.stack(tables) != np.arange(parts.size)).any(0).sum()
    for _ in range(3 * len(tables)):
        if not waiting:
            break
        check()
        table = _divided(waiting.pop(0), parts)
        if not e.support(table):
            continue
        element = e.element_of(table)
        if e.is_flip(element):
            parts.flips.append(element)
            continue
        small = e.element_of(e.smallest_power(table))
        if len(small) < len(element) and not e.is_flip(small) and e.key_of(small) not in seen:
            element, waiting = small, [table, *waiting]
        seen.add(e.key_of(element))
        matrix = matrix_around(element, generators)
        if matrix is not None and not any(_alike(matrix, other) for other in parts.matrices):
            parts.matrices.append(matrix)
            left = [without_columns(other, matrix) for other in waiting]
            waiting = e.shrunk(left, check, list(map(operator.is_not, left, waiting)))
            continue
        spare = (_MOST_MOVES - sum(map(len, parts.others))) // len(element)
        room = min(most_elements - len(parts.others), spare)
        if 4 * len(element) > moved:
            room = min(room, _LARGE_CLASS)
        parts.others += itertools.islice(e.conjugacy_class(element, generators), max(room, 1))
    parts.others += map(e.element_of, waiting)
    parts.flips, parts.pivots = e.in_echelon_form(parts.flips)
    return parts


def _alike(first: Ints, second: Ints) -> bool:
    return first.shape == second.shape and np.array_equal(first & ~1, second & ~1)
