"""Which mechanisms a formula gets, and why it does not get the others.

Every such choice is made here, from the options and the formula's structure. The loader does what
the plan says.
"""

import attrs
import numpy as np

from lazysat.engine.weighted.templates import Templates
from lazysat.mappings.choose import Symmetries
from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.structure import analyse, is_within_group, ranges_in
from lazysat.model.declarations import Mapping, parts_of, together
from lazysat.model.formula import Formula, select
from lazysat.options import Options
from lazysat.session.inputs import Inputs

# The weighted search reads the whole input at each decision, and never restarts. That pays when
# the formula is small, nearly all of it lies in long rows, and few clauses are binary.
MOST_VARIABLES = 2000
_LEAST_ROW = 6
_LEAST_TEMPLATES = 8
_MOST_BINARY = 0.2
_FEW_SYMMETRIES = 8  # with more, as in the pigeonhole formula, long generators pay


def _is_dense(templates: Templates, numbering: Numbering, variables: int) -> bool:
    clauses, sizes = templates.counts.sum(), np.diff(templates.offsets)
    if not numbering.glides or variables > MOST_VARIABLES:
        return False
    in_rows = templates.counts[templates.counts >= _LEAST_ROW].sum()
    return bool(
        in_rows >= 0.9 * clauses > 0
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


def dense_glide(formula: Formula, options: Options) -> tuple[Options, Mapping | None]:
    """Options with one of several mappings alone, and the others, if that makes the formula dense.

    The weighted search and its windows need one glide, and give far more than the others would.
    """
    parts = parts_of(formula.mapping if options.mapping == "auto" else options.mapping)
    is_open = (
        options.search == "auto" and formula.variables <= MOST_VARIABLES and not formula.atmost
    )
    for glide in (part for part in parts if part.glides and len(parts) > 1 and is_open):
        found = analyse(formula, attrs.evolve(options, mapping=glide, symmetry="none"))
        ranges = ranges_in(found.clauses, found.numbering, found.symmetries.closed)
        templates = templates_of(found.clauses, ranges, options, found.numbering, formula.variables)
        if templates is not None and _is_dense(templates, found.numbering, formula.variables):
            return attrs.evolve(options, mapping=glide), together(p for p in parts if p != glide)
    return options, None


@attrs.frozen
class Plan:
    """Each mechanism holds the reason why it is left out, or None if it is in use."""

    no_ranges: str | None  # learned clauses move along the mapping
    no_images: str | None
    no_group: str | None  # the search is under a whole large group, not an image for each element
    no_turns: str | None  # first decisions, and turns of the group's own search
    no_windows: str | None
    no_elimination: str | None
    search: str  # activity or weighted
    kind: str  # one of `options.KINDS`, which sets the automatic options


def _first(*cases: tuple[object, str]) -> str | None:
    return next((reason for holds, reason in cases if holds), None)


def make_plan(
    options: Options,
    numbering: Numbering,
    inputs: Inputs,
    symmetries: Symmetries | None,
    templates: Templates | None,
) -> Plan:
    """Every mode gets the same search."""
    is_dense = templates is not None and _is_dense(templates, numbering, inputs.variables)
    is_dense &= not (symmetries and is_within_group(symmetries, numbering))
    is_dense &= not inputs.constraints  # the weighted search would not see them
    automatic = "weighted" if is_dense else "activity"
    search = automatic if options.search == "auto" else options.search
    tables = len(symmetries.tables) if symmetries else 0
    native = options.mode == "native", "the mode is native"
    horizon = inputs.horizon is not None, "there is a horizon"
    no_ranges = _first(
        native,
        (not options.gliding, "gliding is off"),
        (numbering.mapping is None, "there is no mapping"),
    )
    no_images = _first(native, (not tables, "no symmetry is known"))
    no_group = _first(
        (symmetries is None or symmetries.parts is None, "no large group is known"),
        horizon,
        (is_dense, "the formula is dense"),
    )
    no_turns = no_group or _first(
        (not options.group_search, "group_search is off"),
        (search == "weighted", "the search is weighted"),
    )
    no_windows = no_ranges or _first(
        (not numbering.glides, "the mapping is no glide"),
        (not no_group, "the search is under a group"),
        (search != "weighted" or templates is None, "the search is not weighted"),
        (not options.window_after, "window_after is 0"),
    )
    no_elimination = _first(
        horizon,
        (not no_group, "it would take the group out of the clauses"),
        (numbering.table and not no_ranges, "a map might bring an eliminated variable back"),
    )
    is_rich = (
        inputs.horizon
        or numbering.table
        or (no_group and not no_images and tables > _FEW_SYMMETRIES)
    )
    kind = "dense" if is_dense else "rich" if is_rich else "general"
    kind = "weighted" if search == "weighted" else kind
    return Plan(no_ranges, no_images, no_group, no_turns, no_windows, no_elimination, search, kind)


def may_look_late(options: Options) -> bool:
    """Whether the options leave it to the solver when to look at the formula."""
    automatic = options.mapping in ("auto", "none") and options.symmetry in ("auto", "none")
    usual = options.search != "weighted" and options.tracking == "bit" and options.look_after > 0
    special = options.break_symmetry or options.non_symmetric is not None
    return automatic and usual and not special and options.conflict_limit is None


def may_detect_group(options: Options) -> bool:
    """Whether to look for the whole group once a short search has failed."""
    return options.symmetry == "auto" and options.detect_after > 0 and not options.break_symmetry


def suits_small_calls(options: Options, with_proof: bool) -> bool:
    special = with_proof or options.break_symmetry or options.non_symmetric is not None
    return options.threads == 1 and not special


def may_break(options: Options, proofs: tuple[str, ...]) -> bool:
    """Whether static breaking takes turns. `proofs` are the formats that may be asked for."""
    is_usual = options.break_symmetry is None and options.mode != "native"
    return bool(is_usual or options.break_symmetry) and set(proofs) <= {"slrat"}


def may_merge(options: Options) -> bool:
    """Whether symmetric models are looked for."""
    is_usual = options.mode != "native" and not options.break_symmetry
    return is_usual if options.symmetric_models is None else options.symmetric_models
