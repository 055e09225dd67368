"""Choose the search and the centre bias from a formula's structure."""

import attrs
import numpy as np

from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine
from lazysat.mappings.choose import Symmetries
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.declarations import Glide
from lazysat.model.formula import select
from lazysat.options import Options
from lazysat.session.inputs import Inputs

# The weighted search reads the whole input at each decision, and never restarts. That pays when
# the formula is small, nearly all of it lies in long rows, and few clauses are binary.
MOST_VARIABLES = 2000
_LEAST_ROW = 6
_LEAST_SHAPES = 8
_MOST_BINARY = 0.2
_FEW_SYMMETRIES = 8  # with more, as in the pigeonhole formula, long generators pay


@attrs.define
class Setup:
    """What the solver found out about the formula, and how it searches."""

    mapping: str = "none"
    detected: bool = False
    repeating_share: float = 0.0
    symmetries: int = 0
    symmetric_share: float = 0.0
    breaking_clauses: int = 0
    search: str = "activity"
    group: dict[str, float] | None = None

    def note(self, symmetries: Symmetries, *, takes_images: bool) -> None:
        if symmetries.given:
            order = round(symmetries.log10_order(), 6)
            self.group = {"generators": len(symmetries.given), "log10_order": order}
        if takes_images:
            self.symmetries = len(symmetries.tables)
            self.symmetric_share = float(symmetries.closed.sum() / max(len(symmetries.closed), 1))


def _is_dense(shapes: Shapes, numbering: Numbering, variables: int) -> bool:
    clauses, sizes = shapes.counts.sum(), np.diff(shapes.offsets)
    if not isinstance(numbering.mapping, Glide) or variables > MOST_VARIABLES:
        return False
    in_rows = shapes.counts[shapes.counts >= _LEAST_ROW].sum()
    return bool(
        in_rows >= 0.9 * clauses > 0
        and clauses >= _LEAST_SHAPES * variables
        and shapes.counts[sizes <= 2].sum() <= _MOST_BINARY * clauses
    )


def needs_shapes(options: Options, variables: int) -> bool:
    return variables <= MOST_VARIABLES or options.search == "weighted"


def shapes_of(
    clauses: ClauseSet, ranges: Ranges, options: Options, numbering: Numbering, variables: int
) -> Shapes | None:
    if not needs_shapes(options, variables):
        return None
    glides = isinstance(numbering.mapping, Glide)
    first = np.flatnonzero(ranges.down == 0 if glides else ranges.up >= 0)
    return Shapes(*select(clauses.literals, clauses.offsets, first), ranges.up[first] * glides + 1)


def suits_group(
    symmetries: Symmetries, shapes: Shapes | None, numbering: Numbering, inputs: Inputs
) -> bool:
    """Whether to search under the whole group, and not with an image for each generator of it."""
    if symmetries.parts is None or inputs.horizon is not None:
        return False
    return shapes is None or not _is_dense(shapes, numbering, inputs.variables)


def choose_search(
    engine: Engine, options: Options, numbering: Numbering, variables: int, shapes: Shapes | None
) -> str:
    """Set the engine up for a search, and name it. Every mode gets the same one."""
    dense = shapes is not None and _is_dense(shapes, numbering, variables)
    search = options.search if options.search != "auto" else "weighted" if dense else "activity"
    sparse = "rich" if engine.has_horizon or engine.symmetry_count > _FEW_SYMMETRIES else "general"
    was_weighted = engine.is_weighted
    engine.configure("weighted" if search == "weighted" else "dense" if dense else sparse)
    if shapes is not None or engine.centre_bias or was_weighted:
        engine.set_bias(np.exp(-engine.centre_bias * numbering.centre_distances(variables)))
    if search == "weighted" and shapes is not None:
        engine.set_shapes(shapes, numbering.stride)
    return search
