"""Problems as users write them, against CaDiCaL and satsuma."""

import functools

import attrs

from experiments.common import markdown
from experiments.runs import CADICAL, CHECKED, DEFAULTS, MODES, Runs, mean, solved_table
from experiments.written_formulas import COUNTING, USERS, broken_by_hand, cases_of

LIMIT = 5


def users(runs: Runs) -> str:
    solvers = CHECKED | {"satsuma, then CaDiCaL": "satsuma"}
    return markdown(*solved_table(runs, cases_of(USERS, "seq"), solvers, LIMIT))


def counting(runs: Runs) -> str:
    cases = cases_of(COUNTING, "knf")
    solvers = CHECKED | dict(reversed(MODES.items())) | {"CaDiCaL": CADICAL}
    headings, rows = solved_table(runs, cases, solvers, LIMIT)
    rows.append(["CaDiCaL, with lex-leader clauses written by hand"])
    for is_untuned in False, True:
        own, by_hand = [], []
        for case in (case for case in cases if case.is_untuned == is_untuned):
            own.append(runs.solve(case, DEFAULTS, LIMIT))
            make = functools.partial(broken_by_hand, case.name.split()[0])
            known = own[-1].status if own[-1].is_solved else None
            broken = attrs.evolve(case, name=f"{case.name} by hand", make=make, known=known)
            by_hand.append(runs.solve(broken, CADICAL, LIMIT))
        rows[-1] += [sum(run.is_solved for run in by_hand), mean(by_hand) / mean(own)]
    return markdown(headings, rows)
