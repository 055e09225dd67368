"""Clauses as sets of the engine's literals, with exact look-up by hashing.

A constraint is a row too: its true literals weigh at least `bound`. So ranges,
closures and automorphisms treat both alike. A clause has the bound 0.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lazysat.jit import Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble, sort
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, distinct, offsets_of, select
from lazysat.model.formula import Formula
from lazysat.model.weights import forbids, is_weighted, total_of, weights_of

Words = Span[Int32]
MISSING = -1
_ROOMY = 1 << 17  # slots; a table this small stays cached, so it may as well have few collisions


class ClauseTable(Struct):
    literals: Vec[Int32]  # each clause sorted, with no literal twice; tautologies are left out
    offsets: Vec[int]
    bounds: Vec[Int32]
    ranks: Vec[Int32]  # of the weights, beside the literals; empty if no row has any
    slots: Vec[Int32]  # a clause's number plus one; of equal clauses, the first
    query: Vec[int]  # literals, each with its rank in the low half
    query_bound: int


@kernel
def clause_at(table: ClauseTable, number: int) -> Span[Int32]:
    start = table.offsets[number]
    return table.literals.part(start, table.offsets[number + 1] - start)


@kernel
def rank_at(table: ClauseTable, place: int) -> int:
    return table.ranks[place] if len(table.ranks) else 0


@kernel
def _is_query(table: ClauseTable, number: int) -> bool:
    clause = clause_at(table, number)
    if len(clause) != len(table.query) or table.bounds[number] != table.query_bound:
        return False
    start = table.offsets[number]
    for place in range(len(clause)):
        if table.query[place] != clause[place] << 32 | rank_at(table, start + place):
            return False
    return True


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
def _set_query(table: ClauseTable, flat: Words, ranks: Words, at: Span[int]) -> None:
    """To the literals between the first two of these offsets. The caller sets the bound."""
    table.query.clear()
    for place in range(at[0], at[1]):
        table.query.push(flat[place] << 32 | (ranks[place] if len(ranks) else 0))
    sort(table.query.span())


@entry
def _fill(table: ClauseTable, flat: Words, offsets: Span[int], bounds: Words, ranks: Words) -> None:
    table.offsets.push(0)
    for number in range(len(offsets) - 1):
        bound = bounds[number] if len(bounds) else 0
        _set_query(table, flat, ranks, offsets.part(number, 2))
        start, previous, tautology = len(table.literals), 0, False
        for term in table.query:
            literal = term >> 32
            tautology |= literal == previous ^ 1
            if literal != previous or bound:
                table.literals.push(literal)
                if len(ranks):
                    table.ranks.push(term & 0xFFFFFFFF)
            previous = literal
        if tautology and not bound:
            table.literals.truncate(start)
            table.ranks.truncate(min(start, len(table.ranks)))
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
            table.query_bound = table.bounds[number]
            _set_query(table, table.literals.span(), table.ranks.span(), own.part(number, 2))
            table.slots[_slot_of_query(table)] = number + 1


@entry
def _find_all(
    table: ClauseTable, flat: Words, offsets: Span[int], bounds: Words, ranks: Words, found: Words
) -> None:
    _hash_all(table)
    for number in range(len(found)):
        table.query_bound = bounds[number] if len(bounds) else 0
        _set_query(table, flat, ranks, offsets.part(number, 2))
        found[number] = find_query(table)


def _spans(literals: Ints, offsets: Ints, *others: ArrayLike) -> list[Any]:
    return [span(literals, np.int32), span(offsets, np.int64), *(span(x, np.int32) for x in others)]


class ClauseSet:
    """The number `values[r]` has the rank r, and so 1 has the rank 0.

    A row with weights has -1 less its bound's rank in the place of its bound.
    """

    def __init__(
        self,
        literals: Ints,
        offsets: Ints,
        bounds: ArrayLike = (),
        ranks: ArrayLike = (),
        values: ArrayLike = (1,),
    ) -> None:
        self.table = ClauseTable()
        _fill(self.table, *_spans(literals, offsets, bounds, ranks))
        self.literals: Ints = self.table.literals.array
        self.offsets: Ints = self.table.offsets.array
        self.bounds: Ints = self.table.bounds.array
        self.ranks: Ints = self.table.ranks.array
        self.values: Ints = np.asarray(values, np.int64)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def ranks_of(self, chosen: Ints) -> Ints:
        return select(self.ranks, self.offsets, chosen)[0] if len(self.ranks) else self.ranks

    def marked(self, rows: Ints) -> "ClauseSet":
        """With these rows of literals too, as a kind that no other row is of."""
        ends = self.offsets[-1] + rows.shape[1] * np.arange(1, len(rows) + 1)
        bounds = np.append(self.bounds, np.full(len(rows), self.bounds.max(initial=0) + 3))
        ranks = np.pad(self.ranks, (0, rows.size)) if len(self.ranks) else ()
        literals, offsets = np.append(self.literals, rows), np.append(self.offsets, ends)
        return ClauseSet(literals, offsets, bounds, ranks, self.values)

    def find(
        self, literals: Ints, offsets: Ints, bounds: ArrayLike = (), ranks: ArrayLike = ()
    ) -> Ints:
        """For each of these rows, the number of the first equal one here, or MISSING."""
        found = np.empty(len(offsets) - 1, np.int32)
        _find_all(self.table, *_spans(literals, offsets, bounds, ranks, found))
        return found

    def find_images(self, chosen: Ints, table: Ints | None = None) -> Ints:
        """The same for rows of its own, under this map of the literals."""
        literals, offsets = select(self.literals, self.offsets, chosen)
        images = literals if table is None else table[literals]
        return self.find(images, offsets, self.bounds[chosen], self.ranks_of(chosen))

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
    if not (counted := list(filter(forbids, formula.atmost))):
        return ClauseSet(numbering.inner(formula.literals), formula.offsets)
    literals = np.concatenate([formula.literals, *(-np.array(own[0]) for own in counted)])
    ends = formula.offsets[-1] + np.cumsum([len(own[0]) for own in counted])
    rows = numbering.inner(literals), np.concatenate([formula.offsets, ends])
    needed = np.array([0] * len(formula) + [total_of(own) - own[1] for own in counted], np.int64)
    has_weights = np.pad(list(map(is_weighted, counted)), (len(formula), 0))
    if not has_weights.any():
        return ClauseSet(*rows, needed)
    weights = np.concatenate([weights_of(own) for own in counted])
    values = distinct(np.concatenate([[1], weights, needed[has_weights]]))
    bounds = np.where(has_weights, -1 - values.searchsorted(needed), needed)
    ranks = np.pad(values.searchsorted(weights), (len(formula.literals), 0))
    return ClauseSet(*rows, bounds, ranks, values)
