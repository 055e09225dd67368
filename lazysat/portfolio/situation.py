"""All that the plan is made from, and that a member may know."""

import logging

import attrs
import numpy as np

from lazysat.analysis.analysis import UNREAD, Analysis, analyse
from lazysat.analysis.constraints import Forms, analyse_both
from lazysat.errors import ShouldStop, logger
from lazysat.groups.breaking import asked_for
from lazysat.groups.group import Group
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Formula, all_literals, only_clauses
from lazysat.options import Options
from lazysat.proof.wanted import Logging
from lazysat.search.inputs import Inputs
from lazysat.search.trace import Trace

_NO_IMAGES = (
    "the declared symmetries have given no image: they do not keep %s clauses, and all that was "
    "learned rests on those. If they are a counter that was not recovered, give the constraint "
    "itself, in KNF or by add_atmost"
)


@attrs.frozen(eq=False)
class Situation:
    """The portfolio holds the analysis here, and nowhere else. A new one makes a new situation."""

    inputs: Inputs
    options: Options
    logging: Logging
    needs_plain_proof: bool  # DRAT or LRAT may be asked for
    trace: Trace | None
    forms: Forms = Forms(UNREAD)
    horizon_group: Group = Group()

    def analysed(self, should_stop: ShouldStop) -> "Situation":
        """With all the inputs, as if for the first time."""
        inputs, options = self.inputs, self.options
        if inputs.horizon:
            found = analyse(only_clauses(inputs.given()), options, should_stop, whole=True)
            return attrs.evolve(self, forms=Forms(found))
        forms = analyse_both(inputs.given(), options, should_stop)
        broken = asked_for(inputs.whole(), options, should_stop) if options.break_symmetry else None
        clauses = attrs.evolve(forms.clauses, broken=broken if broken and broken.pairs else None)
        return attrs.evolve(self, forms=attrs.evolve(forms, clauses=clauses))

    @property
    def with_group(self) -> Analysis:
        """The form that has the group."""
        whole = self.forms.constraints
        return whole if whole and whole.group else self.forms.clauses

    @property
    def group(self) -> Group:
        return self.horizon_group if self.inputs.horizon else self.with_group.group

    def restated(self) -> tuple[Formula, Numbering, Group]:
        """All the inputs so far in that form, with a numbering and the group for them."""
        form, inputs = self.with_group, self.inputs
        if form is self.forms.clauses:
            formula = inputs.whole()
        else:
            formula = inputs.whole(form.formula, self.forms.covers)
        numbering = form.numbering.copy()
        numbering.admit(all_literals(formula), inputs.variables if inputs.horizon else 0)
        formula = attrs.evolve(formula, mapping=None, symmetries=())
        return formula, numbering, self.group.widened(numbering)

    def explain_lack_of_images(self) -> None:
        """Say why declared symmetries have given none."""
        inputs, choice, first = self.inputs, self.options.symmetry, self.forms.clauses
        named = first.formula.symmetries if choice == "auto" else choice not in ("none", "detect")
        apart = np.count_nonzero(~first.group.closed) + sum(inputs.count) - len(first.formula)
        if choice and named and apart and not inputs.horizon and not self.options.break_symmetry:
            level = logging.WARNING if first.group.is_large else logging.INFO
            logger.log(level, _NO_IMAGES, f"{apart:,}")
