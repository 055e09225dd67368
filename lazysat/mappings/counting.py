"""A formula that counts is analysed twice: with its constraints whole, and as clauses.

The first form keeps the group, and the second has the counters that the ordinary search needs.
"""

from collections.abc import Callable

import attrs
import numpy as np

from lazysat.mappings.choose import named_symmetries
from lazysat.mappings.counters.recover import recover_constraints
from lazysat.mappings.structure import Structure, analyse, ranges_in
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula, all_literals, only_clauses, select
from lazysat.options import Options


@attrs.frozen(eq=False)
class Counted:
    """The input without the clauses of its counters, and with the constraints that they imply."""

    formula: Formula
    recovered: list[Recovered]
    structure: Structure
    source: Formula
    is_hidden: bool  # it has declared repetition that the clauses with their counters lack


def _relaxed(formula: Formula, recovered: list[Recovered]) -> Formula:
    if not recovered:
        return formula
    is_kept = np.ones(len(formula), bool)
    is_kept[np.concatenate([part.clauses for part in recovered])] = False
    literals, offsets = select(formula.literals, formula.offsets, np.flatnonzero(is_kept))
    atmost = [*formula.atmost, *(part.constraint for part in recovered)]
    return attrs.evolve(formula, literals=literals, offsets=offsets, atmost=atmost)


def _counted(formula: Formula, options: Options, should_stop: Callable[[], bool]) -> Counted | None:
    recovered = [] if options.symmetry == "none" else recover_constraints(formula)
    if not recovered and not formula.atmost:
        return None
    relaxed = _relaxed(formula, recovered)
    moved = {v for item in named_symmetries(formula, options) or () for v in item.images()}
    helpers = np.setdiff1d(np.abs(formula.literals), np.abs(all_literals(relaxed)))
    if not moved:  # tables have a place for each variable
        relaxed = attrs.evolve(relaxed, variables=int(np.abs(all_literals(relaxed)).max(initial=0)))
    own = attrs.evolve(options, tracking="bit", break_symmetry=False)
    if not formula.atmost and not formula.mapping and options.mapping == "auto":
        own = attrs.evolve(own, mapping="none")
    found = analyse(relaxed, own, should_stop)
    rows = found.clauses.bounds > 0
    ranges = ranges_in(found.clauses, found.numbering, found.symmetries.closed)
    is_symmetric = (
        moved and moved.isdisjoint(helpers.tolist()) and found.symmetries.closed[rows].any()
    )
    moves = formula.atmost and (ranges.down + ranges.up)[rows].any()
    return Counted(relaxed, recovered, found, formula, bool(is_symmetric or moves))


def analyse_both(
    formula: Formula, options: Options, should_stop: Callable[[], bool]
) -> tuple[Structure, Counted | None]:
    """A group that the constraints keep is left to them."""
    counted = _counted(formula, options, should_stop)
    symmetries = counted and counted.structure.symmetries
    is_kept = counted and symmetries and symmetries.given
    if options.break_symmetry or (
        is_kept and counted and (counted.is_hidden or counted.structure.symmetries.is_large)
    ):
        options = attrs.evolve(options, symmetry="none")
    return analyse(only_clauses(formula), options, should_stop), counted
