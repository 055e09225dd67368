"""List a problem's models, or one of each class, as they are found."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.analysis.files import resolve_files
from lazysat.errors import InputError
from lazysat.model.formula import Formula, join
from lazysat.problems.family import Problem, example_in, shown_variables
from lazysat.solver.enumeration import Enumeration
from lazysat.tasks.applicable import check_options
from lazysat.tasks.results import EnumerationResult, Report
from lazysat.tasks.series import Series

ModelReports = Iterator[Report[EnumerationResult]]


def enumerate_models(series: Series, source: Any, classes: bool, limit: int | None) -> ModelReports:
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be at least 1, not {limit}")
    if series.options.break_symmetry:
        raise InputError("break_symmetry removes models; for classes, ask for up_to_symmetry")
    check_options(series.options, "enumerate")
    if classes:
        series.load("analysis.classes")
    series.options = resolve_files(series.options, relaxed=series.request.relaxed)
    formula, family = problems.load(source, relaxed=series.request.relaxed)
    if series.options.non_symmetric is not None:
        formula = join([formula, series.options.non_symmetric])
    for variable in shown_variables(formula, family):
        if not 0 < variable <= formula.variables:
            cause = (
                f"the projection lists {variable}, but the variables are 1 to {formula.variables}"
            )
            raise InputError(cause, source if isinstance(source, str | Path) else None)
    yield from listing(series, formula, family, classes, limit)


def listing(
    series: Series,
    formula: Formula,
    family: Problem | None,
    classes: bool,
    limit: int | None = None,
) -> ModelReports:
    """A report with the group, one for each model, which has that alone, and one at the end."""

    def count(statistics: dict[str, Any]) -> bool:
        return series.count(statistics) or series.conflicts_left() == 0

    def follow(solver: Any) -> None:
        series.start_counting()
        solver.set_callback(count)

    if classes and series.options.symmetry == "auto":
        formula.refuse_unread("symmetry")
    options, found = attrs.evolve(series.options, time_limit=None, cpu_limit=None), 0
    work = Enumeration(formula, shown_variables(formula, family), options, follow)
    series.announce("finding the group" if classes else "solving")
    with series.timed():
        pairs, group = work.classes(series.stopping) if classes else (work.models(), None)
        yield Report(EnumerationResult(group=group))
        for found, (model, part) in enumerate(itertools.islice(pairs, limit), 1):
            example = example_in(model, family)
            series.announce(f"{found:,} {'classes' if classes else 'models'}")
            yield Report(EnumerationResult(count=found, models=[part], group=group), [], example)
    if found != limit:
        is_complete = found < 2 or not group or group["complete"]
        yield Report(EnumerationResult(count=found, complete=is_complete, group=group))
