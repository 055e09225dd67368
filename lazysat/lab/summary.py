"""Stored runs as flat rows, and the paper's table of them."""

import collections
import statistics
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from lazysat.errors import InputError
from lazysat.options import check_keys
from lazysat.storage.database import open_store

Row = dict[str, Any]
ANSWERS = ("SAT", "UNSAT")
_SLOWER, _SLACK = 1.25, 0.1  # wall time over CPU time, and seconds beyond that
_MEANS = ["conflicts", "e_clauses", "generators", "overhead", "active_e", "active_c", "peak_memory"]
_MEANS += ["lemmas", "store_bytes", "cpu_seconds"]
Measure = Literal["seconds", "cpu", "conflicts"]
UNITS = {"seconds": "seconds", "cpu": "CPU seconds", "conflicts": "conflicts"}


def load_runs(folder: str | Path) -> list[Row]:
    """One flat row for each stored run, in the order of the suite's configurations.

    >>> load_runs("tiny")[0]["problem"]  # the folder of `run_experiment`
    'vdw:3,3,9'
    """
    with open_store(folder) as store:
        runs, order = store.runs(), (store.note("suite") or {}).get("configurations", [])
    runs.sort(key=lambda run: [*order, run["configuration"]].index(run["configuration"]))
    return [run.pop("statistics") | run.pop("setup") | run for run in runs]


def is_solved(run: Row) -> bool:
    return run["status"] in ANSWERS


def charged_seconds(run: Row, penalty: int = 1) -> float:
    """An unsolved run costs its time limit; PAR-2 takes that twice."""
    limit = run.get("time_limit") or run["seconds"]
    return float(run["seconds"] if is_solved(run) else penalty * limit)


def measured(runs: Iterable[Row], measure: str) -> list[Row]:
    """The runs with this measure in the place of their seconds. One that lacks it is left out.

    An unsolved run then counts with what it had spent by its limit.
    """
    check_keys([measure], UNITS, "measure")
    if not (runs := list(runs)) or measure == "seconds":
        return runs
    key, least = ("cpu_seconds", 0) if measure == "cpu" else ("conflicts", 1)
    if not (known := [run for run in runs if run.get(key) is not None]):
        raise InputError(f"none of these runs has its {UNITS[measure]} recorded")
    return [run | {"seconds": max(run[key], least), "time_limit": None} for run in known]


def disturbed(runs: Iterable[Row]) -> list[str]:
    """A warning, if runs have waited for the processor."""
    timed = [run for run in runs if run.get("cpu_seconds") is not None]
    late = sum(run["seconds"] > _SLOWER * run["cpu_seconds"] + _SLACK for run in timed)
    note = (
        f"{late} runs took much more wall time than CPU time: the machine was busy, or they "
        "waited. --measure cpu leaves the waiting out."
    )
    return [note] * bool(late)


def is_suspect(run: Row) -> bool:
    """Whether it is an unchecked refutation that a release up to 0.4.0 made with a group."""
    is_old = str(run.get("version")).startswith(("0.1.", "0.2.", "0.3.", "0.4."))
    has_group = run.get("group") and run.get("symmetries")
    return bool(is_old and run["status"] == "UNSAT" and (has_group or run.get("breaking_clauses")))


def suspects(runs: Iterable[Row]) -> list[str]:
    """A warning, if there are any."""
    found = sorted({run["problem"] for run in runs if is_suspect(run)})
    note = (
        f"lazysat 0.4.0 or before refuted {', '.join(found)} with a group, and such an answer "
        "could be wrong. Those runs are marked with !; run them again, with another --out."
    )
    return [note] * bool(found)


def grouped(runs: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    groups = collections.defaultdict(list)
    for run in runs:
        groups[run[key]].append(run)
    return dict(groups)


def known_answers(runs: Iterable[Row]) -> dict[str, str]:
    return {run["problem"]: run["status"] for run in runs if is_solved(run)}


def _summary(runs: list[Row]) -> Row:
    seeds = grouped(runs, "seed").values()
    by_seed = [statistics.fmean(map(charged_seconds, group)) for group in seeds]
    row = {
        "runs": len(runs),
        "timed_out": sum(run["status"] == "TIMEOUT" for run in runs),
        "failed": sum(not is_solved(run) and run["status"] != "TIMEOUT" for run in runs),
        "time": statistics.fmean(map(charged_seconds, runs)),
        "spread": statistics.stdev(by_seed) if len(by_seed) > 1 else None,
        "par2": statistics.fmean(charged_seconds(run, 2) for run in runs),
    }
    for key in _MEANS:
        values = [run[key] for run in runs if run.get(key) is not None]
        row[key] = statistics.fmean(values) if values else None
    return row


def summarise(runs: Iterable[Row]) -> list[Row]:
    """Means for each configuration: over all problems, the SAT ones and the UNSAT ones.

    `spread` is the standard deviation, over the seeds, of the mean time.

    >>> summarise(load_runs("tiny"))[0]["timed_out"]
    0
    """
    runs = list(runs)
    answers, table = known_answers(runs), []
    for part in ("all", *ANSWERS):
        chosen = [run for run in runs if part in ("all", answers.get(run["problem"]))]
        for name, group in grouped(chosen, "configuration").items():
            table.append({"problems": part, "configuration": name, **_summary(group)})
    return table


def median_times(runs: Iterable[Row]) -> dict[str, dict[str, float]]:
    """By configuration and problem: the median over the seeds of the charged time."""
    return {
        name: {
            problem: statistics.median(map(charged_seconds, seeds))
            for problem, seeds in grouped(group, "problem").items()
        }
        for name, group in grouped(runs, "configuration").items()
    }


def disagreements(rows: Iterable[Row]) -> list[str]:
    """A sentence for each wrong model, and for each problem that got both answers."""
    said: dict[str, dict[str, str]] = {}
    found = []
    for row in rows:
        said.setdefault(row["problem"], {}).setdefault(row["status"], row["configuration"])
    for name, by in said.items():
        if "WRONG" in by:
            found.append(f"{name}: {by['WRONG']} gave a model that does not satisfy it")
        if by.keys() >= set(ANSWERS):
            answers = "{SAT} says SAT, {UNSAT} says UNSAT".format_map(by)
            found.append(f"{name}: the answers disagree: {answers}")
    return found
