"""A local rule along a long line: time and memory as the line grows."""

import functools
import statistics

from experiments import modes, natural
from experiments.common import HERE, markdown
from experiments.line_problems import random_rule, roster, tiling
from experiments.runs import CADICAL, MODES, Case, Runs, mean
from lazysat.formats.picture import new_axes, save

LIMIT, LENGTHS = 10, (100, 400, 1600, 6400, 25_000)
SOLVERS = {
    "native": MODES["native"],
    "eager": MODES["eager"],
    "eager, unfiltered": MODES["eager"] | {"filters": False},
    "`--watch all`": MODES["`--watch all`"],
    "lazy": MODES["lazy"],
    "CaDiCaL": CADICAL,
}
# Each is satisfiable, and takes CaDiCaL 500 conflicts or more at 60 positions. Tuned, and untuned.
FAMILIES = {
    "random rules": (random_rule, [(14, 11), (14, 27), (20, 7), (20, 23)], [(14, 72), (20, 33)]),
    "rosters": (roster, [(6, 0), (9, 0)], [(8, 2)]),
    "tilings": (tiling, [("Y", 5), ("Y", 6)], [("N", 6)]),
}
_LONGEST = {"tilings": 6400}  # there they have up to nine million clauses


def _measure(runs: Runs, family: str, n: int) -> tuple[dict, dict]:
    """By solver: all runs, and the untuned ones."""
    make, tuned, untuned = FAMILIES[family]
    cases = [Case(f"{family} {a} {n}", functools.partial(make, *a, n)) for a in tuned + untuned]
    made = [[runs.solve(case, solver, LIMIT) for solver in SOLVERS.values()] for case in cases]
    every = dict(zip(SOLVERS, zip(*made, strict=True), strict=True))
    return every, {name: own[len(tuned) :] for name, own in every.items()}


def _lead(made: dict) -> float:
    return mean(made["eager"]) / mean(made["lazy"])


def _plot(leads: dict[str, dict[int, float]], others: dict[str, list]) -> None:
    axes = new_axes(7.2, 4.8)
    for (family, points), marker in zip(leads.items(), "os^", strict=True):
        axes.plot(list(points), list(points.values()), marker=marker, label=f"a line: {family}")
    for (label, points), style in zip(others.items(), ("kx", "mD"), strict=True):
        axes.plot(*zip(*points, strict=True), style, fillstyle="none", markersize=5, label=label)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", yscale="log", ylabel="eager's time over lazy's")
    axes.set_xlabel("the longest range in the input, in positions or frames")
    axes.set_yticks([0.25, 0.5, 1, 2, 4, 8], ["0.25", "0.5", "1", "2", "4", "8"])
    axes.minorticks_off()
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    axes.grid(alpha=0.3)
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=True)
    save(axes, HERE / "lead.png")


def table(runs: Runs) -> str:
    rows, leads, untuned_leads = [], {family: {} for family in FAMILIES}, []
    for family in FAMILIES:
        for n in (n for n in LENGTHS if n <= _LONGEST.get(family, n)):
            every, untuned = _measure(runs, family, n)
            leads[family][n] = _lead(every)
            untuned_leads += [_lead(untuned)] * (n == 6400)
            cells = [
                f"{mean(own):.2f}"
                + (f" ({mean(own, 'store_bytes') / 1e6:.2f})" if name != "CaDiCaL" else "")
                + "*" * (not all(run.is_solved for run in own))
                for name, own in every.items()
            ]
            rows.append([f"{family}, {n:,}", *cells, _lead(every), _lead(untuned)])
    others = {"a family's formula or a circuit": modes, "a formula of a natural family": natural}
    _plot(leads, {label: module.leads_by_range(runs) for label, module in others.items()})
    means = [[own[6400] for own in leads.values()], untuned_leads]
    rows.append(
        ["**all three, 6,400**", *[""] * len(SOLVERS), *map(statistics.geometric_mean, means)]
    )
    return markdown(["", *SOLVERS, "eager over lazy", "untuned"], rows)
