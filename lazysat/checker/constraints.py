"""The constraints of a proof: given, written as counters, or claimed of clauses."""

import functools
import math
import sys
from collections.abc import Iterator

import numpy as np

from lazysat.checker.header import BadHeaderError
from lazysat.checker.reading import Array
from lazysat.model.formula import Formula, join
from lazysat.model.limits import check_spec_size
from lazysat.model.weights import AtMost, forbids, is_weighted, terms_of, total_of, weights_of

_MOST_NODES = 10_000_000


def _counter(constraint: AtMost, last: int) -> Iterator[list[int]]:
    """The clauses that design/slrat.md lists, with helpers from `last` + 1 on."""
    literals, bound = constraint[:2]
    rows = len(literals) - bound
    for i in range(rows):
        helpers = range(last + i * bound + 1, last + (i + 1) * bound + 1)
        for j in range(bound + 1):
            yield [-literals[i + j], *([-helpers[j - 1]] if j else ()), *helpers[j : j + 1]]
        if i + 1 < rows:
            yield from ([-helper, helper + bound] for helper in helpers)


def _watchdog(constraint: AtMost, last: int) -> Iterator[list[int]]:
    """The same for one with weights. A count of 0 is true, and is left out of its clauses."""
    terms = list(terms_of(constraint))
    top = max(weight for _, weight in terms).bit_length() - 1
    constant, counts = -(constraint[1] + 1) % (1 << top), list[int]()
    for digit in range(top + 1):
        failing = constraint[1] + 1 + constant >> digit
        counts = [0] * (constant >> digit & 1) + counts[1::2]
        for literal in (literal for literal, weight in terms if weight >> digit & 1):
            more = list(range(last + 1, (last := last + min(len(counts) + 1, failing)) + 1))
            check_spec_size(last, 5 * last)
            yield from ([-old, new][not old :] for old, new in zip(counts, more, strict=False))
            pairs = zip([0, *counts], more, strict=False)
            yield from ([-old, -literal, new][not old :] for old, new in pairs)
            counts = more
    yield [-counts[failing - 1]]


def key_of(constraint: AtMost, images: dict[int, int], stay: bool = True) -> tuple[object, int]:
    """Of its image. It is equal for constraints that say the same."""
    literals = (images.get(literal, literal * stay) for literal in constraint[0])
    return tuple(sorted(zip(literals, weights_of(constraint), strict=True))), constraint[1]


def with_counters(formula: Formula, constraints: list[AtMost]) -> Formula:
    parts, last = [formula], formula.variables
    for constraint in filter(forbids, constraints):
        if is_weighted(constraint):
            parts.append(Formula.of(_watchdog(constraint, last), variables=last))
            last = parts[-1].variables
            continue
        literals, bound = constraint[:2]
        helpers = bound * max(len(literals) - bound, 0)
        check_spec_size(last + helpers, 5 * (last + helpers - formula.variables))
        parts.append(Formula.of(_counter((literals, bound), last), variables=last + helpers))
        last += helpers
    return join(parts)


class _Diagram:
    """A BDD over the counted literals. Nodes 0 and 1 are false and true."""

    def __init__(self) -> None:
        self.nodes: list[tuple[float, int, int]] = [(math.inf, 0, 0), (math.inf, 1, 1)]
        self._numbers: dict[tuple[float, int, int], int] = {}
        self._results: dict[tuple[int, int, int], int] = {}

    def node(self, level: float, low: int, high: int) -> int:
        if low == high:
            return low
        number = self._numbers.setdefault((level, low, high), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append((level, low, high))
        return number

    def combine(self, decisive: int, one: int, other: int) -> int:
        """The conjunction if `decisive` is 0, and the disjunction if it is 1."""
        if one > other:
            one, other = other, one
        if one < 2 or one == other:
            return decisive if decisive in (one, other) else other
        if (result := self._results.get((decisive, one, other))) is None:
            if len(self._results) > _MOST_NODES:
                raise MemoryError
            (first, a, b), (second, c, d) = self.nodes[one], self.nodes[other]
            a, b = (a, b) if first <= second else (one, one)
            c, d = (c, d) if second <= first else (other, other)
            halves = self.combine(decisive, a, c), self.combine(decisive, b, d)
            result = self._results[decisive, one, other] = self.node(min(first, second), *halves)
        return result


def _most_true(literals: list[int], clauses: list[set[int]]) -> float:
    """How many of the literals can be true before these clauses, in turn, propagate a conflict."""
    diagram, conflict = _Diagram(), 0
    forces = {literal: diagram.node(level, 0, 1) for level, literal in enumerate(literals)}
    for clause in clauses:
        unforced = [literal for literal in clause if -literal not in forces]
        bodies = (forces[-literal] for literal in clause if -literal in forces)
        body = functools.reduce(functools.partial(diagram.combine, 0), bodies, 1)
        if not unforced:
            conflict = diagram.combine(1, conflict, body)
        elif len(unforced) == 1:
            forces[unforced[0]] = diagram.combine(1, forces.get(unforced[0], 0), body)
    fewest_false = [0, math.inf]
    for _, low, high in diagram.nodes[2:]:
        fewest_false.append(min(fewest_false[high], 1 + fewest_false[low]))
    return len(literals) - fewest_false[conflict]


def recovered(formula: Formula, line: int, numbers: list[int]) -> AtMost:
    if numbers[1:].count(0) != 2 or numbers[-1]:
        raise BadHeaderError(line, "expected 'r BOUND LITERALS 0 CLAUSES 0'")
    bound, middle = numbers[0], numbers.index(0, 1)
    literals, ids = numbers[1:middle], numbers[middle + 1 : -1]
    if len(set(literals)) < len(literals) or max(map(abs, [0, *literals])) > formula.variables:
        raise BadHeaderError(line, "its literals must be the formula's, and each stand once")
    if not all(0 < number <= len(formula) for number in ids):
        raise BadHeaderError(line, "it cites a clause that is not in the input")
    cited = [formula.literals[formula.offsets[n - 1] : formula.offsets[n]] for n in ids]
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * len(literals) + 1000))
    try:
        most = _most_true(literals, [set(clause.tolist()) for clause in cited])
    except MemoryError:
        raise BadHeaderError(line, "its constraint is too large to check") from None
    if most > bound:
        raise BadHeaderError(line, f"its clauses allow {most} true literals, not just {bound}")
    return literals, bound


def closed_constraints(constraints: list[AtMost], permutations: list[Array]) -> list[bool]:
    """By constraint: whether its whole orbit is among them."""
    keys = [key_of(own, {}) for own in constraints]
    neighbours: dict[object, list[object]] = {key: [] for key in keys}
    unclosed: list[object] = []
    for pairs in permutations if keys else ():
        images = dict(np.concatenate([pairs, -pairs]).tolist())
        for key, own in zip(keys, constraints, strict=True):
            if not images.keys().isdisjoint(own[0]):
                neighbours.get(key_of(own, images), unclosed).append(key)
    while unclosed:
        last = unclosed.pop()
        unclosed += neighbours.pop(last, ())
    return [key in neighbours for key in keys]


def find_constraints(constraints: list[AtMost], pairs: Array, chosen: Array, stay: bool) -> Array:
    """As `Index.find` does for clauses."""
    numbers = {key_of(own, {}): number for number, own in enumerate(constraints)}
    images = dict(np.concatenate([pairs, -pairs]).tolist()) if len(chosen) else {}
    keys = (key_of(constraints[number], images, stay) for number in chosen)
    return np.array([numbers.get(key, -1) for key in keys], np.int64)


def packed(constraints: list[AtMost], ranges: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Where each starts, the literals, the bounds, their ranges, and the weights."""
    starts = np.cumsum([0, *(len(own[0]) for own in constraints)], dtype=np.int64)
    flat = np.array([literal for own in constraints for literal in own[0]], np.int32)
    weights = np.array([weight for own in constraints for weight in weights_of(own)], np.int64)
    bounds = np.array([min(own[1], total_of(own)) for own in constraints], np.int64)
    return starts, flat, bounds, ranges, weights
