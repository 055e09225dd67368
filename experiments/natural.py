"""Local rules that people study, where learned clauses are long: lazy against the best eager."""

import functools

from experiments.common import markdown, mean_ratio
from experiments.natural_problems import labelling, packing, pinwheel, word
from experiments.runs import CADICAL, CHECKED, MODES, Case, Runs, cell, longest_range, mean

LIMIT, SEEDS = 6, 3
FILTERS = [(20, 3), (40, 4), (60, 6)]  # size and open literals; the first are the paper's
# Each family has its encoder, the tuned arguments, and the untuned.
FAMILIES = {
    "packing colourings": (
        packing,
        [((1, 4), 8, 150), ((1, 6), 7, 150), ((2, 3), 8, 150), ((1, 2), 8, 150)],
        [((3, 4), 7, 200), ((1, 3), 8, 120), ((1, 3), 10, 200)],
    ),
    "labellings": (
        labelling,
        [((1, 4), 15, 100), ((1, 5), 13, 100), ((1, 2, 3), 17, 100), ((1, 2, 3), 18, 100)],
        [((2, 5), 13, 100), ((1, 3, 4), 17, 100)],
    ),
    "words": (
        word,
        [(3, "5/4", 4, 80), (5, "6/5", 2, 60), (2, "9/7", 7, 100), (3, "6/5", 5, 100)],
        [(4, "7/6", 4, 80), (4, "7/5", 1, 118)],
    ),
    "pinwheel schedules": (
        pinwheel,
        [
            ((3, 5, 5, 13, 17, 19, 34, 38), 150),
            ((3, 4, 12, 13, 22, 22, 26, 31, 34), 150),
            ((3, 5, 6, 12, 14, 22, 32, 37, 45), 150),
            ((4, 6, 10, 10, 12, 13, 17, 27, 33, 34), 150),
        ],
        [((3, 3, 10, 15, 17, 32, 32, 33), 150), ((4, 6, 8, 9, 16, 20, 20, 21, 36, 41, 44), 150)],
    ),
}
RIVALS = ["native", "eager", "tuned eager", "`--watch all`", "CaDiCaL"]
RIVALS += CHECKED


def _eager(size: int, open_: int) -> dict:
    return MODES["eager"] | {"filter_size": size, "filter_open": open_}


def _runs(runs: Runs, case: Case, solver: dict | str) -> list:
    """Only lazy and eager get several seeds."""
    is_once = solver in (CADICAL, *CHECKED.values(), MODES["native"], MODES["`--watch all`"])
    return [runs.solve(case, solver, LIMIT, seed) for seed in range(1 if is_once else SEEDS)]


def measure(runs: Runs, family: str) -> tuple[dict[Case, dict], tuple[int, int]]:
    """By formula and solver, the runs. Eager's filters are the best for these very formulas."""
    make, tuned, untuned = FAMILIES[family]
    cases = [
        Case(f"{make.__name__}{own}", functools.partial(make, *own), None, own in untuned)
        for own in tuned + untuned
    ]
    solvers = CHECKED | MODES | {"CaDiCaL": CADICAL}
    solvers |= {pair: _eager(*pair) for pair in FILTERS}
    del solvers["eager"]
    made = {c: {name: _runs(runs, c, solver) for name, solver in solvers.items()} for c in cases}
    best = min(FILTERS, key=lambda pair: mean(run for own in made.values() for run in own[pair]))
    named = {"eager": FILTERS[0], "tuned eager": best}
    return {c: own | {n: own[p] for n, p in named.items()} for c, own in made.items()}, best


def table(runs: Runs) -> str:
    def over_lazy(chosen: list[dict]) -> list[float]:
        return [mean_ratio((mean(o[name]), mean(o["lazy"])) for o in chosen) for name in RIVALS]

    def has_model(own: dict) -> bool:
        return any(run.status == "SAT" for some in own.values() for run in some)

    every, means, rows = {}, [], []
    for family in FAMILIES:
        made, (size, open_) = measure(runs, family)
        every |= made
        means.append([family, *over_lazy([*made.values()]), f"{size}, {open_}"])
        pooled = ([r for own in made.values() for r in own[name]] for name in [*RIVALS, "lazy"])
        rows.append([family, *map(cell, pooled)])
    parts = {
        "untuned": [own for case, own in every.items() if case.is_untuned],
        "satisfiable": [own for own in every.values() if has_model(own)],
        "unsatisfiable": [own for own in every.values() if not has_model(own)],
        "**all**": [*every.values()],
    }
    means += [[f"{name} ({len(own)})", *over_lazy(own), ""] for name, own in parts.items()]
    first = markdown(["time over lazy's", *RIVALS, "the tuned filters"], means)
    return first + "\n\n" + markdown(["", *RIVALS, "lazy"], rows)


def leads_by_range(runs: Runs) -> list[tuple[int, float]]:
    """The paper's eager over lazy, for each formula."""
    return [
        (longest_range(case), mean(own["eager"]) / mean(own["lazy"]))
        for family in FAMILIES
        for case, own in measure(runs, family)[0].items()
    ]
