"""List a problem's models, or one of each class, as they are found."""

import itertools
from collections.abc import Callable
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.tasks.applicable import check_options
from lazysat.tasks.results import EnumerationResult
from lazysat.tasks.series import Series

Listener = Callable[[list[int], list[str]], object]  # gets a model, and its drawing


@attrs.define
class Listing:
    """Another thread may read this at any time."""

    source: Any
    up_to_symmetry: bool = False
    limit: int | None = None
    relaxed: bool = False
    keeps_models: bool = True
    on_model: Listener | None = None
    on_group: Callable[[dict[str, Any]], object] = lambda _: None
    models: list[list[int]] = attrs.Factory(list)
    count: int = 0
    has_ended: bool = False  # no model is left
    group: dict[str, Any] | None = None

    def run(self, series: Series) -> EnumerationResult:
        if self.limit is not None and self.limit < 1:
            raise InputError(f"the limit must be at least 1, not {self.limit}")
        if series.options.break_symmetry:
            raise InputError("break_symmetry removes models; for classes, ask for up_to_symmetry")
        check_options(series.options, "enumerate")
        needs = ["analysis.classes"] * self.up_to_symmetry
        complete, count = (
            bool(series.without_checks().run(lambda: self.count_in(series), *needs)),
            self.count,
        )
        models = self.models[:count] if self.keeps_models else None
        return EnumerationResult(
            count=count, complete=complete, models=models, group=self.group, **series.tally()
        )

    def count_in(self, series: Series) -> bool:
        """True if that is all of them, and no two are of one class."""
        from lazysat import problems
        from lazysat.analysis.files import resolve_files
        from lazysat.model.formula import as_formula, join
        from lazysat.problems.family import shown_variables, verified
        from lazysat.solver.enumeration import Enumeration

        family, options = problems.as_problem(self.source), resolve_files(series.options)
        if family or not isinstance(self.source, str):
            formula = family.encode() if family else as_formula(self.source)
        else:
            formula = problems.load(self.source, relaxed=self.relaxed)[0]
        formula = join([formula, *filter(lambda part: part is not None, [options.non_symmetric])])
        shown = shown_variables(formula, family)
        if self.up_to_symmetry and options.symmetry == "auto":
            formula.refuse_unread("symmetry")
        for variable in (v for v in shown if not 0 < v <= formula.variables):
            cause = (
                f"the projection lists {variable}, but the variables are 1 to {formula.variables}"
            )
            raise InputError(cause, self.source if isinstance(self.source, str) else None)

        def look(counts: dict[str, Any]) -> bool:
            most = series.options.conflict_limit
            return series.look(counts) or (
                most is not None and series.statistics["conflicts"] >= most
            )

        def watch(solver: Any) -> None:
            series.start_counting()
            solver.set_callback(look)

        options = attrs.evolve(options, time_limit=None)
        work, start = Enumeration(formula, shown, options, watch), series.elapsed()
        try:
            series.announce("finding the group" if self.up_to_symmetry else "solving")
            pairs = work.classes(series.stopping) if self.up_to_symmetry else work.models()
            if work.group is not None:
                self.group = work.group
                self.on_group(work.group)
            for model, part in itertools.islice(pairs, self.limit):
                answer = family and verified(family, family.decode(model))
                series.announce(f"{self.count + 1:,} {'classes' if self.group else 'models'}")
                if self.on_model is not None:
                    self.on_model(part, family.draw(answer) if family else [])
                self.models += [part] * self.keeps_models
                self.count += 1
        finally:
            series.seconds = series.elapsed() - start
        self.has_ended = self.count != self.limit
        return self.has_ended and (self.count < 2 or not self.group or self.group["complete"])
