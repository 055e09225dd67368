"""Rules on a grid or a torus, with nothing declared: boxes against one glide."""

import functools

import attrs
import numpy as np

from experiments.common import markdown, mean_ratio
from experiments.grid_problems import JEANDEL_RAO, life, packing, random_tiles, tiling
from experiments.runs import CADICAL, CHECKED, MODES, Case, Runs, cell, mean
from lazysat import Glide, Symmetry

LIMIT, SEEDS = 5, 2


def _tiling(size: int, *kind: int, wrap: bool = False):
    return tiling(random_tiles(*kind) if kind else JEANDEL_RAO, size, wrap)


# Each family has its encoder, the tuned arguments, and the untuned. The first is the side.
FAMILIES = {
    "packing": (
        packing,
        [(10, 7), (14, 7), (30, 7), (60, 7), (12, 14)],
        [(20, 7), (45, 6), (16, 17)],
    ),
    "tiling": (
        _tiling,
        [(60,), (16, 36, 7, 8), (20, 36, 7, 28), (16, 48, 8, 8)],
        [(20, 48, 8, 32), (12, 36, 7, 26)],
    ),
    "torus": (
        functools.partial(_tiling, wrap=True),
        [(12,), (20,), (30,)],
        [(25,), (10, 36, 7, 29)],
    ),
    "Life": (
        life,
        [(20, 0.3, 1), (30, 0.35, 1), (16, 0.55, 1), (40, 0.25, 1)],
        [(24, 0.35, 2), (58, 0.2, 3)],
    ),
}
RIVALS = ["native", "one glide", "eager", "`--watch all`", "CaDiCaL", *CHECKED]


def _declared(make, side: int, kind: str):
    formula = make()
    cells = np.arange(1, formula.variables + 1).reshape(side, side, -1)
    if kind == "shifts":
        cycles = (np.moveaxis(cells, axis, 2).reshape(-1, side).tolist() for axis in (0, 1))
        return attrs.evolve(formula, symmetries=tuple(map(Symmetry, cycles)))
    return attrs.evolve(formula, mapping=Glide(cells[0].size if kind == "rows" else cells.shape[2]))


def _measure(runs: Runs, family: str, arguments: tuple) -> dict:
    def made(solver: dict | str, kind: str = "") -> list:
        own = functools.partial(_declared, make, side, kind) if kind else make
        case = Case(f"{family} {arguments} {kind}", own)
        seeds = 1 if solver in (CADICAL, *CHECKED.values()) else SEEDS
        return [runs.solve(case, solver, LIMIT, seed) for seed in range(seeds)]

    make, side = functools.partial(FAMILIES[family][0], *arguments), arguments[0]
    side += 2 * (family == "Life")
    found = {
        name: made(solver) for name, solver in (MODES | CHECKED | {"CaDiCaL": CADICAL}).items()
    }
    found["one glide"] = min((made(MODES["lazy"], kind) for kind in ("columns", "rows")), key=mean)
    return found | ({"shifts": made(MODES["lazy"], "shifts")} if family == "torus" else {})


def table(runs: Runs) -> str:
    def over_lazy(chosen: list[dict], names: list[str]) -> list[float]:
        return [mean_ratio((mean(o[name]), mean(o["lazy"])) for o in chosen) for name in names]

    parts, rows = {name: [] for name in [*FAMILIES, "untuned", "**all**"]}, []
    for family, (_, tuned, untuned) in FAMILIES.items():
        for arguments in tuned + untuned:
            own = _measure(runs, family, arguments)
            for part in family, "**all**", *["untuned"] * (arguments in untuned):
                parts[part].append(own)
            answers = {run.status for some in own.values() for run in some if run.is_solved}
            name = f"{family} {', '.join(map(str, arguments))}" + " (untuned)" * (
                arguments in untuned
            )
            rows.append([name, "".join(answers), *(cell(own[n]) for n in [*RIVALS, "lazy"])])
    means = [
        [name, *over_lazy(own, RIVALS), *(over_lazy(own, ["shifts"]) if name == "torus" else [""])]
        for name, own in parts.items()
    ]
    first = markdown(["time over lazy's", *RIVALS, "shifts as symmetries"], means)
    return first + "\n\n" + markdown(["", "answer", *RIVALS, "lazy"], rows)
