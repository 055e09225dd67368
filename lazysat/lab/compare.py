"""Native, eager and lazy side by side, all else equal."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError
from lazysat.lab.ratios import ratios
from lazysat.lab.run import SAT, UNSAT, Job, run
from lazysat.lab.summary import Row
from lazysat.lab.tables import ratio_table
from lazysat.mappings.structure import without_files
from lazysat.model.formula import Formula, as_formula
from lazysat.model.notebook import html_table
from lazysat.options import Options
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

    def _repr_html_(self) -> str:
        cells = ([row.get(key, "") for key in _SHOWN] for row in self)
        return html_table(_SHOWN, cells) + html_table(*ratio_table(ratios(self)))


def _load(source: Source, relaxed: bool) -> tuple[str, Formula]:
    if isinstance(source, str | os.PathLike):
        return str(source), problems.load(source, relaxed=relaxed)[0]
    formula = source.encode() if isinstance(source, Problem) else as_formula(source)
    return repr(source if isinstance(source, Problem) else formula), formula


def comparisons(
    sources: Iterable[Source],
    options: Options,
    seeds: int = 1,
    *,
    relaxed: bool = False,
    announce: Callable[[str], object] = lambda _: None,
) -> Iterator[Row]:
    if options.mode != "lazy" or options.watch != "auto":
        raise InputError("compare sets mode and watch itself, one for each row")
    if seeds < 1:
        raise InputError(f"seeds must be at least 1, not {seeds}")
    if relaxed and isinstance(options.non_symmetric, str | Path):
        options = attrs.evolve(options, non_symmetric=_load(options.non_symmetric, True)[1])
    loaded = [_load(source, relaxed) for source in sources]  # so that a bad one fails at once
    for name, formula in loaded:
        shared = attrs.evolve(  # native would lack them
            without_files(options, formula),
            break_symmetry=bool(options.break_symmetry),
            symmetric_models=bool(options.symmetric_models),
        )
        for seed in range(options.seed, options.seed + seeds):
            native = None
            for configuration, changes in CONFIGURATIONS.items():
                announce(f"{name}: {configuration}, seed {seed}")
                outcome = run(
                    Job(formula, attrs.evolve(shared, seed=seed, **changes), options.time_limit)
                )
                native = native or outcome
                both = {native.status, outcome.status} <= {SAT, UNSAT}
                yield {
                    "problem": name,
                    "configuration": configuration,
                    "seed": seed,
                    "status": "UNKNOWN" if outcome.status == "TIMEOUT" else outcome.status,
                    "seconds": outcome.seconds,
                    "speedup": native.seconds / outcome.seconds if both else None,
                    "peak_memory": outcome.peak_memory,
                    "message": outcome.message,
                    **{k: count for k, count in outcome.statistics.items() if k != "by_size"},
                    **outcome.setup,
                }


def compare(*sources: Source, seeds: int = 1, **options: Any) -> list[Row]:
    """One flat row for each problem, seed and configuration. Each run has its own process."""
    listed = sources[0] if len(sources) == 1 and isinstance(sources[0], list | tuple) else ()
    several = bool(listed) and all(
        isinstance(item, str | Path | Problem | Formula) for item in listed
    )
    return Rows(comparisons(listed if several else sources, Options.of(options), seeds))
