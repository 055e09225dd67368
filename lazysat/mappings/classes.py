"""The group under which models are counted, and the clauses that leave few models of each class."""

import logging
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from lazysat.errors import InputError
from lazysat.mappings import symmetry
from lazysat.mappings.breaking import break_group
from lazysat.mappings.choose import named_symmetries
from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.counters.recover import recover_constraints
from lazysat.mappings.groups.automorphisms import find_automorphisms
from lazysat.mappings.groups.least_image import Classes
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.structure import as_symmetries, clause_set
from lazysat.model.formula import Formula, Ints, all_literals
from lazysat.options import Options

log = logging.getLogger("lazysat")


def _with_projection(clauses: ClauseSet, shown: Ints) -> ClauseSet:
    """A row of a new kind marks each variable that is shown."""
    ends = clauses.offsets[-1] + 2 + 2 * np.arange(len(shown))
    bounds = np.append(clauses.bounds, np.full(len(shown), clauses.bounds.max(initial=0) + 3))
    literals = np.append(clauses.literals, shown[:, None] + np.arange(2))
    return ClauseSet(literals, np.append(clauses.offsets, ends), bounds)


def _check(marked: ClauseSet, tables: list[Ints], clauses: int) -> None:
    for number, table in enumerate(tables, 1):
        lost = np.flatnonzero(marked.find_images(np.arange(len(marked)), table) == MISSING)
        if len(lost):
            what = "the formula" if lost[0] < clauses else "the projection"
            cause = f"symmetry {number} does not map {what} onto itself, so no class is counted"
            raise InputError(f"{cause}; --symmetry detect finds the group that does")


class Counting:
    def __init__(
        self, formula: Formula, shown: list[int], options: Options, should_stop: Callable[[], bool]
    ) -> None:
        numbering = Numbering(None, np.append(all_literals(formula), shown), formula.variables)
        named = named_symmetries(formula, options)
        symmetry.admit_moved(named or (), numbering, formula.variables)
        clauses, size = clause_set(formula, numbering), 2 * numbering.size + 2
        marked = _with_projection(clauses, inner := numbering.inner(shown))
        if named is None:
            tables = find_automorphisms(marked, np.arange(len(marked)), size, should_stop)
            if recover_constraints(formula):
                log.warning("counters hide symmetries; give the constraints themselves, as in KNF")
        elif len(tables := list(symmetry.tables_of(named, numbering, formula.variables))) < len(
            list(named)
        ):
            raise InputError("a declared symmetry was dropped, so no class is counted")
        _check(marked, tables, len(clauses))
        broken = break_group(
            clauses, tables, numbering, formula.variables, should_stop, first=inner
        )
        self.clauses = broken.clauses()
        places = np.zeros(size, np.int32)
        own = (inner[:, None] ^ np.arange(2)).ravel()
        places[own] = np.arange(len(own))
        self._classes = Classes([places[table[own]] for table in tables], len(own), should_stop)
        self.group: dict[str, Any] = {
            "generators": len(tables),
            "log10_order": round(math.log10(self._classes.order), 6),
            "order": self._classes.order,
            "symmetries": [list(map(list, s.cycles)) for s in as_symmetries(tables, numbering)],
        }

    def is_new(self, shown: list[int]) -> bool:
        """For the literals of a model, as they are shown."""
        return self._classes.order == 1 or self._classes.is_new((np.array(shown) > 0).view(np.int8))
