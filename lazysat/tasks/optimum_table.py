"""`optimum` on one problem or on a range of sizes, as both the command and the function run it."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.model.formula import as_formula
from lazysat.options import check_keys
from lazysat.problems.own import Own
from lazysat.tasks.applicable import check_options
from lazysat.tasks.results import Best, OptimumResult
from lazysat.tasks.series import Series

_RANGE = re.compile(r"(?<=[,:])\s*([0-9]{1,9})\.\.([0-9]{1,9})(?:\.\.([0-9]{1,9}))?\s*(?=,|$)")


def rows_of(source: Any, sizes: Iterable[int] | None = None) -> Iterator[tuple[int, Any]] | None:
    """Each n with its problem, if it is a function with `sizes` or a spec with a range."""
    if sizes is not None:
        if not callable(source):
            raise InputError("sizes is for a function of n; in a spec, write a range such as 4..13")
        return ((n, Own.of(source, n)) for n in sizes)
    found = list(_RANGE.finditer(source)) if problems.is_spec(source) else []
    if not found:
        return None
    first, last, step = (int(number or 1) for number in found[0].groups())
    if len(found) > 1 or first > last or not step:
        raise InputError("a table needs one rising range, as in 4..13 or 10..50..10", source)
    before, after = source[: found[0].start()], source[found[0].end() :]
    return ((n, f"{before}{n}{after}") for n in range(first, last + 1, step))


@attrs.frozen(kw_only=True)
class OptimumRequest:
    classes: bool = False
    relaxed: bool = False
    proof_format: str = "lrat"
    plot: str | None = None
    on_better: Callable[[int], object] = lambda _: None

    def run(self, source: Any, series: Series, out: Path | None) -> OptimumResult:
        """The series' `lines` tell of the proof, and draw a family's example."""
        check_keys([self.proof_format], ("lrat", "slrat"), "proof format")
        check_options(series.options, "optimum", proof=bool(series.verify))
        source = os.fspath(source) if isinstance(source, os.PathLike) else source
        family = Own.of(source) if callable(source) else problems.as_problem(source)
        if self.plot is not None:
            if family is None:
                raise InputError("--plot needs a family of your own; a file has no picture")
            check_picture_path(self.plot, family.files())
        best, series.proof_format = Best(), self.proof_format

        def work() -> None:
            from lazysat.tasks.optimum import Optimisation

            if family is None and isinstance(source, str):
                formula = problems.load(source, relaxed=self.relaxed, may_be_soft=True)[0]
            else:
                formula = family.encode() if family else as_formula(source)
            series.names = formula.names
            name = Path(source).name if isinstance(source, str) else "the problem"
            name = family.name if isinstance(family, Own) and not isinstance(source, str) else name
            optimisation = Optimisation(formula, family, series, best, self.on_better)
            optimisation.run(out, name, classes=self.classes)

        series.run(work, "tasks.optimum", *["analysis.classes"] * self.classes)
        found = attrs.evolve(best)
        value, model, answer = found.example or (None, None, None)
        if family and found.example:
            series.lines = series.lines + family.draw(answer)
            if self.plot is not None:
                plot_answer(family, answer, self.plot)
        statuses = ("SAT", "OPTIMUM") if found.example else ("UNKNOWN", "UNSAT")
        return OptimumResult(
            status=statuses[found.is_proved],
            best=value,
            optimal=found.is_proved and value is not None,
            bound=value if found.is_proved else None,
            model=model,
            verified=found.is_verified,
            check_seconds=series.check_seconds,
            classes=found.classes,
            group=found.group,
            **series.tally(),
        )

    def table(
        self, rows: Iterable[tuple[int, Any]], new_series: Callable[[], Series], out: Path | None
    ) -> Iterator[dict[str, Any]]:
        """Each row has its own limits and its own folder."""
        if self.plot is not None:
            raise InputError("--plot draws one example, so it takes one n and no range")
        for n, source in rows:
            result = self.run(source, new_series(), out and out / str(n))
            yield {"n": n} | attrs.asdict(result, recurse=False)
