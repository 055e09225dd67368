"""Which of the engine's mechanisms one search gets."""

import attrs

from lazysat.analysis.analysis import is_within_group
from lazysat.analysis.dense import is_dense
from lazysat.engine.weighted.templates import Templates
from lazysat.groups.group import Group
from lazysat.mappings.numbering import Numbering
from lazysat.options import Options
from lazysat.search.inputs import Inputs


@attrs.frozen
class Mechanisms:
    ranges: bool  # learned clauses move along the mapping
    images: bool
    group: bool  # the search is under a whole large group, and not an image for each element
    turns: bool  # first decisions, and turns of the group's own search
    windows: bool
    elimination: bool
    search: str  # activity or weighted
    kind: str  # one of `options.KINDS`, which sets the automatic options


def choose_mechanisms(
    options: Options,
    numbering: Numbering,
    inputs: Inputs,
    group: Group,
    templates: Templates | None,
) -> Mechanisms:
    """Every mode gets the same search."""
    dense = is_dense(templates, numbering, inputs.variables)
    dense &= not is_within_group(group, numbering)
    dense &= not inputs.has_constraints  # the weighted search would not see them
    automatic = "weighted" if dense else "activity"
    search = automatic if options.search == "auto" else options.search
    is_weighted, is_native = search == "weighted", options.mode == "native"
    has_horizon, has_table = inputs.horizon is not None, numbering.table is not None
    ranges = not is_native and options.gliding and numbering.mapping is not None
    images = not is_native and bool(group)
    whole = group.parts is not None and not has_horizon and not dense
    has_windows = ranges and numbering.glides and is_weighted and templates is not None
    return Mechanisms(
        ranges=ranges,
        images=images,
        group=whole,
        turns=whole and options.group_search and not is_weighted,
        windows=has_windows and not whole and options.window_after > 0,
        # It would take the group out of the clauses, and a map might bring a variable back.
        elimination=not (has_horizon or whole or (has_table and ranges)),
        search=search,
        kind="weighted" if is_weighted else "dense" if dense else "general",
    )
