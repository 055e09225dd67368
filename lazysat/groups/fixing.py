"""Literals that may be taken as true, along a chain of stabilisers.

If the open literals of a clause lie in one orbit, some model has the first one true. That unit
propagates, and the next clause is looked for under the elements that fix the literal.
"""

import attrs
import numpy as np

from lazysat.errors import ShouldStop, stop_if
from lazysat.groups.automorphisms import find_automorphisms
from lazysat.groups.elements import element_of, pairs_of
from lazysat.groups.group import verify
from lazysat.groups.orbits import orbits_of
from lazysat.groups.stabilisers import stabiliser, transversal
from lazysat.jit import Int32, Span, entry, kernel, span
from lazysat.mappings.clause_set import ClauseSet, ClauseTable, clause_at
from lazysat.model.arrays import Ints

_MOST_WORK = 60_000_000  # literals read, and words of tables
_MOST_PASSES = 8


@kernel
def _needed(table: ClauseTable, number: int, true: Span[Int32]) -> int:
    """How many more of the row's literals must be true. With weights, one at least."""
    needed = max(table.bounds[number], 1)
    for literal in clause_at(table, number):
        needed -= true[literal]
    return needed


@entry
def _propagate(table: ClauseTable, true: Span[Int32]) -> int:
    """One pass. Gives how many literals it has set, or -1 at a conflict."""
    found = 0
    for number in range(len(table.bounds)):
        slack = -_needed(table, number, true)
        if slack >= 0:
            continue
        for literal in clause_at(table, number):
            slack += 1 - true[literal] - true[literal ^ 1]
        if slack < 0:
            return -1
        for literal in clause_at(table, number):
            if not slack and not true[literal] and not true[literal ^ 1]:
                true[literal] = 1
                found += 1
    return found


@entry
def _best_row(table: ClauseTable, true: Span[Int32], orbits: Span[Int32], forces: Span[int]) -> int:
    """Of the rows within one orbit: the most narrowed, and then the one that forces the most."""
    best, best_score = -1, 0
    for number in range(len(table.bounds)):
        row, first, last, size = clause_at(table, number), 0, 0, 0
        for literal in row:
            if not true[literal ^ 1] and not true[literal]:
                first, last = first or literal, literal
                size += 1 if orbits[literal] == orbits[first] else -len(row)
        has_choice = size > 1 and first != last  # a constraint may hold one literal many times
        if len(row) > 2 and has_choice and forces[first] and _needed(table, number, true) > 0:
            score = (1 + len(row) - size << 40) + forces[first]
            if score > best_score:
                best, best_score = number, score
    return best


@attrs.define
class Chain:
    generators: list[Ints]  # of the last stabiliser
    base: list[int] = attrs.Factory(list)  # the literals, in turn
    cosets: list[tuple[Ints, int]] = attrs.Factory(list)  # see `fix_literals`


def _forces(clauses: ClauseSet, size: int) -> Ints:
    """By literal: how many others it sets at once."""
    sizes = np.diff(clauses.offsets)
    is_tight = sizes - np.maximum(clauses.bounds, 1) == 1
    weights = np.repeat((sizes - 1) * is_tight, sizes)
    return np.bincount(clauses.literals ^ 1, weights, size).astype(np.int64)


def _keeping_base(clauses: ClauseSet, chain: Chain, size: int, stop: ShouldStop) -> list[Ints]:
    """The whole group that maps the base onto itself. The chain's elements fix each literal."""
    marked = clauses.marked(np.array(chain.base)[:, None])
    found = find_automorphisms(marked, np.arange(len(marked)), size, stop)
    return verify(clauses, found, 1, warn=False).permutations


def fix_literals(
    clauses: ClauseSet, tables: list[Ints], should_stop: ShouldStop, detections: int = 0
) -> Chain:
    """Each coset takes a literal to a rival, and comes with the length of the base up to it.

    So many times, where the chain ends, igraph is asked for more of the group.
    """
    size, rng = len(tables[0]), np.random.default_rng(0)
    chain, true, forces = Chain(tables), np.zeros(size, np.int32), _forces(clauses, size)
    values, work, detected_at = span(true, np.int32), 0, 0
    while work < _MOST_WORK and forces.any():
        stop_if(should_stop)
        for _ in range(_MOST_PASSES):
            work += len(clauses.literals)
            if (found := _propagate(clauses.table, values)) <= 0:
                break
        orbits = orbits_of(pairs_of(map(element_of, chain.generators)), size)
        number = _best_row(clauses.table, values, span(orbits, np.int32), span(forces, np.int64))
        if found >= 0 > number and detections and detected_at < len(chain.base):
            chain.generators = _keeping_base(clauses, chain, size, should_stop)
            detections, detected_at = detections - 1, len(chain.base)
            continue
        if found < 0 or number < 0:
            break
        row = clauses.literals[clauses.offsets[number] : clauses.offsets[number + 1]]
        literal, *rivals = dict.fromkeys(row[true[row] + true[row ^ 1] == 0].tolist())
        if (work := work + size * int(np.sum(orbits == orbits[literal])) // 4) > _MOST_WORK:
            break
        cosets = transversal(chain.generators, literal)
        chain.base.append(literal)
        chain.cosets += [(element_of(cosets[rival]), len(chain.base)) for rival in rivals]
        chain.generators = stabiliser(chain.generators, literal, cosets, rng)
        true[literal] = 1
    return chain
