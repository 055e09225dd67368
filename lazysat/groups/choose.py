"""Choose the group to use: the one that is named, guessed, or found as automorphisms."""

from collections.abc import Iterable, Iterator

import numpy as np

from lazysat.errors import ShouldStop, logger, stop_if
from lazysat.formats.symmetry_file import read_symmetries
from lazysat.groups.automorphisms import find_automorphisms
from lazysat.groups.group import Closure, Group, as_symmetries, check_table, verify
from lazysat.groups.guess import guess_from_layout
from lazysat.groups.mirror import GUESSED_SHARE, guess_symmetries
from lazysat.mappings.clause_set import ClauseSet, clause_set
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula
from lazysat.options import Options

_DECLARED_SHARE = 0.25  # a declared symmetry must leave this share of the clauses closed
_LAYOUT_SHARE = 0.97  # of those that are no units; a guess at rows may fit most clauses by chance
_MAX_TABLE_WORDS = 1 << 27


def admit_moved(symmetries: Iterable[Symmetry], numbering: Numbering, variables: int) -> None:
    """A symmetry may move variables that no clause holds."""
    if not numbering.has_all(variables):
        numbering.admit([v for item in symmetries for v in item.images() if v <= variables])


def tables_of(
    symmetries: Iterable[Symmetry], numbering: Numbering, variables: int
) -> Iterator[Ints]:
    """They must have been through `admit_moved`."""
    words = 0
    for number, symmetry in enumerate(symmetries, 1):
        images = symmetry.images()
        if max(images, default=0) > variables:
            logger.warning("symmetry %d is dropped: there is no variable %d", number, max(images))
            continue
        table = np.arange(2 * numbering.size + 2, dtype=np.int32)
        if (words := words + len(table)) > _MAX_TABLE_WORDS:
            logger.warning("only the first %d symmetries are used, to save memory", number - 1)
            return
        sources, targets = numbering.inner(list(images)), numbering.inner(list(images.values()))
        table[sources], table[sources ^ 1] = targets, targets ^ 1
        check_table(table, numbering)
        yield table


def named_symmetries(formula: Formula, options: Options) -> Iterable[Symmetry] | None:
    """Those that the options or the formula name; None if they are to be looked for."""
    choice = options.symmetry
    if choice in ("auto", "detect"):
        return (formula.symmetries or None) if choice == "auto" else None
    if choice == "none":
        return ()
    return read_symmetries(choice, formula.variables) if isinstance(choice, str) else list(choice)


def named_group(
    clauses: ClauseSet,
    numbering: Numbering,
    variables: int,
    named: Iterable[Symmetry],
    least_share: float = _DECLARED_SHARE,
) -> Group:
    admit_moved(named, numbering, variables)
    return verify(clauses, tables_of(named, numbering, variables), least_share, warn=True)


def _guessed(clauses: ClauseSet, numbering: Numbering, variables: int, options: Options) -> Group:
    usual = guess_symmetries(clauses, numbering, variables)
    closure, longer = Closure(clauses), np.diff(clauses.offsets) > 1
    for batch in guess_from_layout(clauses, 2 * numbering.size + 2) if options.guess_layout else []:
        closure.add(batch, _LAYOUT_SHARE, longer)
    if not closure.tables:
        return verify(clauses, usual, GUESSED_SHARE, warn=False)
    for table in usual:  # these add too little to be worth another non-symmetric clause
        closure.add([table], 1, closure.closed)
    return closure.group()


def subject_of(clauses: ClauseSet, closed: Bools | None = None) -> Ints:
    """The clauses whose group is looked for: no unit, nor a few known to be non-symmetric."""
    longer = np.diff(clauses.offsets) > 1
    if closed is not None and closed[longer].sum() >= _LAYOUT_SHARE * longer.sum():
        longer &= closed
    return np.flatnonzero(longer)


def detected_group(clauses: ClauseSet, chosen: Ints, size: int, should_stop: ShouldStop) -> Group:
    closure = Closure(clauses)
    for table in find_automorphisms(clauses, chosen, size, should_stop):
        stop_if(should_stop)
        closure.add([table], 0)
    return closure.group()


def first_group(
    formula: Formula,
    options: Options,
    clauses: ClauseSet,
    numbering: Numbering,
    should_stop: ShouldStop,
) -> Group:
    if (named := named_symmetries(formula, options)) is not None:
        return named_group(clauses, numbering, formula.variables, named)
    if options.symmetry == "detect":
        return detected_group(clauses, subject_of(clauses), 2 * numbering.size + 2, should_stop)
    return _guessed(clauses, numbering, formula.variables, options)


def whole_group(formula: Formula, should_stop: ShouldStop = lambda: False) -> list[Symmetry]:
    """Generators of the group of all the clauses, units included."""
    numbering = Numbering(None, formula.literals, formula.variables)
    clauses = clause_set(formula, numbering)
    size = 2 * numbering.size + 2
    tables = find_automorphisms(clauses, np.arange(len(clauses)), size, should_stop)
    return as_symmetries(tables, numbering)
