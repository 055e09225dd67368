"""Formulas with a large group, as plain clauses."""

import functools

from experiments.common import markdown
from experiments.runs import CHECKED, MODES, Case, Runs, solved_table
from experiments.symmetric_files import BEYOND, known, unseen
from lazysat import Formula

LIMIT = 5
SOLVERS = {
    "lazy": MODES["lazy"],
    "lazy, `--watch all`": MODES["`--watch all`"],
    "eager, unfiltered": MODES["eager"] | {"filters": False},
    **CHECKED,
    "satsuma, then CaDiCaL": "satsuma",
}


def table(runs: Runs) -> str:
    tuned = dict(known())
    untuned = dict(unseen({name: c for name, c in tuned.items() if not name.startswith(BEYOND)}))
    cases = [
        Case(name, functools.partial(Formula.of, clauses), name.rpartition("-")[2], name in untuned)
        for name, clauses in (tuned | untuned).items()
    ]
    return markdown(*solved_table(runs, cases, SOLVERS, LIMIT))
