"""Run a suite on Dask, and store each run as it ends. Run again, it does what is missing."""

import logging
import queue
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError, LazysatError
from lazysat.formula import Formula
from lazysat.lab.cluster import check_cluster_flags, dask_client, worker_threads
from lazysat.lab.compare import without_files
from lazysat.lab.provenance import described, formula_hash, source_version
from lazysat.lab.run import Job, run
from lazysat.lab.store import Store, open_store
from lazysat.lab.suite import Suite, read_suite
from lazysat.lab.summary import Row, disagreements, load_runs
from lazysat.options import Options

log = logging.getLogger("lazysat")
_TRIES = 5  # for a run whose worker keeps being lost
_TICK = 0.2


def _refuse_to_mix(
    store: Store, planned: dict[str, Row], hashes: dict[str, str], out: Path
) -> None:
    for stored in store.runs():
        name, now = stored["configuration"], planned.get(stored["configuration"])
        changes = (
            []
            if stored["version"] == source_version()
            else [f"lazysat {stored['version']}, and this is {source_version()}"]
        )
        if stored["formula_hash"] != hashes.get(stored["problem"], stored["formula_hash"]):
            changes.append(f"another formula for {stored['problem']}")
        if now is not None:
            before = stored["options"] | {
                key: stored[key] for key in ("time_limit", "memory_limit")
            }
            after = now["options"] | {key: now[key] for key in ("time_limit", "memory_limit")}
            changed = sorted(key for key in before | after if before.get(key) != after.get(key))
            changes += [
                f"{key} = {before.get(key)!r} for {name!r}, now {after.get(key)!r}"
                for key in changed
            ]
        if changes:
            raise InputError(f"the stored runs were made with {changes[0]}; use another --out", out)


def _jobs(suite: Suite, missing: list[Row]) -> Iterator[tuple[Row, Job]]:
    """Formulas are loaded one at a time, and travel with their jobs."""
    loaded, formula = None, Formula.of([])
    for row in missing:
        if row["problem"] != loaded:
            loaded, formula = row["problem"], problems.load(suite.problems[row["problem"]])[0]
        solver = suite.configurations[row["configuration"]]
        if isinstance(solver, Options):
            solver = attrs.evolve(without_files(solver, formula), seed=row["seed"])
        yield row, Job(formula, solver, suite.time_limit, suite.memory_limit)


def _run_all(
    client: Any, jobs: Iterator[tuple[Row, Job]], tick: Callable[[], object]
) -> Iterator[Row]:
    running: dict[Any, tuple[Row, Job, int]] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def submit(row: Row, job: Job, tries: int) -> None:
        future = client.submit(run, job, pure=False)
        running[future] = (row, job, tries)
        future.add_done_callback(finished.put)

    while True:
        while len(running) <= 2 * worker_threads(client) and (item := next(jobs, None)):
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
        if outcome.version != source_version():
            raise LazysatError(
                f"{outcome.machine} has lazysat {outcome.version}, not {source_version()}"
            )
        yield row | attrs.asdict(outcome, filter=lambda field, _: field.name != "model")


def run_experiment(
    suite: str | Path,
    out: str | Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], object] = lambda _: None,
) -> list[Row]:
    """Do the runs that `out` lacks, and give all that it holds. Answers that disagree raise."""
    check_cluster_flags(workers, scheduler)
    plan, hashes = read_suite(suite), {}
    for name, source in plan.problems.items():  # so that a bad one fails before any run
        progress(f"reading {name}")
        hashes[name] = formula_hash(formula := problems.load(source)[0])
    limits = {"time_limit": plan.time_limit, "memory_limit": plan.memory_limit}
    planned = {}
    for name, solver in plan.configurations.items():
        if isinstance(solver, Options):
            without_files(solver, formula)
        planned[name] = {"configuration": name, "options": described(solver), **limits}
    with open_store(out, create=True) as store:
        _refuse_to_mix(store, planned, hashes, Path(out))
        store.set_note("suite", {"title": plan.title, "configurations": list(planned)})
        done = {(row["problem"], row["configuration"], row["seed"]) for row in store.runs()}
        missing = [
            {"problem": name, "seed": seed, "formula_hash": hashes[name], **row}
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
            with dask_client(workers, scheduler) as client:
                for row in _run_all(client, _jobs(plan, missing), tick):
                    store.add_run(row)
                    stored += 1
                    if row["status"] == "CRASH":
                        log.warning("%(configuration)s crashed on %(problem)s: %(message)s", row)
    rows = load_runs(out)
    if faults := disagreements(rows):
        raise LazysatError("; ".join(faults))
    return rows
