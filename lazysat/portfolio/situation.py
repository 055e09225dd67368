"""All that the plan is made from, and that a member may know."""

import attrs

from lazysat.analysis.analysis import Analysis
from lazysat.analysis.constraints import Forms
from lazysat.groups.group import Group
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Formula, all_literals
from lazysat.options import Options
from lazysat.proof.wanted import Logging
from lazysat.search.inputs import Inputs
from lazysat.search.trace import Trace


@attrs.frozen(eq=False)
class Situation:
    inputs: Inputs
    options: Options
    logging: Logging
    needs_plain_proof: bool  # DRAT or LRAT may be asked for
    trace: Trace | None
    forms: Forms
    horizon_group: Group = Group()

    @property
    def holder(self) -> Analysis:
        """The form that has the group."""
        whole = self.forms.constraints
        return whole if whole and whole.group else self.forms.clauses

    @property
    def group(self) -> Group:
        return self.horizon_group if self.inputs.horizon else self.holder.group

    def restated(self) -> tuple[Formula, Numbering, Group]:
        """All the inputs so far in the holder's form, with a numbering and the group for them."""
        holder, inputs = self.holder, self.inputs
        if holder is self.forms.clauses:
            formula = inputs.whole()
        else:
            formula = inputs.whole(holder.formula, self.forms.covers)
        numbering = holder.numbering.copy()
        numbering.admit(all_literals(formula), inputs.variables if inputs.horizon else 0)
        formula = attrs.evolve(formula, mapping=None, symmetries=())
        return formula, numbering, self.group.widened(numbering)
