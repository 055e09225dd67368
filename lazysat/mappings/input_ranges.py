"""Read each input clause's range off the formula."""

import functools

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import (
    MISSING,
    ClauseSet,
    ClauseTable,
    clause_at,
    find_query,
    rank_at,
)
from lazysat.model.arrays import Bools, Ints

LONGEST_RUN = (1 << 19) - 1  # a longer run is cut, so that every range fits its word
_NEARLY = 0.8


@attrs.frozen(eq=False)
class Ranges:
    """By clause: the instantiations below and above it, and whether all of them are symmetric.

    Under a table of maps none lies below, and `up` has a bit for each row. On a grid each has two
    bounds, and on a torus `up` is 1 or 0.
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

    first: Int32  # the numbers of the first, and of the last so far
    last: Int32
    run: Int32


class _Run(Struct):
    """A template's clauses at consecutive positions."""

    first: Int32  # position
    last: Int32
    symmetric: Int32


class _Work(Struct):
    starts: Vec[Int32]  # by position
    order: Vec[Int32]
    slots: Vec[Int32]  # a template's number plus one
    templates: Vec[_Template]
    runs: Vec[_Run]
    at_border: Vec[Int8]  # by clause, on a grid: it cannot have come from the left


@kernel
def _are_alike(
    table: ClauseTable, steps: Span[Int32], number: int, other: int, distance: int
) -> bool:
    """Whether the clause lies so many steps above the other.

    The steps must agree too: one past a grid's last cell lies a variable that stays put.
    """
    clause, lower = clause_at(table, number), clause_at(table, other)
    if len(clause) != len(lower) or table.bounds[number] != table.bounds[other]:
        return False
    for place in range(len(clause)):
        step = steps[lower[place] >> 1]
        if clause[place] != lower[place] + distance * step or steps[clause[place] >> 1] != step:
            return False
    for place in range(len(clause) if table.bounds[number] < 0 else 0):
        if table.ranks[table.offsets[number] + place] != table.ranks[table.offsets[other] + place]:
            return False
    return True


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
    """A new one has the run -1."""
    code, mask, position = table.bounds[number], len(work.slots) - 1, positions[number]
    for literal in clause_at(table, number):
        code = scramble(code + literal - position * steps[literal >> 1])
    if table.bounds[number] < 0:
        for place in range(table.offsets[number], table.offsets[number + 1]):
            code = scramble(code + table.ranks[place])
    while work.slots[code & mask]:
        known = work.templates[work.slots[code & mask] - 1]
        if _are_alike(table, steps, number, known.last, position - positions[known.last]):
            return known
        code += 1
    work.slots[code & mask] = len(work.templates) + 1
    made = work.templates.push_zero()
    made.first, made.run = number, -1
    return made


@entry
def _read_glide(
    work: _Work, table: ClauseTable, steps: Span[Int32], closed: Span[Int32], out: Span[Int32]
) -> None:
    """Write what `read_runs` gives. Templates are few as a rule, so their table stays cached.

    A clause's position is that of its first literal, as variables that stay put come last.
    """
    count = len(closed)
    positions, runs = out.part(0, count), out.part(count, count)
    for number in range(count):
        first = table.literals[table.offsets[number]] if len(clause_at(table, number)) else 0
        positions[number] = first // steps[first >> 1] if steps[first >> 1] else 0
    _sort_by_position(work, positions)
    for number in work.order:
        template, position = _template_of(work, table, steps, positions, number), positions[number]
        is_new = template.run < 0 or position > work.runs[template.run].last + 1
        if len(work.at_border) and work.at_border[number] and not is_new:
            is_new = position > work.runs[template.run].last
        out[3 * count + number] = template.first
        if is_new or position >= work.runs[template.run].first + LONGEST_RUN:
            template.run, run = len(work.runs), work.runs.push_zero()
            run.first, run.symmetric = position, 1
        run, template.last, runs[number] = work.runs[template.run], number, template.run
        run.last, run.symmetric = position, run.symmetric & closed[number]
    for number in range(count):
        run, position = work.runs[runs[number]], positions[number]
        out[number], out[count + number] = position - run.first, run.last - position
        out[2 * count + number] = run.symmetric


@kernel
def _find_multiple(table: ClauseTable, steps: Span[Int32], number: int, index: int) -> int:
    """The clause that lies `index` steps above this one, or MISSING."""
    table.query.clear()
    table.query_bound = table.bounds[number]
    moved = False
    for place in range(table.offsets[number], table.offsets[number + 1]):
        literal = table.literals[place]
        table.query.push(literal + index * steps[literal >> 1] << 32 | rank_at(table, place))
        moved |= steps[literal >> 1] != 0
    return find_query(table) if moved else MISSING  # a scale keeps the order of literals


@entry
def _read_scale(
    table: ClauseTable, steps: Span[Int32], closed: Span[Int32], out: Span[Int32]
) -> None:
    """Each clause starts a run. A member keeps the run of its gcd, where it is highest."""
    count = len(closed)
    for first in range(count):
        length, symmetric, member = 0, 1, first
        while member != MISSING and length < LONGEST_RUN:
            length, symmetric = length + 1, symmetric & closed[member]
            member = _find_multiple(table, steps, first, length)
        for index in range(length):
            number = _find_multiple(table, steps, first, index) if index else first
            if index >= out[number]:
                out[number], out[count + number] = index, length - 1 - index
                out[2 * count + number] = symmetric


def read_runs(clauses: ClauseSet, steps: Ints, closed: Bools, at_border: ArrayLike = ()) -> Ints:
    """Under a glide, by clause: down, up, symmetric, and the first clause of its template."""
    out, work = np.zeros((4, len(clauses)), np.int32), _Work()
    work.slots.resize(2 << len(clauses).bit_length())
    work.at_border.assign(at_border)
    _read_glide(work, clauses.table, *(span(part, np.int32) for part in (steps, closed, out)))
    return out


def read_ranges(clauses: ClauseSet, steps: Ints, scale: bool, closed: Bools) -> Ranges:
    """`closed` marks the subset that the symmetries in use map onto itself."""
    out: Ints = np.zeros((3, len(clauses)), np.int32)
    if not steps.any():
        return Ranges(out[0], out[1], closed)
    if scale:
        first_equal = clauses.find_images(np.arange(len(clauses)))  # this also hashes them
        _read_scale(clauses.table, *(span(part, np.int32) for part in (steps, closed, out)))
        out = out[:, first_equal]
    else:
        out = read_runs(clauses, steps, closed)
    return Ranges(out[0], out[1], out[2] != 0)
