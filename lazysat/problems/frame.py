"""Simplify a circuit's frame once, before it is repeated, and turn it into clauses."""

import collections
from collections.abc import Iterable, Iterator

from lazysat.formats.aiger import Circuit, Latch

_WIDEST_AND = 32


def _stuck_latches(circuit: Circuit) -> dict[int, int]:
    """The latches that never leave their reset value, by three-valued simulation to a fixpoint."""
    resets = {latch.literal: latch.reset for latch in circuit.latches if latch.reset is not None}
    known = {0: 0} | resets

    def value(literal: int) -> int | None:
        return known[literal & ~1] ^ literal & 1 if literal & ~1 in known else None

    def conjunction(pair: tuple[int, int]) -> int | None:
        values = list(map(value, pair))
        return 0 if 0 in values else None if None in values else 1

    readers = collections.defaultdict(list)
    for gate, pair in circuit.gates.items():
        if (result := conjunction(pair)) is not None:
            known[gate] = result
        for literal in pair:
            readers[literal & ~1].append(gate)
    following = {latch.literal: latch.next for latch in circuit.latches}
    for latch, literal in following.items():
        readers[literal & ~1].append(latch)
    doubtful = list(following)
    while doubtful:
        node = doubtful.pop()
        now = value(following[node]) if node in following else conjunction(circuit.gates[node])
        if node in known and now != known[node]:
            del known[node]
            doubtful += readers[node]
    return {latch: known[latch] for latch in following if latch in known}


class Frame:
    """The cone of some literals, with constants folded and equal gates shared.

    Literals keep the circuit's numbers. `variable` numbers those that the clauses use, from 1.
    """

    def __init__(self, circuit: Circuit, roots: list[int]) -> None:
        self._same = _stuck_latches(circuit)
        self._gates: dict[int, tuple[int, int]] = {}
        shared: dict[tuple[int, int], int] = {}
        for gate, pair in circuit.gates.items():
            low, high = sorted(map(self._simplest, pair))
            if low == 0 or low == high ^ 1:
                self._same[gate] = 0
            elif low in (1, high):
                self._same[gate] = high
            elif shared.setdefault((low, high), gate) != gate:
                self._same[gate] = shared[low, high]
            else:
                self._gates[gate] = (low, high)
        self._latches = {latch.literal: latch for latch in circuit.latches}
        self._readers = collections.Counter(self._cone(roots))
        self.variable: dict[int, int] = {}
        self._waiting: list[int] = []

    def _simplest(self, literal: int) -> int:
        return self._same.get(literal & ~1, literal & ~1) ^ literal & 1

    def _cone(self, roots: Iterable[int]) -> Iterator[int]:
        """Each node that the roots depend on, once for each reader."""
        waiting, seen = list(map(self._simplest, roots)), set()
        while waiting:
            yield (node := waiting.pop() & ~1)
            if node not in seen:
                seen.add(node)
                waiting += self._gates.get(node, ())
                if node in self._latches:
                    waiting.append(self._simplest(self._latches[node].next))

    def literal(self, literal: int) -> int:
        """The clauses' literal for one of the circuit's. `clauses` will define it."""
        literal = self._simplest(literal)
        if literal & ~1 not in self.variable:
            self.variable[literal & ~1] = len(self.variable) + 1
            self._waiting.append(literal & ~1)
        return self.variable[literal & ~1] * (-1 if literal & 1 else 1)

    def _is_private_gate(self, node: int) -> bool:
        return node in self._gates and self._readers[node] == 1

    def _as_choice(self, gate: int) -> tuple[int, int, int] | None:
        """(c, a, b) if the gate is `not (a if c else b)`, which covers exclusive or."""
        first, second = self._gates[gate]
        are_private = self._is_private_gate(first ^ 1) and self._is_private_gate(second ^ 1)
        if first & second & 1 and are_private:
            left, right = self._gates[first ^ 1], self._gates[second ^ 1]
            for condition, then in (left, left[::-1]):
                if condition ^ 1 in right:
                    return condition, then, right[right[0] == condition ^ 1]
        return None

    def _define(self, gate: int) -> Iterator[list[int]]:
        output = self.literal(gate)
        if choice := self._as_choice(gate):
            condition, then, otherwise = map(self.literal, choice)
            for sign in (1, -1):
                yield [-condition, sign * then, sign * output]
                yield [condition, sign * otherwise, sign * output]
            return
        inputs, waiting = list[int](), list(self._gates[gate])
        while waiting:
            literal = waiting.pop()
            has_room = len(inputs) + len(waiting) < _WIDEST_AND
            if has_room and self._is_private_gate(literal) and not self._as_choice(literal):
                waiting += self._gates[literal]
            else:
                inputs.append(self.literal(literal))
        yield from ([-output, literal] for literal in inputs)
        yield [output, *(-literal for literal in inputs)]

    def clauses(self) -> tuple[list[list[int]], list[Latch]]:
        """Define the literals asked for so far. The latches come in the clauses' literals."""
        clauses, latches = [], []
        while self._waiting:
            node = self._waiting.pop()
            if node == 0:
                clauses.append([self.literal(1)])
            elif node in self._gates:
                clauses += self._define(node)
            elif latch := self._latches.get(node):
                latches.append(Latch(self.literal(node), self.literal(latch.next), latch.reset))
        return clauses, latches
