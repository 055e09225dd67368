"""Read each input clause's range off the formula."""

import functools

import attrs
import numpy as np

from lazysat.jit import Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import MISSING, ClauseSet, ClauseTable, clause_at, find_query
from lazysat.model.arrays import Bools, Ints

LONGEST_ROW = (1 << 19) - 1  # a longer row is cut, so that every range fits its word
_NEARLY = 0.8


@attrs.frozen(eq=False)
class Ranges:
    """By clause: the instantiations below and above it, and whether all of them are symmetric.

    Under a table of maps none lies below, and `up` has a bit for each row.
    """

    down: Ints
    up: Ints
    symmetric: Bools

    @functools.cached_property
    def share(self) -> float:
        """The share of the clauses that repeat."""
        return float(np.mean(self.down + self.up > 0)) if len(self.down) else 0.0

    def line_length(self, least: int) -> int:
        """The positions of a line, or else 0. Most of its clauses glide nearly from end to end."""
        if not 0 < least <= (longest := int(self.up.max(initial=0)) + 1):
            return 0
        return longest * bool(np.mean(self.down + self.up >= _NEARLY * longest) >= _NEARLY)


class _Template(Struct):
    """The clauses that differ by a glide alone, while they are read in the order of position."""

    last: Int32  # the number of the last one so far
    row: Int32


class _Row(Struct):
    """A template's clauses at consecutive positions."""

    first: Int32  # position
    last: Int32
    symmetric: Int32


class _Work(Struct):
    starts: Vec[Int32]  # by position
    order: Vec[Int32]
    slots: Vec[Int32]  # a template's number plus one
    templates: Vec[_Template]
    rows: Vec[_Row]


@kernel
def _are_alike(
    table: ClauseTable, steps: Span[Int32], number: int, other: int, distance: int
) -> bool:
    """Whether the clause lies so many steps above the other."""
    clause, lower = clause_at(table, number), clause_at(table, other)
    if len(clause) != len(lower) or table.bounds[number] != table.bounds[other]:
        return False
    place = 0
    while (
        place < len(clause) and clause[place] == lower[place] + distance * steps[lower[place] >> 1]
    ):
        place += 1
    return place == len(clause)


@kernel
def _sort_by_position(work: _Work, positions: Span[Int32]) -> None:
    for position in positions:
        work.starts.resize(max(len(work.starts), position + 2))
        work.starts[position + 1] += 1
    for position in range(1, len(work.starts)):
        work.starts[position] += work.starts[position - 1]
    work.order.resize(len(positions))
    for number in range(len(positions)):
        work.order[work.starts[positions[number]]] = number
        work.starts[positions[number]] += 1


@kernel
def _template_of(
    work: _Work, table: ClauseTable, steps: Span[Int32], positions: Span[Int32], number: int
) -> _Template:
    """A new one has the row -1."""
    code, mask, position = table.bounds[number], len(work.slots) - 1, positions[number]
    for literal in clause_at(table, number):
        code = scramble(code + literal - position * steps[literal >> 1])
    while work.slots[code & mask]:
        known = work.templates[work.slots[code & mask] - 1]
        if _are_alike(table, steps, number, known.last, position - positions[known.last]):
            return known
        code += 1
    work.slots[code & mask] = len(work.templates) + 1
    work.templates.push_zero().row = -1
    return work.templates[len(work.templates) - 1]


@entry
def _read_glide(
    work: _Work, table: ClauseTable, steps: Span[Int32], closed: Span[Int32], out: Span[Int32]
) -> None:
    """Write (down, up, symmetric). Templates are few as a rule, so their table stays cached.

    A clause's position is that of its first literal, as variables that stay put come last.
    """
    count = len(closed)
    positions, rows = out.part(0, count), out.part(count, count)
    for number in range(count):
        first = table.literals[table.offsets[number]] if len(clause_at(table, number)) else 0
        positions[number] = first // steps[first >> 1] if steps[first >> 1] else 0
    _sort_by_position(work, positions)
    for number in work.order:
        template, position = _template_of(work, table, steps, positions, number), positions[number]
        is_new = template.row < 0 or position > work.rows[template.row].last + 1
        if is_new or position >= work.rows[template.row].first + LONGEST_ROW:
            template.row, row = len(work.rows), work.rows.push_zero()
            row.first, row.symmetric = position, 1
        row, template.last, rows[number] = work.rows[template.row], number, template.row
        row.last, row.symmetric = position, row.symmetric & closed[number]
    for number in range(count):
        row, position = work.rows[rows[number]], positions[number]
        out[number], out[count + number] = position - row.first, row.last - position
        out[2 * count + number] = row.symmetric


@kernel
def _find_multiple(table: ClauseTable, steps: Span[Int32], number: int, index: int) -> int:
    """The clause that lies `index` steps above this one, or MISSING."""
    table.query.clear()
    table.query_bound = table.bounds[number]
    moved = False
    for literal in clause_at(table, number):
        table.query.push(literal + index * steps[literal >> 1])
        moved |= steps[literal >> 1] != 0
    return find_query(table) if moved else MISSING  # a scale keeps the order of literals


@entry
def _read_scale(
    table: ClauseTable, steps: Span[Int32], closed: Span[Int32], out: Span[Int32]
) -> None:
    """Each clause starts a row. A member keeps the row of its gcd, where it is highest."""
    count = len(closed)
    for first in range(count):
        length, symmetric, member = 0, 1, first
        while member != MISSING and length < LONGEST_ROW:
            length, symmetric = length + 1, symmetric & closed[member]
            member = _find_multiple(table, steps, first, length)
        for index in range(length):
            number = _find_multiple(table, steps, first, index) if index else first
            if index >= out[number]:
                out[number], out[count + number] = index, length - 1 - index
                out[2 * count + number] = symmetric


def read_ranges(clauses: ClauseSet, steps: Ints, scale: bool, closed: Bools) -> Ranges:
    """`closed` marks the subset that the symmetries in use map onto itself."""
    out = np.zeros((3, len(clauses)), np.int32)
    if not steps.any():
        return Ranges(out[0], out[1], closed)
    arguments = span(steps, np.int32), span(closed, np.int32), span(out, np.int32)
    if scale:
        first_equal = clauses.find(clauses.literals, clauses.offsets, clauses.bounds)
        _read_scale(clauses.table, *arguments)
        out = out[:, first_equal]
    else:
        work = _Work()
        work.slots.resize(2 << len(clauses).bit_length())
        _read_glide(work, clauses.table, *arguments)
    return Ranges(out[0], out[1], out[2] != 0)
