"""Clauses as sets of the engine's literals, with exact look-up by hashing.

A cardinality constraint is a row too: at least `bound` of its literals are true. So ranges,
closures and automorphisms treat both alike. A clause has the bound 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from lazysat.jit import Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble, sort
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, offsets_of, select
from lazysat.model.formula import Formula

MISSING = -1
_ROOMY = 1 << 17  # slots; a table this small stays cached, so it may as well have few collisions


class ClauseTable(Struct):
    literals: Vec[Int32]  # each clause sorted, with no literal twice; tautologies are left out
    offsets: Vec[int]
    bounds: Vec[Int32]
    slots: Vec[Int32]  # a clause's number plus one; of equal clauses, the first
    query: Vec[int]
    query_bound: int


@kernel
def clause_at(table: ClauseTable, number: int) -> Span[Int32]:
    start = table.offsets[number]
    return table.literals.part(start, table.offsets[number + 1] - start)


@kernel
def _is_query(table: ClauseTable, number: int) -> bool:
    clause = clause_at(table, number)
    if len(clause) != len(table.query) or table.bounds[number] != table.query_bound:
        return False
    place = 0
    while place < len(clause) and clause[place] == table.query[place]:
        place += 1
    return place == len(clause)


@kernel
def _slot_of_query(table: ClauseTable) -> int:
    code, mask = table.query_bound << 32, len(table.slots) - 1
    for literal in table.query:
        code = scramble(code + literal)
    while table.slots[code & mask] and not _is_query(table, table.slots[code & mask] - 1):
        code += 1
    return code & mask


@kernel
def find_query(table: ClauseTable) -> int:
    """The number of the first clause that equals the sorted query, or MISSING."""
    return table.slots[_slot_of_query(table)] - 1


@kernel
def _set_query(table: ClauseTable, flat: Span[Int32], start: int, end: int, bound: int) -> None:
    table.query.clear()
    table.query_bound = bound
    for literal in flat.part(start, end - start):
        table.query.push(literal)
    sort(table.query.span())


@kernel
def _bound_of(bounds: Span[Int32], number: int) -> int:
    return bounds[number] if len(bounds) else 0


@entry
def _fill(table: ClauseTable, flat: Span[Int32], offsets: Span[int], bounds: Span[Int32]) -> None:
    table.offsets.push(0)
    for number in range(len(offsets) - 1):
        bound = _bound_of(bounds, number)
        _set_query(table, flat, offsets[number], offsets[number + 1], bound)
        start, previous, tautology = len(table.literals), 0, False
        for literal in table.query:
            tautology |= literal == previous ^ 1
            if literal != previous or bound:
                table.literals.push(literal)
            previous = literal
        if tautology and not bound:
            table.literals.truncate(start)
        else:
            table.offsets.push(len(table.literals))
            table.bounds.push(bound)


@kernel
def _hash_all(table: ClauseTable) -> None:
    if not len(table.slots):
        size, own = 1, table.offsets
        while size < max(2 * len(own), min(16 * len(own), _ROOMY)):
            size *= 2
        table.slots.resize(size)
        for number in range(len(own) - 2, -1, -1):
            bound = table.bounds[number]
            _set_query(table, table.literals.span(), own[number], own[number + 1], bound)
            table.slots[_slot_of_query(table)] = number + 1


@entry
def count_kept(
    table: ClauseTable,
    images: Span[Int32],
    flat: Span[Int32],
    offsets: Span[int],
    bounds: Span[Int32],
) -> int:
    """How many of these rows have their image here, under this map of the literals."""
    _hash_all(table)
    kept = 0
    for number in range(len(bounds)):
        _set_query(table, flat, offsets[number], offsets[number + 1], bounds[number])
        for place in range(len(table.query)):
            table.query[place] = images[table.query[place]]
        sort(table.query.span())
        kept += find_query(table) != MISSING
    return kept


@entry
def _find_all(
    table: ClauseTable,
    flat: Span[Int32],
    offsets: Span[int],
    bounds: Span[Int32],
    found: Span[Int32],
) -> None:
    _hash_all(table)
    for number in range(len(found)):
        _set_query(table, flat, offsets[number], offsets[number + 1], _bound_of(bounds, number))
        found[number] = find_query(table)


def _spans(
    literals: Ints, offsets: Ints, bounds: ArrayLike
) -> tuple[Span[int], Span[int], Span[int]]:
    return span(literals, np.int32), span(offsets, np.int64), span(bounds, np.int32)


class ClauseSet:
    def __init__(self, literals: Ints, offsets: Ints, bounds: ArrayLike = ()) -> None:
        self.table = ClauseTable()
        _fill(self.table, *_spans(literals, offsets, bounds))
        self.literals: Ints = self.table.literals.array
        self.offsets: Ints = self.table.offsets.array
        self.bounds: Ints = self.table.bounds.array

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def find(self, literals: Ints, offsets: Ints, bounds: ArrayLike = ()) -> Ints:
        """For each of these rows, the number of the first equal one here, or MISSING."""
        found = np.empty(len(offsets) - 1, np.int32)
        _find_all(self.table, *_spans(literals, offsets, bounds), span(found, np.int32))
        return found

    def find_images(self, chosen: Ints, table: Ints | None = None) -> Ints:
        """The same for rows of its own, under this permutation of the literals."""
        literals, offsets = select(self.literals, self.offsets, chosen)
        return self.find(
            literals if table is None else table[literals], offsets, self.bounds[chosen]
        )

    def holds(self, forms: list[Ints], offsets: Ints) -> Bools:
        """For each form of a sample's literals, which of its clauses are here.

        The sample is hashed and this set is streamed past it, which spares a large table.
        """
        literals = np.concatenate(forms)
        offsets = offsets_of(np.tile(np.diff(offsets), len(forms)))
        wanted = ClauseSet(literals, offsets)
        seen = np.zeros(len(wanted) + 1, bool)
        seen[wanted.find(self.literals, self.offsets)] = True
        seen[MISSING] = False
        return seen[wanted.find(literals, offsets)].reshape(len(forms), -1)

    def sample(self, count: int) -> tuple[Ints, Ints]:
        """The literals and offsets of up to so many clauses, none empty, always the same ones."""
        chosen = np.random.default_rng(0).choice(len(self), min(count, len(self)), replace=False)
        chosen = chosen[self.offsets[chosen] < self.offsets[chosen + 1]]
        return select(self.literals, self.offsets, chosen)


def clause_set(formula: Formula, numbering: Numbering) -> ClauseSet:
    """Its clauses, and then the constraints that forbid anything."""
    if not (counted := [(row, bound) for row, bound in formula.atmost if bound < len(row)]):
        return ClauseSet(numbering.inner(formula.literals), formula.offsets)
    literals = np.concatenate([formula.literals, *(-np.array(row) for row, _ in counted)])
    ends = formula.offsets[-1] + np.cumsum([len(row) for row, _ in counted])
    bounds = np.pad([len(row) - bound for row, bound in counted], (len(formula), 0))
    return ClauseSet(numbering.inner(literals), np.concatenate([formula.offsets, ends]), bounds)
