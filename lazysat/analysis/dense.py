"""Tell a dense formula, which the weighted search is for.

That search reads the whole input at each decision, and never restarts. It pays when the formula is
small, nearly all of it glides far, few clauses are binary, and a position meets many of the others.
"""

import numpy as np

from lazysat.engine.weighted.templates import Templates
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import distinct, select
from lazysat.options import Options

MOST_VARIABLES = 2000
_LEAST_RANGE, _GLIDING = 6, 0.9  # that share of the clauses has so many instantiations
_LEAST_TEMPLATES = 8  # clauses for each variable
_MOST_BINARY = 0.2  # of the clauses
_LEAST_MET = 0.2  # of the positions


def _neighbours(templates: Templates, stride: int) -> int:
    """The distances at which a clause's literals lie from its first. A local rule has few."""
    firsts = np.repeat(templates.offsets[:-1], np.diff(templates.offsets))
    return len(distinct((templates.literals - templates.literals[firsts]) // (2 * stride)))


def is_dense(templates: Templates | None, numbering: Numbering, variables: int) -> bool:
    if templates is None or not numbering.glides or variables > MOST_VARIABLES:
        return False
    clauses, sizes = templates.counts.sum(), np.diff(templates.offsets)
    gliding = templates.counts[templates.counts >= _LEAST_RANGE].sum()
    return bool(
        gliding >= _GLIDING * clauses > 0
        and clauses >= _LEAST_TEMPLATES * variables
        and templates.counts[sizes <= 2].sum() <= _MOST_BINARY * clauses
        and _neighbours(templates, numbering.stride) >= _LEAST_MET * templates.counts.max()
    )


def needs_templates(options: Options, variables: int) -> bool:
    return variables <= MOST_VARIABLES or options.search == "weighted"


def templates_of(
    clauses: ClauseSet, ranges: Ranges, options: Options, numbering: Numbering, variables: int
) -> Templates | None:
    if not needs_templates(options, variables):
        return None
    glides = numbering.glides
    first = np.flatnonzero(ranges.down == 0 if glides else ranges.up >= 0)
    literals, offsets = select(clauses.literals, clauses.offsets, first)
    return Templates(literals, offsets, ranges.up[first] * glides + 1)
