"""Native, eager and lazy side by side, all else equal."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.analysis.files import resolve_files, without_files
from lazysat.errors import InputError, Progress
from lazysat.formats.picture import check_picture_path, save
from lazysat.lab.plots import by_size
from lazysat.lab.ratios import ratios
from lazysat.lab.run import Trial, run
from lazysat.lab.summary import UNITS, Row, is_solved
from lazysat.lab.tables import ratio_table
from lazysat.model.formula import Formula
from lazysat.model.notebook import html_table
from lazysat.options import Options, check_keys
from lazysat.problems.family import Problem

Source = str | Path | Problem | Iterable[Iterable[int]]

CONFIGURATIONS: dict[str, dict[str, Any]] = {
    "native": {"mode": "native"},
    "eager": {"mode": "eager"},
    "lazy --watch all": {"mode": "lazy", "watch": "all"},
    "lazy": {"mode": "lazy"},
}
_SHOWN = ("problem", "configuration", "seed", "status", "seconds", "speedup", "conflicts")


class Rows(list[Row]):
    """A list that a notebook shows as two tables."""

    measure = "seconds"

    def _repr_html_(self) -> str:
        cells = ([row.get(key, "") for key in _SHOWN] for row in self)
        against = ratio_table(ratios(self, None, self.measure), self.measure)
        return html_table(_SHOWN, cells) + html_table(*against)


def _load(source: Source, relaxed: bool) -> tuple[str, Formula]:
    formula = problems.load(source, relaxed=relaxed)[0]
    is_named = isinstance(source, str | os.PathLike | Problem)
    return str(source if is_named else formula), formula


def comparisons(
    sources: Iterable[Source],
    options: Options,
    seeds: int,
    measure: str,
    details: list[Row] | None,
    relaxed: bool = False,
    announce: Progress = lambda _: None,
) -> Iterator[Row]:
    """`details` gets what `plots.by_size` needs."""
    if options.mode != "lazy" or options.watch != "auto":
        raise InputError("compare sets mode and watch itself, one for each row")
    check_keys([measure], UNITS, "measure")
    if seeds < 1:
        raise InputError(f"seeds must be at least 1, not {seeds}")
    options = resolve_files(options, relaxed=relaxed)
    loaded = [_load(source, relaxed) for source in sources]  # so that a bad one fails at once
    for name, formula in loaded:
        shared = without_files(options, formula)
        if shared.searches == "auto":  # native would lack some
            shared = attrs.evolve(shared, searches="main")
        for seed in range(options.seed, options.seed + seeds):
            native = None
            for configuration, changes in CONFIGURATIONS.items():
                announce(f"{name}: {configuration}, seed {seed}")
                own = attrs.evolve(shared, seed=seed, **changes)
                trial = Trial(formula, own, options.time_limit, is_sampled=details is not None)
                outcome = run(trial)
                curves = {key: outcome.statistics.pop(key, []) for key in ("by_size", "timeline")}
                if details is not None and curves["by_size"]:
                    details.append({"configuration": configuration, **curves})
                row = {
                    "problem": name,
                    "configuration": configuration,
                    "seed": seed,
                    "status": "UNKNOWN" if outcome.status == "TIMEOUT" else outcome.status,
                    "seconds": outcome.seconds,
                    "speedup": None,
                    "peak_memory": outcome.peak_memory,
                    "message": outcome.message,
                    "cpu_seconds": outcome.cpu_seconds,
                    **outcome.statistics,
                    **outcome.setup,
                }
                native = native or row
                if is_solved(native) and is_solved(row):
                    row["speedup"] = ratios([native, row], None, measure)[-1]["ratio"]
                yield row


def compare(
    *sources: Source,
    seeds: int = 1,
    plot: str | Path | None = None,
    measure: str = "seconds",
    **options: Any,
) -> list[Row]:
    """One flat row for each problem, seed and configuration. Each run has its own process.

    A row's `speedup` over native is in the `measure`: seconds, cpu or conflicts.

    >>> [row["configuration"] for row in compare("vdw:3,4,18", measure="conflicts")]
    ['native', 'eager', 'lazy --watch all', 'lazy']
    """
    listed = sources[0] if len(sources) == 1 and isinstance(sources[0], list | tuple) else ()
    several = listed and all(isinstance(item, str | Path | Problem | Formula) for item in listed)
    chosen, details = listed if several else sources, list[Row]() if plot else None
    if plot:
        check_picture_path(plot, [source for source in chosen if isinstance(source, str | Path)])
    rows = Rows(comparisons(chosen, Options.of(options), seeds, measure, details))
    rows.measure = measure
    if plot and details:
        save(by_size(details, measure), plot)
    return rows
