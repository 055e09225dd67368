"""All that the solver learns about a formula before it searches."""

from collections.abc import Iterable
from pathlib import Path

import attrs
import numpy as np

from lazysat.errors import InputError, import_extra
from lazysat.formats.chains import read_chains
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.symmetry_file import read_symmetries
from lazysat.mappings import symmetry
from lazysat.mappings.automorphisms import find_automorphisms
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.detect import detect_mapping
from lazysat.mappings.input_ranges import Ranges, read_ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.declarations import Mapping, Scale, Symmetry, parse_mapping
from lazysat.model.formula import Bools, Formula, Ints, as_formula
from lazysat.options import Options


@attrs.frozen(eq=False)
class Symmetries:
    tables: list[Ints]
    directions: list[int]
    closed: Bools  # by clause
    given: list[Ints]  # those that were named or guessed, of which the others are products


@attrs.frozen(eq=False)
class Structure:
    numbering: Numbering
    clauses: ClauseSet
    ranges: Ranges
    symmetries: Symmetries
    detected: bool


def resolve_files(options: Options) -> Options:
    """Read the mapping and the extra clauses, so that a wrong word or file fails at once."""
    mapping, choice, extra = options.mapping, options.symmetry, options.non_symmetric
    if extra is not None:
        extra = read_dimacs(extra) if isinstance(extra, str | Path) else as_formula(extra)
        options = attrs.evolve(options, non_symmetric=extra)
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
    if options.symmetry == "detect":
        import_extra("igraph", "symmetry")
    elif isinstance(options.symmetry, str) and options.symmetry not in ("auto", "none"):
        options = attrs.evolve(
            options, symmetry=read_symmetries(options.symmetry, formula.variables)
        )
    return options


def clause_set(formula: Formula, numbering: Numbering) -> ClauseSet:
    return ClauseSet(numbering.inner(formula.literals), formula.offsets)


def named_symmetries(formula: Formula, options: Options) -> Iterable[Symmetry] | None:
    """The symmetries that the options or the formula name; None if they are to be guessed."""
    choice = options.symmetry
    if choice == "auto":
        return formula.symmetries or None
    if choice == "detect":
        return find_automorphisms(formula)
    if choice == "none":
        return ()
    return read_symmetries(choice, formula.variables) if isinstance(choice, str) else list(choice)


def usable_symmetries(
    clauses: ClauseSet,
    numbering: Numbering,
    variables: int,
    named: Iterable[Symmetry] | None,
    least_share: float = 0,
) -> Symmetries:
    symmetry.admit_moved(named or (), numbering, variables)
    steps = numbering.steps()
    if named is None:
        candidates: Iterable[Ints] = symmetry.guess_symmetries(clauses, numbering, steps)
        least_share = max(least_share, symmetry.GUESSED_SHARE)
    else:
        candidates = symmetry.tables_of(named, numbering, variables)
        least_share = max(least_share, symmetry.DECLARED_SHARE)
    tables, closed = symmetry.verify(clauses, candidates, least_share, warn=named is not None)
    used = np.zeros(len(steps), bool)
    if tables:
        used[clauses.literals[np.repeat(closed, np.diff(clauses.offsets))] >> 1] = True
    group = symmetry.whole_group_if_small(tables)
    directions = [symmetry.direction(table, used, numbering, steps) for table in group]
    return Symmetries(group, directions, closed, tables)


def ranges_in(clauses: ClauseSet, numbering: Numbering, closed: Bools) -> Ranges:
    return read_ranges(clauses, numbering.steps(), isinstance(numbering.mapping, Scale), closed)


def analyse(formula: Formula, options: Options, whole: bool = False) -> Structure:
    """`options` must have been through `resolve_files`. `whole` is as for a `Numbering`."""
    mapping: Mapping | None = None if isinstance(options.mapping, str) else options.mapping
    clauses, detected = None, False
    if options.mapping == "auto" and not (mapping := formula.mapping):
        clauses = clause_set(formula, Numbering(None))
        mapping = detect_mapping(clauses)
        detected = mapping is not None
    activation = options.tracking == "activation"
    numbering = Numbering(
        mapping, formula.literals, formula.variables, activation=activation, whole=whole
    )
    if clauses is None or numbering.activation or not numbering.is_plain:
        clauses = clause_set(formula, numbering)
    wanted = options.mode != "native" and not options.break_symmetry
    named = named_symmetries(formula, options) if wanted else ()
    symmetries = usable_symmetries(clauses, numbering, formula.variables, named)
    ranges = ranges_in(clauses, numbering, symmetries.closed)
    return Structure(numbering, clauses, ranges, symmetries, detected and bool(numbering.mapping))
