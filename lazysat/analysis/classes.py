"""The group under which models are counted, and the clauses that leave few models of each class."""

import itertools
import math
from typing import Any

import numpy as np

from lazysat.analysis.counters.recover import recover_constraints
from lazysat.errors import InputError, LazysatError, ShouldStop, logger
from lazysat.groups.automorphisms import all_automorphisms
from lazysat.groups.breaking import break_group
from lazysat.groups.choose import admit_moved, named_symmetries, tables_of
from lazysat.groups.elements import (
    column_generators,
    element_of,
    from_pairs,
    pairs_of,
    swap_of,
    table_of,
)
from lazysat.groups.group import Group, images_of
from lazysat.groups.least_image import Classes
from lazysat.groups.twins import Twins, twins_in
from lazysat.mappings.clause_set import MISSING, ClauseSet, clause_set
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, all_literals, join
from lazysat.model.lex_leader import Breaking
from lazysat.options import Options

_MOST_WORDS = 1 << 25  # of all tables together


def _marked(clauses: ClauseSet, shown: Ints) -> ClauseSet:
    """A row of a new kind marks each variable that is shown."""
    return clauses.marked(shown[:, None] + np.arange(2))


def _declared(
    named: list[Symmetry], marked: ClauseSet, clauses: int, numbering: Numbering, variables: int
) -> list[Ints]:
    tables = list(tables_of(named, numbering, variables))
    if len(tables) < len(named):
        raise InputError("a declared symmetry was dropped, so no class is counted")
    for number, table in enumerate(tables, 1):
        lost = np.flatnonzero(marked.find_images(np.arange(len(marked)), table) == MISSING)
        if len(lost):
            what = "the formula" if lost[0] < clauses else "the projection"
            cause = f"symmetry {number} does not map {what} onto itself, so no class is counted"
            raise InputError(f"{cause}; --symmetry detect finds the group that does")
    return list(map(element_of, tables))


def _detected(clauses: ClauseSet, shown: Ints, should_stop: ShouldStop) -> list[Ints]:
    """The unused variables would only keep igraph busy."""
    is_used = np.isin(shown, clauses.literals & ~1)
    marked, unused = _marked(clauses, shown[is_used]), shown[~is_used]
    found = list(all_automorphisms(marked, np.arange(len(marked)), should_stop))
    found += [from_pairs(unused[:1], unused[:1] ^ 1)] if len(unused) else []
    return found + (column_generators(unused[None, :]) if len(unused) > 1 else [])


def _may_hide_symmetries(formula: Formula, clauses: ClauseSet, shown: Ints) -> bool:
    """Whether the models may have more symmetries than the clauses, which are all that is seen."""
    if recover_constraints(formula):
        cause = "counters hide symmetries"
    elif not np.isin(clauses.literals & ~1, shown).all():
        cause = "variables outside the projection may hide symmetries"
    else:
        return False
    way_out = "give the constraints themselves, as in KNF, or name the symmetries with --symmetry"
    logger.warning("%s, so there may be fewer classes than are counted; %s", cause, way_out)
    return True


def _sorting(twins: Twins, numbering: Numbering, variables: int) -> Breaking:
    """Lex-leader clauses that make the free variables false and sort the twins."""
    order = np.concatenate([twins.free[:0], *twins.blocks])
    order = np.append(order, np.setdiff1d(twins.free, order))
    pairs = [np.array([[free, free ^ 1]]) for free in twins.free]
    elements = list(pairs)
    for block in twins.blocks:
        for first, second in itertools.pairwise(block[:, None]):
            pairs.append(np.stack([first, second], 1))
            elements.append(swap_of(first, second))
    outer = numbering.outer
    return Breaking(outer(order), list(map(outer, elements)), list(map(outer, pairs)), variables)


class Classifier:
    """`formula` has few models of each class, and `is_new` tells the first."""

    def __init__(
        self, formula: Formula, shown: list[int], options: Options, should_stop: ShouldStop
    ) -> None:
        numbering = Numbering(None, np.append(all_literals(formula), shown), formula.variables)
        named, variables = named_symmetries(formula, options), formula.variables
        admit_moved(named or (), numbering, variables)
        clauses, size = clause_set(formula, numbering), 2 * numbering.size + 2
        inner = numbering.inner(shown)
        if named is None:
            elements = _detected(clauses, inner, should_stop)
        else:
            marked = _marked(clauses, inner)
            elements = _declared(list(named), marked, len(clauses), numbering, variables)
        is_whole = named is not None or not _may_hide_symmetries(formula, clauses, inner)
        twins = twins_in(elements, size)
        self.steps = [(formula, _sorting(twins, numbering, variables))]
        formula = join([formula, self.steps[0][1].clauses()])
        is_shown = np.isin(np.arange(size), inner)
        acting = [element for element in twins.rest if is_shown[element[:, 0]].any()]
        tables = [table_of(element, size) for element in acting[: _MOST_WORDS // size]]
        clauses = clause_set(formula, numbering)
        broken = break_group(clauses, Group(tables), numbering, variables, should_stop, first=inner)
        self.steps.append((formula, broken))  # each keeps a model of every class of its formula
        self.formula = join([formula, broken.clauses()])
        self._moved = np.flatnonzero(np.isin(inner, pairs_of(acting)))
        own = (inner[self._moved, None] ^ np.arange(2)).ravel()
        if len(own) * len(acting) > _MOST_WORDS:
            raise LazysatError("the group is too large to count classes under; give a projection")
        places = np.zeros(size, np.int32)
        places[own] = np.arange(len(own))
        on_shown = [places[table_of(element, size)[own]] for element in acting]
        self._classes = Classes(on_shown, len(own), should_stop) if acting else None
        self._fixed = np.setdiff1d(np.arange(len(shown)), self._moved)
        order = twins.order_on(inner) * (self._classes.order if self._classes else 1)
        images = (images_of(element, numbering) for element in elements)
        self.group: dict[str, Any] = {
            "generators": len(elements),
            "log10_order": round(math.log10(order), 6),
            "order": order,
            "complete": is_whole,
            "symmetries": [list(map(list, Symmetry.from_images(own).cycles)) for own in images],
        }

    def is_new(self, shown: list[int]) -> bool:
        """For the literals of a model, as they are shown."""
        values = (np.array(shown) > 0).view(np.int8)
        moved, fixed = values[self._moved], values[self._fixed]
        return not self._classes or self._classes.is_new(moved, fixed.tobytes())
