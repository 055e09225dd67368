"""The paper's two experiments in short, from their suites: the main configurations."""

import statistics

from experiments.common import HERE, markdown
from experiments.runs import Runs, mean, of_spec
from lazysat.lab.suite import read_suite

SEEDS = 2
REPORTED = {  # the paper's mean time over native's, on each family
    "native": (1.0, 1.0),
    "e-clauses": (0.58, 0.45),
    "e-clauses, unfiltered": (2.50, 0.73),
    "static breaking": (0.79, 0.60),
    "lazy, no symmetry": ("", ""),
}


def table(runs: Runs) -> str:
    rows = {name: [name] for name in REPORTED}
    for place, file in enumerate(["paper-vdw.toml", "paper-pythagorean.toml"]):
        suite, made = read_suite(HERE / file), {}
        for name in REPORTED:
            options = suite.configurations[name].changed()
            made[name] = [
                runs.solve(of_spec(spec), options, suite.time_limit, seed)
                for spec in suite.problems.values()
                for seed in range(SEEDS)
            ]
            own, native = (
                statistics.mean(run.seconds for run in made[n]) for n in (name, "native")
            )
            rows[name] += [
                REPORTED[name][place],
                own / native,
                mean(made[name]) / mean(made["native"]),
            ]
    ours = ["ours", "ours, geometric"]
    return markdown(
        ["", "van der Waerden: paper", *ours, "Pythagorean: paper", *ours], rows.values()
    )
