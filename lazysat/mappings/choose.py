"""Choose the symmetries to use: those that are named, guessed, or found as automorphisms."""

import math
from collections.abc import Callable, Iterable

import attrs
import numpy as np

from lazysat.errors import StoppedError
from lazysat.formats.symmetry_file import read_symmetries
from lazysat.mappings import symmetry
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.groups import elements
from lazysat.mappings.groups.automorphisms import find_automorphisms
from lazysat.mappings.groups.decompose import Decomposition, decompose
from lazysat.mappings.groups.guess import guess_from_layout
from lazysat.mappings.groups.orbits import orbits_of
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.symmetry import Closure
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Bools, Formula, Ints
from lazysat.model.permutations import Permutations
from lazysat.options import Options

_MOST_DIRECTION_WORDS = 3_000_000


@attrs.frozen(eq=False)
class Symmetries:
    given: list[Ints]  # tables that generate the group
    tables: list[Ints]  # all its elements if it is small, and else those
    closed: Bools  # by clause: it is in the largest subset that they all map onto itself
    used: Bools  # by variable: it is in that subset
    is_large: bool
    parts: Decomposition | None = None  # of a large group, unless it is for one horizon

    def log10_order(self) -> float:
        """A lower bound, which is exact for a small group."""
        return self.parts.log10_order() if self.parts else math.log10(len(self.tables) + 1)

    def orbits(self, size: int) -> Ints:
        """By literal, one of its orbit."""
        return orbits_of(elements.pairs_of(map(elements.element_of, self.given)), size)

    def directions(self, numbering: Numbering, tables: Iterable[Ints]) -> list[int]:
        steps = numbering.steps()
        return [symmetry.direction(table, self.used, numbering, steps) for table in tables]

    def each_element(self, numbering: Numbering) -> Permutations:
        listed = list(map(elements.element_of, self.tables))
        return Permutations(listed, self.directions(numbering, self.tables), [], [])

    def permutations(self, options: Options, numbering: Numbering, *, moving: bool) -> Permutations:
        assert self.parts is not None
        (listed, matrices), size = self.parts.permutations(options, self.given), self.parts.size
        if not moving or (len(listed) + 2 * len(matrices)) * size > _MOST_DIRECTION_WORDS:
            return Permutations(listed, [0] * len(listed), matrices, [0] * len(matrices))

        def directions(some: list[Ints]) -> list[int]:
            return self.directions(numbering, (elements.table_of(item, size) for item in some))

        commute = [directions(elements.column_generators(m)) == [1, 1] for m in matrices]
        return Permutations(listed, directions(listed), matrices, list(map(int, commute)))


def _symmetries(closure: Closure, size: int) -> Symmetries:
    given, closed, used = closure.tables, closure.closed, np.zeros(size // 2, bool)
    if given:
        clauses = closure.clauses
        used[clauses.literals[np.repeat(closed, np.diff(clauses.offsets))] >> 1] = True
    small = symmetry.whole_group_if_small(given)
    return Symmetries(given, given if small is None else small, closed, used, small is None)


def _taken_apart(
    found: Symmetries, options: Options, should_stop: Callable[[], bool]
) -> Symmetries:
    parts = decompose(found.given, options.most_elements, should_stop) if found.is_large else None
    return attrs.evolve(found, parts=parts)


def named_symmetries(formula: Formula, options: Options) -> Iterable[Symmetry] | None:
    """Those that the options or the formula name; None if they are to be looked for."""
    choice = options.symmetry
    if choice in ("auto", "detect"):
        return (formula.symmetries or None) if choice == "auto" else None
    if choice == "none":
        return ()
    return read_symmetries(choice, formula.variables) if isinstance(choice, str) else list(choice)


def checked_names(
    clauses: ClauseSet,
    numbering: Numbering,
    variables: int,
    named: Iterable[Symmetry],
    least_share: float,
) -> Symmetries:
    symmetry.admit_moved(named, numbering, variables)
    tables = symmetry.tables_of(named, numbering, variables)
    verified = symmetry.verify(clauses, tables, least_share, warn=True)
    return _symmetries(verified, 2 * numbering.size + 2)


def _guessed(clauses: ClauseSet, numbering: Numbering, variables: int, options: Options) -> Closure:
    usual = symmetry.guess_symmetries(clauses, numbering, variables)
    closure, longer = Closure(clauses), np.diff(clauses.offsets) > 1
    for batch in guess_from_layout(clauses, 2 * numbering.size + 2) if options.guess_layout else []:
        closure.add(batch, symmetry.LAYOUT_SHARE, longer)
    if not closure.tables:
        return symmetry.verify(clauses, usual, symmetry.GUESSED_SHARE, warn=False)
    for table in usual:  # these add too little to be worth another non-symmetric clause
        closure.add([table], 1, closure.closed)
    return closure


def subject_of(clauses: ClauseSet, closed: Bools | None = None) -> Ints:
    """The clauses whose group is looked for: no unit, nor a few known to be non-symmetric."""
    longer = np.diff(clauses.offsets) > 1
    if closed is not None and closed[longer].sum() >= symmetry.LAYOUT_SHARE * longer.sum():
        longer &= closed
    return np.flatnonzero(longer)


def detected_symmetries(
    clauses: ClauseSet, chosen: Ints, size: int, options: Options, should_stop: Callable[[], bool]
) -> Symmetries:
    closure = Closure(clauses)
    for table in find_automorphisms(clauses, chosen, size, should_stop):
        if should_stop():
            raise StoppedError
        closure.add([table], 0)
    return _taken_apart(_symmetries(closure, size), options, should_stop)


def first_symmetries(
    formula: Formula,
    options: Options,
    clauses: ClauseSet,
    numbering: Numbering,
    should_stop: Callable[[], bool],
) -> Symmetries:
    named = named_symmetries(formula, options)
    size = 2 * numbering.size + 2
    if named is not None:
        found = checked_names(clauses, numbering, formula.variables, named, symmetry.DECLARED_SHARE)
    elif options.symmetry == "detect":
        return detected_symmetries(clauses, subject_of(clauses), size, options, should_stop)
    else:
        found = _symmetries(_guessed(clauses, numbering, formula.variables, options), size)
    return _taken_apart(found, options, should_stop)
