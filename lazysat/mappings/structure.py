"""All that the solver learns about a formula before it searches."""

import itertools
from collections.abc import Callable
from pathlib import Path

import attrs
import numpy as np

from lazysat.errors import InputError
from lazysat.formats.chains import read_chains
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.symmetry_file import read_symmetries
from lazysat.mappings.choose import Symmetries, first_symmetries
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.detect import detect_mappings
from lazysat.mappings.groups.automorphisms import find_automorphisms, require_igraph
from lazysat.mappings.groups.elements import element_of
from lazysat.mappings.input_ranges import Ranges, read_ranges
from lazysat.mappings.map_table import map_table, tabled_ranges
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.symmetry import images_of
from lazysat.model.declarations import Mapping, Symmetry, is_tabled, parse_mapping
from lazysat.model.formula import AtMost, Bools, Formula, Ints, all_literals, as_formula
from lazysat.options import Options

_NEARLY_ALL = 0.9


@attrs.frozen(eq=False)
class Structure:
    numbering: Numbering
    clauses: ClauseSet
    symmetries: Symmetries
    detected: bool
    unused: Mapping | None = None  # it repeats too, but would not pay

    def repetition(self) -> int:
        closed = self.symmetries.closed
        return repetition(ranges_in(self.clauses, self.numbering, closed), self.symmetries)


@attrs.frozen(eq=False)
class Analysed:
    """A solver's first clauses, which were analysed together."""

    formula: Formula
    symmetries: Symmetries

    def symmetric_constraints(self) -> list[AtMost]:
        rows = [
            pair for pair in self.formula.atmost if pair[1] < len(pair[0])
        ]  # as in `clause_set`
        closed = self.symmetries.closed
        return list(itertools.compress(rows, closed[len(closed) - len(rows) :]))

    def is_closed(self, clauses: int) -> bool:
        """Whether they are so many, and the symmetries map them onto themselves."""
        return clauses == len(self.formula) and bool(self.symmetries.closed.all())


def as_symmetries(tables: list[Ints], numbering: Numbering) -> list[Symmetry]:
    return [Symmetry.from_images(images_of(element_of(table), numbering)) for table in tables]


def repetition(ranges: Ranges, symmetries: Symmetries) -> int:
    """The clauses that move, and those that have images."""
    moving = np.count_nonzero(ranges.down + ranges.up)
    return int(moving + bool(symmetries.given) * np.count_nonzero(symmetries.closed))


def resolve_files(options: Options) -> Options:
    """Read the mapping and the extra clauses, so that a wrong word or file fails at once."""
    mapping, choice, extra = options.mapping, options.symmetry, options.non_symmetric
    if extra is not None:
        extra = read_dimacs(extra) if isinstance(extra, str | Path) else as_formula(extra)
        options = attrs.evolve(options, non_symmetric=extra)
    if choice == "detect":
        require_igraph()
    names_file = isinstance(choice, str) and choice not in ("auto", "none", "detect")
    if names_file and not Path(choice).exists():
        raise InputError(f"symmetry {choice!r} is neither auto, none, detect nor a file")
    if not isinstance(mapping, str) or mapping in ("auto", "none"):
        return options
    if not (named := parse_mapping(mapping)) and not Path(mapping).exists():
        raise InputError(
            f"mapping {mapping!r} is neither auto, none, glide:STRIDE, scale nor a file"
        )
    return attrs.evolve(options, mapping=named or read_chains(mapping))


def without_files(options: Options, formula: Formula) -> Options:
    """The same options with their files read, for a process that may not see them."""
    options = resolve_files(options)
    if isinstance(options.symmetry, str) and options.symmetry not in ("auto", "none", "detect"):
        options = attrs.evolve(
            options, symmetry=read_symmetries(options.symmetry, formula.variables)
        )
    return options


def clause_set(formula: Formula, numbering: Numbering) -> ClauseSet:
    """Its clauses, and then the constraints that forbid anything."""
    if not (counted := [(row, bound) for row, bound in formula.atmost if bound < len(row)]):
        return ClauseSet(numbering.inner(formula.literals), formula.offsets)
    literals = np.concatenate([formula.literals, *(-np.array(row) for row, _ in counted)])
    ends = formula.offsets[-1] + np.cumsum([len(row) for row, _ in counted])
    bounds = np.pad([len(row) - bound for row, bound in counted], (len(formula), 0))
    return ClauseSet(numbering.inner(literals), np.concatenate([formula.offsets, ends]), bounds)


def ranges_in(clauses: ClauseSet, numbering: Numbering, closed: Bools) -> Ranges:
    if numbering.table is not None:
        return tabled_ranges(clauses, numbering.table, closed)
    return read_ranges(clauses, numbering.steps(), numbering.scales, closed)


def is_within_group(symmetries: Symmetries, numbering: Numbering) -> bool:
    """Whether a large group takes nearly every variable to where the glide does.

    The rows of a table glide by the mere order of their numbers, and that adds nothing.
    """
    if not symmetries.is_large or not numbering.glides:
        return False
    orbits = symmetries.orbits(2 * numbering.size + 2)[2::2]
    same = orbits[numbering.stride :] == orbits[: -numbering.stride]
    return bool(same.sum() >= _NEARLY_ALL * len(same))


def analyse(
    formula: Formula,
    options: Options,
    should_stop: Callable[[], bool] = lambda: False,
    *,
    whole: bool = False,
) -> Structure:
    """`options` must have been through `resolve_files`. `whole` is as for a `Numbering`."""
    mapping: Mapping | None = None if isinstance(options.mapping, str) else options.mapping
    clauses, detected, unused = None, False, None
    if options.mapping == "auto" and not (mapping := formula.mapping):
        clauses = clause_set(formula, Numbering(None))
        mapping, unused = detect_mappings(clauses)
        detected = mapping is not None
    activation = options.tracking == "activation"
    numbering = Numbering(
        mapping, all_literals(formula), formula.variables, activation=activation, whole=whole
    )
    if clauses is None or numbering.activation or not numbering.is_plain:
        clauses = clause_set(formula, numbering)
    symmetries = first_symmetries(formula, options, clauses, numbering, should_stop)
    if is_tabled(mapping):
        numbering.table = map_table(clauses, numbering)
    if detected and numbering.is_plain and is_within_group(symmetries, numbering):
        numbering.mapping, numbering.stride = None, 1
    detected &= bool(numbering.mapping)
    return Structure(numbering, clauses, symmetries, detected, unused if detected else None)


def whole_group(
    formula: Formula, should_stop: Callable[[], bool] = lambda: False
) -> list[Symmetry]:
    """Generators of the group of all the clauses, units included."""
    numbering = Numbering(None, formula.literals, formula.variables)
    clauses = clause_set(formula, numbering)
    tables = find_automorphisms(
        clauses, np.arange(len(clauses)), 2 * numbering.size + 2, should_stop
    )
    return [Symmetry.from_images(images_of(element_of(table), numbering)) for table in tables]
