"""Which of the engine's mechanisms one search gets, and why it does not get the others."""

import attrs

from lazysat.analysis.analysis import is_within_group
from lazysat.analysis.dense import is_dense
from lazysat.engine.weighted.templates import Templates
from lazysat.groups.group import Group
from lazysat.mappings.numbering import Numbering
from lazysat.options import Options
from lazysat.search.inputs import Inputs

_FEW_SYMMETRIES = 8  # with more, as in the pigeonhole formula, long generators pay


@attrs.frozen
class Mechanisms:
    """Each mechanism holds the reason why it is left out, or None if it is in use."""

    no_ranges: str | None  # learned clauses move along the mapping
    no_images: str | None
    no_group: str | None  # the search is under a whole large group, not an image for each element
    no_turns: str | None  # first decisions, and turns of the group's own search
    no_windows: str | None
    no_elimination: str | None
    search: str  # activity or weighted
    kind: str  # one of `options.KINDS`, which sets the automatic options


def first_reason(*cases: tuple[object, str]) -> str | None:
    return next((reason for holds, reason in cases if holds), None)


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
    tables = len(group.listed)
    native = options.mode == "native", "the mode is native"
    horizon = inputs.horizon is not None, "there is a horizon"
    no_ranges = first_reason(
        native,
        (not options.gliding, "gliding is off"),
        (numbering.mapping is None, "there is no mapping"),
    )
    no_images = first_reason(native, (not tables, "no symmetry is known"))
    no_group = first_reason(
        (group.parts is None, "no large group is known"), horizon, (dense, "the formula is dense")
    )
    no_turns = no_group or first_reason(
        (not options.group_search, "group_search is off"),
        (search == "weighted", "the search is weighted"),
    )
    no_windows = no_ranges or first_reason(
        (not numbering.glides, "the mapping is no glide"),
        (not no_group, "the search is under a group"),
        (search != "weighted" or templates is None, "the search is not weighted"),
        (not options.window_after, "window_after is 0"),
    )
    no_elimination = first_reason(
        horizon,
        (not no_group, "it would take the group out of the clauses"),
        (numbering.table and not no_ranges, "a map might bring an eliminated variable back"),
    )
    is_rich = (
        inputs.horizon
        or numbering.table
        or (no_group and not no_images and tables > _FEW_SYMMETRIES)
    )
    kind = "dense" if dense else "rich" if is_rich else "general"
    kind = "weighted" if search == "weighted" else kind
    return Mechanisms(
        no_ranges, no_images, no_group, no_turns, no_windows, no_elimination, search, kind
    )
