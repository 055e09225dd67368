"""Analyse the formula again, once a search has proved hard. That may give new forms of it.

The moments are set in conflicts and work, so that runs repeat. Only igraph's time is bounded by the
clock. Nobody asked for this, so a failure ends nothing. After a `StoppedError` it is still due.
"""

import contextlib
import logging
import threading
from collections.abc import Iterator

import attrs

from lazysat.analysis.analysis import Analysis
from lazysat.analysis.constraints import Forms, analyse_both
from lazysat.analysis.larger_group import with_larger_group
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import LazysatError, OverdueError, ShouldStop, StoppedError, logger, within
from lazysat.groups.automorphisms import seconds_for
from lazysat.mappings.clause_set import clause_set
from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula
from lazysat.options import Options
from lazysat.search.inputs import Inputs

_CLEARLY = 1.1  # more repetition, which is worth a new start
_LONGEST_GAP = 25  # times `look_after`
_WORK_A_LITERAL = 300  # so that detecting the group costs a small share of the search before it
_SOONER = 10  # for a formula that counts, as that is likely to have a group
_MOST = 0.9  # of the clauses
_LONG_RUN = 4  # times the search before a detection


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Without this thread's warnings, which the first analysis has given."""
    thread = threading.get_ident()

    def is_of_others(record: logging.LogRecord) -> bool:
        return record.thread != thread

    logger.addFilter(is_of_others)
    try:
        yield
    finally:
        logger.removeFilter(is_of_others)


def _is_clearly_more(new: Analysis, old: Analysis | None) -> bool:
    if old is None or len(new.formula.atmost) > _CLEARLY * len(old.formula.atmost):
        return True
    return new.repetition() > _CLEARLY * old.repetition()


class _Repeat:
    """The first analysis again, on all the clauses so far."""

    def __init__(self, inputs: Inputs, options: Options) -> None:
        self._inputs, self._options, self._gap = inputs, options, max(options.look_after, 1)
        self.due = NO_LIMIT if options.break_symmetry else self._gap  # conflicts
        self.seen = 0, 0  # of the inputs
        self._work, self._price = 0, self._gap / 2  # for each literal; one in vain doubles it

    def act(self, forms: Forms, conflicts: int, work: int, stop: ShouldStop) -> Forms:
        if work - self._work >= self._price * self._inputs.literals:
            forms, self._work = self._analyse(forms, stop), work
        self.due = conflicts + min(max(conflicts // 2, self._gap), _LONGEST_GAP * self._gap)
        return forms

    def _analyse(self, old: Forms, should_stop: ShouldStop) -> Forms:
        """Each form stays, unless the new one repeats clearly more or the old one not at all."""
        new = old
        try:
            with _quietly():
                new = analyse_both(self._inputs.given(), self._options, should_stop)
        except StoppedError:
            raise
        except (LazysatError, OSError):
            pass
        self.seen, is_better = self._inputs.count, _is_clearly_more(new.clauses, old.clauses)
        self._price *= 1 if is_better else 2
        clauses = new.clauses if is_better or not old.clauses.repetition() else old.clauses
        is_new = new.constraints and _is_clearly_more(new.constraints, old.constraints)
        return attrs.evolve(new if is_new else old, clauses=clauses)


class GroupDetection:
    """Of the whole group of one form, in any numbering."""

    def __init__(self, inputs: Inputs, options: Options, start: int, *, counts: bool) -> None:
        """The search before it starts at so many conflicts."""
        self._inputs, self._options, self._counts, self._advice = inputs, options, counts, ""
        self._conflicts = start
        is_wanted = options.symmetry == "auto" and options.detect_after
        wait = options.detect_after // _SOONER if counts else options.detect_after
        is_wanted = is_wanted and (counts or not options.break_symmetry)
        self.due = start + wait if is_wanted else NO_LIMIT

    def act(
        self, old: Analysis, busy: Ints, conflicts: int, work: int, stop: ShouldStop
    ) -> Analysis:
        self._conflicts = conflicts
        if self._advice:
            logger.info("this formula looks symmetric, and its group might help; %s", self._advice)
            self.due = NO_LIMIT
        elif not len(old.clauses) or work < _WORK_A_LITERAL * self._inputs.literals:
            self.due = conflicts + conflicts // 8 + 1
        else:
            return self.detect(old, busy[:0] if self._counts else busy, work, stop)
        return old

    def detect(self, old: Analysis, busy: Ints, work: int, stop: ShouldStop) -> Analysis:
        """It may take about as long as this work did. If that is too short, it is due again."""
        should_stop = within(seconds_for(work), stop)
        formula, batch, counts = old.formula, self._inputs.first_batch, [len(old.clauses)]
        if not self._counts and _MOST * len(formula) <= batch < len(formula):
            # A few later clauses may hide the group of the first batch.
            offsets = formula.offsets[: batch + 1]
            first = Formula(formula.literals[: offsets[-1]], offsets, 0)
            counts.append(len(clause_set(first, old.numbering)))
        try:
            for rows in counts:
                old = with_larger_group(old, rows, busy, self._options, should_stop) or old
        except StoppedError:
            raise
        except OverdueError:
            self.due = _LONG_RUN * max(self.due, self._conflicts)
            return old
        except (LazysatError, OSError) as error:
            self._advice = str(error)
        self.due = _LONG_RUN * self.due if self._advice else NO_LIMIT
        return old


class Reanalysis:
    """When each kind is due. It holds no analysis: it is given the forms, and gives new ones."""

    def __init__(self, inputs: Inputs, options: Options) -> None:
        self._inputs, self._options, self.repeat = inputs, options, _Repeat(inputs, options)
        self._in_clauses = GroupDetection(inputs, options, 0, counts=False)
        self._in_constraints = GroupDetection(inputs, options, 0, counts=True)

    def _waiting(self, forms: Forms, *, may_grow: bool) -> list[_Repeat | GroupDetection]:
        inputs, whole = self._inputs, forms.constraints
        has_group = whole is not None and whole.group.is_large
        kinds: dict[_Repeat | GroupDetection, object] = {
            self.repeat: may_grow or self.repeat.seen != inputs.count,
            self._in_constraints: whole and not has_group and not forms.is_hidden,
            self._in_clauses: not (has_group or (whole and inputs.has_constraints)),
        }
        return [kind for kind, is_open in kinds.items() if is_open and not inputs.horizon]

    def due(self, forms: Forms, *, may_grow: bool = False) -> int:
        """The conflicts at which to call `run`. With `may_grow`, whatever is added until then."""
        return min((kind.due for kind in self._waiting(forms, may_grow=may_grow)), default=NO_LIMIT)

    def run(self, old: Forms, conflicts: int, work: int, busy: Ints, stop: ShouldStop) -> Forms:
        """What the first kind that is due makes of the forms. `busy` has recent literals."""
        kind = next((k for k in self._waiting(old, may_grow=False) if k.due <= conflicts), None)
        new = old
        if kind is self.repeat:
            new = self.repeat.act(old, conflicts, work, stop)
        elif kind is self._in_clauses:
            found = self._in_clauses.act(old.clauses, busy, conflicts, work, stop)
            new = attrs.evolve(old, clauses=found)
        elif kind and old.constraints:
            found = self._in_constraints.act(old.constraints, busy, conflicts, work, stop)
            new = attrs.evolve(old, constraints=found, is_hidden=found.group.is_large)
        # A form with new clauses may have a group that the old one lacked.
        if new.clauses.clauses is not old.clauses.clauses:
            self._in_clauses = GroupDetection(self._inputs, self._options, conflicts, counts=False)
        if new.covers != old.covers:
            self._in_constraints = GroupDetection(self._inputs, self._options, 0, counts=True)
        return new
