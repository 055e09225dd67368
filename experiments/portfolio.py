"""The defaults against each search alone, and on two threads. Half of the formulas have a model."""

import statistics

from experiments.common import markdown, mean_ratio
from experiments.runs import Case, Run, Runs
from experiments.written_formulas import COUNTING, SATISFIABLE, USERS, cases_of

LIMIT, GRACE = 5, 0.25
ALONE = ["local", "breaking", "whole-constraints", "symmetric-models", "ordinary"]


def cases() -> list[Case]:
    every = [*cases_of(COUNTING, "knf"), *cases_of(USERS, "seq"), *cases_of(SATISFIABLE, "knf")]
    return list({case.name.split()[0]: case for case in reversed(every)}.values())[::-1]


def best_alone(runs: Runs, case: Case, defaults: Run) -> float:
    """A search is stopped once it is slower than the best so far, and skipped if it is no use."""
    best = float(LIMIT)
    skipped = [*defaults.left_out, *["local", "symmetric-models"] * (defaults.status == "UNSAT")]
    for name in (name for name in ALONE if name not in skipped):
        best = min(best, runs.solve(case, {"searches": name}, best).seconds)
    return best


def cost_of_local_search(runs: Runs) -> str:
    """Where it takes part and cannot answer."""
    pairs = []
    for case in cases():
        own = runs.solve(case, {}, LIMIT)
        if own.status == "UNSAT" and "local" not in own.left_out:
            ways = {}, {"local_share": 0.001}
            pairs.append([runs.solve(case, way, LIMIT, seed=1).seconds for way in ways])
    ratio = f"{mean_ratio(pairs):.2f} of the time that they take with next to none"
    return f"With local search, the {len(pairs)} refutations in which it takes part take {ratio}."


def table(runs: Runs) -> str:
    rows, late = [], []
    for part, is_untuned in ("tuned", False), ("untuned", True):
        chosen = [case for case in cases() if case.is_untuned == is_untuned]
        solved, alone, threads = 0, [], []
        for case in chosen:
            own = runs.solve(case, {}, LIMIT)
            solved, best = solved + own.is_solved, best_alone(runs, case, own)
            alone += [(own.seconds, best)] * (min(own.seconds, best) < LIMIT)
            late += [case.name.split()[0]] * (own.seconds > 4 * best + GRACE)
            if own.seconds > 1:
                two = runs.solve(case, {"threads": 2}, LIMIT)
                threads += [(own.seconds, two.seconds)] * (own.is_solved or two.is_solved)
        graced = statistics.geometric_mean(max(a - GRACE, b) / b for a, b in alone)
        on_two = f"{mean_ratio(threads):.2f}, on {len(threads)}"
        rows.append([part, f"{solved} of {len(chosen)}", mean_ratio(alone), graced, on_two])
    headings = ["", "solved", "time over the best search alone", "less a quarter of a second"]
    text = markdown([*headings, "speed on two threads"], rows)
    names = ", ".join(late) or "none"
    slow = f"Over four times the best search and a quarter of a second: {names}."
    return f"{text}\n\n{slow}\n{cost_of_local_search(runs)}"
