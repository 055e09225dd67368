"""How many times as fast as a baseline each configuration is, with a 95% interval.

The bootstrap draws problems, and then seeds within each. Its standard error is widened by
Student's t, since with a handful of problems plain percentiles are far too narrow.
"""

import math
from collections.abc import Iterable

import numpy as np

from lazysat.errors import InputError
from lazysat.lab.summary import (
    UNITS,
    Row,
    charged_seconds,
    grouped,
    is_solved,
    known_answers,
    measured,
)
from lazysat.options import check_keys

_DRAWS = 4000
_LEAST_PAIRS = 3
_SHORTEST = 1e-6
_CLEAR = 1.05  # a ratio nearer to 1 tells nothing
_STUDENT = (12.706, 4.303, 3.182, 2.776)  # the 97.5% points, from one degree of freedom


def method(measure: str) -> str:
    return (
        f"A ratio is the baseline's {UNITS[measure]} over the configuration's, as a geometric mean "
        "over problems and seeds, so more is better. Its 95% interval is from a bootstrap. A run "
        "that timed out counts as if it had ended then, which understates the other's lead. A pair "
        "is left out if both timed out, or if one failed. A tie may hide a win and a loss, so the "
        "ratio is given for the satisfiable and the unsatisfiable problems too."
    )


def _student(freedom: int) -> float:
    if freedom <= len(_STUDENT):
        return _STUDENT[freedom - 1]
    return 1.96 + 2.372 / freedom + 2.823 / freedom**2 + 2.556 / freedom**3


def _half_width(problems: list[list[float]]) -> float:
    """Of the interval around the mean of the problems' means."""
    rng, count = np.random.default_rng(0), len(problems)
    chosen, means = rng.integers(count, size=(_DRAWS, count)), np.zeros((_DRAWS, count))
    for number, logs in enumerate(problems):
        places = chosen == number
        means[places] = rng.choice(logs, (places.sum(), len(logs))).mean(axis=1)
    units = count if count > 1 else len(problems[0])
    return _student(units - 1) * math.sqrt(units / (units - 1)) * float(means.mean(axis=1).std())


def _ratio(runs: list[Row], baseline: dict[tuple[str, int], Row]) -> Row:
    logs: dict[str, list[float]] = {}
    timed_out = 0
    for run in sorted(runs, key=lambda run: (run["problem"], run["seed"])):
        pair = [baseline.get((run["problem"], run["seed"]), {"status": ""}), run]
        late = sum(side["status"] in ("TIMEOUT", "UNKNOWN") for side in pair)
        if late < 2 and late + sum(map(is_solved, pair)) == 2:
            over, under = (max(charged_seconds(side), _SHORTEST) for side in pair)
            logs.setdefault(run["problem"], []).append(math.log(over / under))
            timed_out += late
    problems, pairs = list(logs.values()), sum(map(len, logs.values()))
    ratio = math.exp(np.mean([np.mean(own) for own in problems])) if pairs else None
    low = high = None
    verdict = "too few runs to tell"
    if ratio is not None and pairs >= _LEAST_PAIRS:
        factor = math.exp(_half_width(problems))
        low, high = ratio / factor, ratio * factor
        verdict = "faster" if low > 1 else "slower" if high < 1 else "tie"
    interval = {"ratio": ratio, "low": low, "high": high}
    return interval | {"verdict": verdict, "pairs": pairs, "timed_out": timed_out}


def baseline_of(runs: list[Row], name: str | None = None) -> str:
    """The one that is named, else native, else the first."""
    names = list(grouped(runs, "configuration"))
    check_keys([name] if name else [], names, "configuration")
    return name or ("native" if "native" in names else names[0])


def ratios(runs: Iterable[Row], baseline: str | None = None, measure: str = "seconds") -> list[Row]:
    if not (runs := list(runs)):
        return []
    baseline = baseline_of(runs, baseline)
    groups = grouped(measured(runs, measure), "configuration")
    if baseline not in groups:
        raise InputError(f"the baseline {baseline!r} has no {UNITS[measure]} recorded")
    known = {(run["problem"], run["seed"]): run for run in groups[baseline]}
    own = {"ratio": 1.0, "low": 1.0, "high": 1.0, "verdict": "baseline"}
    answers = known_answers(runs)

    def on(answer: str, group: list[Row]) -> float | None:
        chosen = [run for run in group if answers.get(run["problem"]) == answer]
        return _ratio(chosen, known)["ratio"]

    return [
        {"configuration": name, **_ratio(group, known), **(own if name == baseline else {})}
        | {"on_sat": on("SAT", group), "on_unsat": on("UNSAT", group)}
        for name, group in groups.items()
    ]


def contradictions(runs: list[Row], baseline: str | None = None) -> list[str]:
    """A warning for each configuration whose wall time and CPU time tell the opposite."""
    if any(run.get("cpu_seconds") is None for run in runs):
        return []
    pairs = zip(ratios(runs, baseline), ratios(runs, baseline, "cpu"), strict=True)
    both = {a["configuration"]: (a["ratio"], b["ratio"]) for a, b in pairs if a["ratio"]}
    return [
        f"{name} is {wall:.2f} times as fast as the baseline by wall time, but {cpu:.2f} times by "
        "CPU time; see --measure cpu."
        for name, (wall, cpu) in both.items()
        if min(wall, cpu) * _CLEAR < 1 < max(wall, cpu) / _CLEAR
    ]
