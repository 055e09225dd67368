"""Tell a dense formula, which the weighted search is for.

That search reads the whole input at each decision, and never restarts. It pays when the formula is
small, nearly all of it lies in long rows, and few clauses are binary.
"""

import numpy as np

from lazysat.engine.weighted.templates import Templates
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import select
from lazysat.options import Options

MOST_VARIABLES = 2000
_LEAST_ROW, _IN_ROWS = 6, 0.9  # that share of the clauses has so many instantiations
_LEAST_TEMPLATES = 8  # clauses for each variable
_MOST_BINARY = 0.2  # of the clauses


def is_dense(templates: Templates | None, numbering: Numbering, variables: int) -> bool:
    if templates is None or not numbering.glides or variables > MOST_VARIABLES:
        return False
    clauses, sizes = templates.counts.sum(), np.diff(templates.offsets)
    in_rows = templates.counts[templates.counts >= _LEAST_ROW].sum()
    return bool(
        in_rows >= _IN_ROWS * clauses > 0
        and clauses >= _LEAST_TEMPLATES * variables
        and templates.counts[sizes <= 2].sum() <= _MOST_BINARY * clauses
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
    return Templates(
        *select(clauses.literals, clauses.offsets, first), ranges.up[first] * glides + 1
    )
