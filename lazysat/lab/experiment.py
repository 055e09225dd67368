"""Run a suite on Dask, and store each run as it ends. Run again, it does what is missing."""

import queue
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.analysis.files import without_files
from lazysat.errors import InputError, LazysatError, Progress, logger
from lazysat.lab.run import Trial, run
from lazysat.lab.suite import Suite, read_suite
from lazysat.lab.summary import Row, disagreements, disturbed, load_runs
from lazysat.model.formula import Formula
from lazysat.options import FIELDS, Options
from lazysat.storage import released
from lazysat.storage.database import Store, open_store
from lazysat.storage.provenance import (
    check_version,
    described,
    formula_hash,
    source_version,
    without_names,
)
from lazysat.system.cluster import check_cluster_flags, dask_client
from lazysat.system.folders import owning

_TRIES = 5  # for a run whose worker keeps being lost
_TICK = 0.2
_LIMITS = ("time_limit", "memory_limit")


def _was_set(stored: Row, key: str, defaults: Row | None) -> bool:
    """Whether the suite chose this option for a stored run, where it now leaves the default."""
    fields = released.as_stored({field.name: field for field in FIELDS})
    if key not in stored["options"] or key not in fields:
        return False
    if defaults is None:  # a version that left no word of its defaults
        was_default = stored["options"][key] == released.FIRST_DEFAULTS.get(key)
        return fields[key].metadata["group"] != "Tuning" and not was_default
    return bool(stored["options"][key] != defaults.get(key))


def _changes(stored: Row, now: Row, defaults: Row | None) -> Iterator[str]:
    """What the suite has changed in a configuration. Our own changes of a default are none."""
    before, after = (row["options"] | {k: row[k] for k in _LIMITS} for row in (stored, now))
    usual = described(Options())
    if "symmetric_models" not in before and after.get("break_symmetry") is None:
        before["break_symmetry"] = before.get("break_symmetry") or None  # false was the default
    for key in sorted(before | after):
        old, new = before.get(key), after.get(key)
        is_ours = key not in _LIMITS and "mode" in before.keys() & after
        is_default = is_ours and new == usual.get(key)
        differs = without_names(old) != without_names(new)
        if differs and (not is_default or _was_set(stored, key, defaults)):
            yield f"{key} = {old!r} for {stored['configuration']!r}, now {new!r}"


def _refuse_to_mix(
    store: Store, planned: dict[str, Row], hashes: dict[str, list[str]], out: Path
) -> None:
    defaults = {released.FIRST_VERSION: released.FIRST_DEFAULTS} | (store.note("defaults") or {})
    defaults[source_version()] = described(Options())
    for stored in store.runs():
        changes = []
        if stored["formula_hash"] not in hashes.get(stored["problem"], [stored["formula_hash"]]):
            changes.append(f"another formula for {stored['problem']}")
        if now := planned.get(stored["configuration"]):
            changes += _changes(stored, now, defaults.get(stored["version"]))
        if changes:
            raise InputError(f"the stored runs were made with {changes[0]}; use another --out", out)


def _note_version(store: Store) -> None:
    """Before this version adds runs."""
    known = store.note("defaults") or {}
    store.set_note("defaults", known | {source_version(): described(Options())})
    if others := sorted({run["version"] for run in store.runs()} - {source_version()}):
        note = "the stored runs are from lazysat %s, and this is %s; the report tells them apart"
        logger.warning(note, ", ".join(others), source_version())


def _jobs(suite: Suite, missing: list[Row]) -> Iterator[tuple[Row, Trial]]:
    """Formulas are loaded one at a time, and travel with their jobs."""
    loaded, formula = None, Formula.of([])
    for row in missing:
        if row["problem"] != loaded:
            loaded, formula = row["problem"], problems.load(suite.problems[row["problem"]])[0]
        solver = suite.configurations[row["configuration"]]
        if isinstance(solver, Options):
            solver = attrs.evolve(without_files(solver, formula), seed=row["seed"])
        yield row, Trial(formula, solver, suite.time_limit, suite.memory_limit)


def _run_all(
    client: Any, jobs: Iterator[tuple[Row, Trial]], tick: Callable[[], object]
) -> Iterator[Row]:
    running: dict[Any, tuple[Row, Trial, int]] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def submit(row: Row, job: Trial, tries: int) -> None:
        future = client.submit(run, job, pure=False)
        running[future] = (row, job, tries)
        future.add_done_callback(finished.put)

    while True:
        while len(running) <= 2 * sum(client.nthreads().values()) and (item := next(jobs, None)):
            submit(*item, 1)
        if not running:
            return
        tick()
        try:
            future = finished.get(timeout=_TICK)
        except queue.Empty:
            continue
        row, job, tries = running.pop(future)
        try:
            outcome = future.result()
        except Exception as error:  # Dask itself runs a lost worker's tasks again, a few times
            if tries == _TRIES or client.status != "running":
                raise LazysatError(f"the cluster failed on {row['problem']}: {error!r}") from error
            submit(row, job, tries + 1)
            continue
        check_version(outcome.machine, outcome.version)
        yield row | attrs.asdict(outcome, filter=lambda field, _: field.name != "model")


def run_experiment(
    suite: str | Path,
    out: str | Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda _: None,
) -> list[Row]:
    """Do the runs that `out` lacks, and give all that it holds. Answers that disagree raise.

    >>> with open("tiny.toml", "w") as file:
    ...     print("version = 1", 'problems = ["vdw:3,3,9"]', sep="\\n", file=file)
    ...     print("[configurations.lazy]", file=file)
    >>> [run["status"] for run in run_experiment("tiny.toml", "tiny")]
    ['UNSAT']
    """
    check_cluster_flags(workers, scheduler)
    plan, hashes = read_suite(suite), {}
    for name, source in plan.problems.items():  # so that a bad one fails before any run
        progress(f"reading {name}")
        formula = problems.load(source)[0]
        forms = dict.fromkeys([formula, released.by_repetition(formula)])
        hashes[name] = list(map(formula_hash, forms))
    limits = {"time_limit": plan.time_limit, "memory_limit": plan.memory_limit}
    planned = {}
    for name, solver in plan.configurations.items():
        if isinstance(solver, Options):
            without_files(solver, formula)
        planned[name] = {"configuration": name, "options": described(solver), **limits}
    with owning(out), open_store(out, create=True) as store:
        _refuse_to_mix(store, planned, hashes, Path(out))
        store.set_note("suite", {"title": plan.title, "configurations": list(planned)})
        done = {(row["problem"], row["configuration"], row["seed"]) for row in store.runs()}
        missing = [
            {"problem": name, "seed": seed, "formula_hash": hashes[name][0], **row}
            for name in plan.problems
            for seed in plan.seeds
            for row in planned.values()
            if (name, row["configuration"], seed) not in done
        ]
        total = len(plan.problems) * len(plan.seeds) * len(planned)
        stored = total - len(missing)

        def tick() -> None:
            progress(f"{stored} of {total} runs")

        if missing:
            _note_version(store)
            with dask_client(workers, scheduler) as client:
                for row in _run_all(client, _jobs(plan, missing), tick):
                    store.add_run(row)
                    stored += 1
                    if row["status"] == "CRASH":
                        logger.warning("%(configuration)s crashed on %(problem)s: %(message)s", row)
    rows = load_runs(out)
    for note in disturbed(rows):
        logger.warning(note)
    if faults := disagreements(rows):
        raise LazysatError("; ".join(faults))
    return rows
