"""Formulas whose models are those that one symmetry, or one period of a glide, leaves fixed.

A *merge* is a table that takes each literal to the least one of its cycle.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from lazysat.groups.elements import least_in_cycle, power
from lazysat.groups.group import Group
from lazysat.groups.stabilisers import random_elements
from lazysat.jit import Int32, Span, entry, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula, with_constraints
from lazysat.model.weights import renamed

_MOST_DRAWS, _MOST_WORDS = 300, 1_000_000
_SMALL_ORDER = 8  # of the powers that are tried, beside an element and its first ones


def _with_powers(table: Ints) -> Iterator[Ints]:
    yield (least := least_in_cycle(table))
    order = math.lcm(*set(np.bincount(least).tolist()) - {0})
    small = [divisor for divisor in range(2, _SMALL_ORDER + 1) if order % divisor == 0]
    for exponent in sorted({*small[:2], *(order // divisor for divisor in small)} - {1, order}):
        yield least_in_cycle(power(table, exponent))


def _periods(numbering: Numbering, small: list[Ints]) -> Iterator[Ints]:
    """Those that repeat at least twice, alone and with a symmetry that keeps each position."""
    literals = np.arange(2 * numbering.size + 2, dtype=np.int32)
    first, width = 2 + 2 * numbering.activation, 2 * numbering.stride
    positions = np.maximum(literals - first, 0) // width
    in_place = [table for table in small if np.array_equal(positions[table], positions)]
    longest = int(positions[-1] + 1) // 2
    for period in range(2, longest + 1)[: _MOST_WORDS // len(literals)]:
        back = literals - positions // period * period * width
        yield back
        for table in in_place[:1]:
            yield np.where(positions // period % 2, table[back], back)


def merges(group: Group, numbering: Numbering, used: Ints) -> list[Ints]:
    """One for each cycle type that is drawn, from the fewest of the used variables up."""
    tables, is_large = group.listed, group.is_large
    found: Iterable[Ints] = map(least_in_cycle, tables)
    if is_large:
        draws = min(_MOST_DRAWS, _MOST_WORDS // len(tables[0]) + 1)
        drawn = itertools.islice(random_elements(tables, np.random.default_rng(0)), draws)
        found = itertools.chain.from_iterable(map(_with_powers, drawn))
    elif numbering.glides and numbering.is_plain:
        found = itertools.chain(found, _periods(numbering, tables))
    kinds: dict[tuple[int, int, bytes], Ints] = {}
    for number, merge in enumerate(found):
        if not (merge[::2] == merge[1::2]).any():
            lengths = np.bincount(np.bincount(merge[2 * used] >> 1))[1:]
            kind = int(lengths.sum()), number * (not is_large), lengths.tobytes()
            kinds.setdefault(kind, merge)
    return [kinds[kind] for kind in sorted(kinds) if kind[0] < len(used)]


@entry
def _merge(
    literals: Span[Int32], offsets: Span[int], names: Span[Int32], seen: Span[int], ends: Span[int]
) -> int:
    """In place, without tautologies or repeats; a hash stands for a clause. Gives their count.

    `seen` has a word for each literal, and then the hashes.
    """
    count, base, mask = 0, len(names), len(seen) - len(names) - 1
    for number in range(len(offsets) - 1):
        end, code, is_true = ends[count], 1, False
        for place in range(offsets[number], offsets[number + 1]):
            literal = names[literals[place]]
            is_true |= seen[literal ^ 1] == number + 1
            if seen[literal] != number + 1:
                seen[literal], literals[end] = number + 1, literal
                end, code = end + 1, code + scramble(literal)
        slot = code & mask
        while seen[base + slot] and seen[base + slot] != code:
            slot = slot + 1 & mask
        if not is_true and not seen[base + slot]:
            seen[base + slot], count = code, count + 1
            ends[count] = end
    return count


def merged(formula: Formula, merge: Ints, numbering: Numbering) -> Formula:
    """On the users' variables. Its models are to be checked, as two clauses may share a hash."""
    literals, ends = numbering.inner(formula.literals), np.zeros(len(formula) + 1, np.int64)
    seen = np.zeros(len(merge) + (1 << (3 * len(formula) // 2 + 1).bit_length()), np.int64)
    spans = span(literals, np.int32), span(formula.offsets, np.int64), span(merge, np.int32)
    ends = ends[: 1 + _merge(*spans, span(seen, np.int64), span(ends, np.int64))]
    images = (numbering.outer_list(merge[numbering.inner(own[0])]) for own in formula.atmost)
    atmost = list(map(renamed, formula.atmost, images))
    clauses = Formula(numbering.outer(literals[: ends[-1]]), ends, formula.variables)
    return with_constraints(clauses, *atmost) if atmost else clauses
