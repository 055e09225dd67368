"""What is known of the formula: its first analysis, and what later looks add."""

import logging
from collections.abc import Callable

import attrs
import numpy as np

from lazysat.analysis.analysis import UNREAD, analyse
from lazysat.analysis.constraints import Forms, analyse_both
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.groups.breaking import asked_for
from lazysat.model.formula import Ints, only_clauses
from lazysat.options import Options
from lazysat.portfolio.looks import LookAgain, LookForGroup
from lazysat.search.inputs import Inputs

_NO_IMAGES = (
    "the declared symmetries have given no image: they do not keep %s clauses, and all that was "
    "learned rests on those. If they are a counter that was not recovered, give the constraint "
    "itself, in KNF or by add_atmost"
)


class Knowledge:
    def __init__(self, inputs: Inputs, options: Options) -> None:
        self._inputs, self._options, self.forms = inputs, options, Forms(UNREAD)
        self._again = LookAgain(inputs, options)
        self._in_clauses = LookForGroup(inputs, options, 0, counts=False)
        self._in_constraints = LookForGroup(inputs, options, 0, counts=True)

    def analyse(self, should_stop: Callable[[], bool]) -> Forms:
        """All the inputs, as if for the first time. This changes nothing."""
        inputs, options = self._inputs, self._options
        if inputs.horizon:
            return Forms(analyse(only_clauses(inputs.given()), options, should_stop, whole=True))
        forms = analyse_both(inputs.given(), options, should_stop)
        broken = asked_for(inputs.whole(), options, should_stop) if options.break_symmetry else None
        clauses = attrs.evolve(forms.clauses, broken=broken if broken and broken.pairs else None)
        return attrs.evolve(forms, clauses=clauses)

    def start_from(self, forms: Forms) -> None:
        self.forms, self._again.seen = forms, self._inputs.count

    def _waiting(self, *, may_grow: bool) -> list[LookAgain | LookForGroup]:
        inputs, whole = self._inputs, self.forms.constraints
        has_group = whole is not None and whole.group.is_large
        looks: dict[LookAgain | LookForGroup, object] = {
            self._again: may_grow or self._again.seen != inputs.count,
            self._in_constraints: whole and not has_group and not self.forms.is_hidden,
            self._in_clauses: not (has_group or (whole and inputs.has_constraints)),
        }
        return [look for look, is_open in looks.items() if is_open and not inputs.horizon]

    def due(self, *, may_grow: bool = False) -> int:
        """The conflicts at which to call `look`. With `may_grow`, whatever is added until then."""
        return min((look.due for look in self._waiting(may_grow=may_grow)), default=NO_LIMIT)

    def look(
        self, conflicts: int, work: int, busy: Callable[[], Ints], should_stop: Callable[[], bool]
    ) -> Forms:
        """What the first look that is due makes of the forms. `busy` gives recent literals."""
        forms = self.forms
        look = next((look for look in self._waiting(may_grow=False) if look.due <= conflicts), None)
        if look is self._again:
            return self._again.act(forms, conflicts, work, should_stop)
        if look is self._in_clauses:
            found = self._in_clauses.act(forms.clauses, busy(), conflicts, work, should_stop)
            return attrs.evolve(forms, clauses=found)
        if look is self._in_constraints and forms.constraints:
            found = self._in_constraints.act(
                forms.constraints, busy(), conflicts, work, should_stop
            )
            return attrs.evolve(forms, constraints=found, is_hidden=found.group.is_large)
        return forms

    def take(self, forms: Forms, conflicts: int) -> None:
        """A form with new clauses may have a group that the old one lacked."""
        old, inputs, options = self.forms, self._inputs, self._options
        if forms.clauses.clauses is not old.clauses.clauses:
            self._in_clauses = LookForGroup(inputs, options, conflicts, counts=False)
        if forms.covers != old.covers:
            self._in_constraints = LookForGroup(inputs, options, 0, counts=True)
        self.forms = forms

    def look_now(self) -> Forms:
        is_new = self._again.seen != self._inputs.count
        return self._again.look(self.forms, lambda: False) if is_new else self.forms

    def explain_lack_of_images(self) -> None:
        """Say why declared symmetries have given none."""
        inputs, choice, first = self._inputs, self._options.symmetry, self.forms.clauses
        named = first.formula.symmetries if choice == "auto" else choice not in ("none", "detect")
        apart = np.count_nonzero(~first.group.closed) + sum(inputs.count) - len(first.formula)
        if choice and named and apart and not inputs.horizon and not self._options.break_symmetry:
            level = logging.WARNING if first.group.is_large else logging.INFO
            logging.getLogger("lazysat").log(level, _NO_IMAGES, f"{apart:,}")
