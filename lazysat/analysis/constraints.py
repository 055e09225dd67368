"""A formula that counts is analysed twice: with its constraints whole, and as clauses.

The first form keeps the group, and the second has the counters that the ordinary search needs.
"""

import attrs
import numpy as np

from lazysat.analysis.analysis import Analysis, analyse
from lazysat.analysis.counters.recover import recover_constraints
from lazysat.errors import ShouldStop
from lazysat.groups.choose import named_symmetries
from lazysat.model.arrays import select
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula, all_literals, only_clauses
from lazysat.options import Options


def _relaxed(formula: Formula, recovered: list[Recovered]) -> Formula:
    if not recovered:
        return formula
    is_kept = np.ones(len(formula), bool)
    is_kept[np.concatenate([part.clauses for part in recovered])] = False
    literals, offsets = select(formula.literals, formula.offsets, np.flatnonzero(is_kept))
    atmost = [*formula.atmost, *(part.constraint for part in recovered)]
    return attrs.evolve(formula, literals=literals, offsets=offsets, atmost=atmost)


def _with_constraints(
    formula: Formula, options: Options, should_stop: ShouldStop
) -> Analysis | None:
    recovered = [] if options.symmetry == "none" else recover_constraints(formula)
    if not recovered and not formula.atmost:
        return None
    relaxed, own = _relaxed(formula, recovered), attrs.evolve(options, tracking="bit")
    if not named_symmetries(formula, options):  # a permutation has a place for each variable
        relaxed = attrs.evolve(relaxed, variables=int(np.abs(all_literals(relaxed)).max(initial=0)))
    if not formula.atmost and not formula.mapping and options.mapping == "auto":
        own = attrs.evolve(own, mapping="none")
    return attrs.evolve(analyse(relaxed, own, should_stop), recovered=recovered)


def _keeps_declared(found: Analysis, formula: Formula, options: Options) -> bool:
    """Whether declared symmetries hold for its constraints, and cannot hold for their counters."""
    moved = {v for item in named_symmetries(formula, options) or () for v in item.images()}
    helpers = np.setdiff1d(np.abs(formula.literals), np.abs(all_literals(found.formula)))
    is_kept = found.group.closed[found.clauses.bounds != 0].any()
    return bool(moved and is_kept and moved.isdisjoint(helpers.tolist()))


@attrs.frozen
class Forms:
    clauses: Analysis
    constraints: Analysis | None = None  # if it counts
    is_hidden: bool = False  # that form repeats in a way that counters hide
    covers: tuple[int, int] = (0, 0)  # the input's first clauses and constraints that it stands for


def analyse_both(formula: Formula, options: Options, should_stop: ShouldStop) -> Forms:
    """A group that the constraints keep is left to them. Static breaking takes its own."""
    whole, has_group, moves = _with_constraints(formula, options, should_stop), False, False
    if whole is not None:
        has_group = whole.group.is_large or _keeps_declared(whole, formula, options)
        steps = (whole.ranges.down + whole.ranges.up)[whole.clauses.bounds != 0]
        moves = bool(formula.atmost and steps.any())
    if options.break_symmetry or (whole and whole.group and (has_group or moves)):
        options = attrs.evolve(options, symmetry="none")
    clauses = analyse(only_clauses(formula), options, should_stop)
    return Forms(clauses, whole, has_group or moves, (len(formula), len(formula.atmost)))
