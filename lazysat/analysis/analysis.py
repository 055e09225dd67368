"""All that is known of one version of a formula. Re-analysis makes a new `Analysis`."""

import itertools

import attrs
import numpy as np

from lazysat.analysis.dense import MOST_VARIABLES, is_dense, templates_of
from lazysat.errors import ShouldStop
from lazysat.groups.choose import first_group
from lazysat.groups.group import Group
from lazysat.mappings.clause_set import ClauseSet, clause_set
from lazysat.mappings.detect import detect_mapping
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.map_table import map_table, ranges_in
from lazysat.mappings.numbering import Numbering
from lazysat.model.counter import Recovered
from lazysat.model.declarations import Mapping, as_grid, is_tabled, parts_of, together
from lazysat.model.formula import Formula, all_literals
from lazysat.model.lex_leader import Breaking
from lazysat.model.weights import AtMost, forbids
from lazysat.options import Options

_NEARLY_ALL = 0.9


@attrs.frozen(eq=False)
class Analysis:
    """Searches may share one, as each takes a copy of its numbering."""

    formula: Formula  # the constraints among it are kept whole
    numbering: Numbering
    clauses: ClauseSet  # the formula in that numbering
    ranges: Ranges
    group: Group
    detected: bool = False  # its mapping was not declared
    unused: Mapping | None = None  # declared too, but it would not pay
    recovered: list[Recovered] = attrs.Factory(list)  # these stand in the place of their counters
    broken: Breaking | None = None  # lex-leader clauses, which a search is to add

    def repetition(self) -> int:
        """The clauses that move, and those that have images."""
        moving = np.count_nonzero(self.ranges.down + self.ranges.up)
        return int(moving + np.count_nonzero(self.group.closed))

    def symmetric_constraints(self) -> list[AtMost]:
        rows = list(filter(forbids, self.formula.atmost))  # its last rows
        closed = self.group.closed
        return list(itertools.compress(rows, closed[len(closed) - len(rows) :]))

    def with_group(self, group: Group, options: Options) -> "Analysis":
        ranges = _ranges(self.clauses, self.numbering, group, options)
        return attrs.evolve(self, group=group, ranges=ranges)


def _ranges(clauses: ClauseSet, numbering: Numbering, group: Group, options: Options) -> Ranges:
    return ranges_in(clauses, numbering, group.closed & (options.mode != "native"))


def is_within_group(group: Group, numbering: Numbering) -> bool:
    """Whether a large group takes nearly every variable to where the glide does.

    The rows of a table glide by the mere order of their numbers, and that adds nothing.
    """
    if not group.is_large or not (numbering.glides or numbering.grid):
        return False
    orbits = group.orbits(2 * numbering.size + 2)[2::2]
    same = orbits[numbering.stride :] == orbits[: -numbering.stride]
    return bool(same.sum() >= _NEARLY_ALL * len(same))


def _dense_glide(formula: Formula, options: Options) -> tuple[Options, Mapping | None]:
    """Options with one of several mappings alone, and the others, if that makes the formula dense.

    The weighted search and its windows need one glide, and give far more than the others would.
    """
    parts = parts_of(formula.mapping if options.mapping == "auto" else options.mapping)
    is_small = formula.variables <= MOST_VARIABLES and not formula.atmost
    is_open = options.search == "auto" and is_small
    for glide in (part for part in parts if part.glides and len(parts) > 1 and is_open):
        found = analyse(formula, attrs.evolve(options, mapping=glide, symmetry="none"))
        numbering, variables = found.numbering, formula.variables
        templates = templates_of(found.clauses, found.ranges, options, numbering, variables)
        if is_dense(templates, numbering, variables):
            return attrs.evolve(options, mapping=glide), together(p for p in parts if p != glide)
    return options, None


def analyse(
    formula: Formula,
    options: Options,
    should_stop: ShouldStop = lambda: False,
    *,
    whole: bool = False,
) -> Analysis:
    """`options` must have been through `resolve_files`. `whole` is as for a `Numbering`."""
    options, unused = _dense_glide(formula, options)
    mapping: Mapping | None = None if isinstance(options.mapping, str) else options.mapping
    clauses, detected = None, False
    if options.mapping == "auto" and not (mapping := formula.mapping):
        clauses = clause_set(formula, Numbering(None))
        detected = (mapping := detect_mapping(clauses, as_first=whole)) is not None
    mapping = as_grid(mapping, formula.variables) or mapping
    activation, named = options.tracking == "activation", all_literals(formula)
    numbering = Numbering(mapping, named, formula.variables, activation=activation, whole=whole)
    if clauses is None or numbering.activation or not numbering.is_plain:
        clauses = clause_set(formula, numbering)
    group = first_group(formula, options, clauses, numbering, should_stop)
    group = group.taken_apart(options, should_stop)
    if is_tabled(mapping) and options.mode != "native" and options.gliding:
        numbering.table = map_table(clauses, numbering)
    if detected and numbering.is_plain and is_within_group(group, numbering):
        numbering.mapping, numbering.stride = None, 1
    ranges = _ranges(clauses, numbering, group, options)
    detected &= bool(numbering.mapping)
    return Analysis(formula, numbering, clauses, ranges, group, detected, unused)


UNREAD = analyse(Formula.of([]), Options(mapping="none", symmetry="none"))  # nothing is known yet
