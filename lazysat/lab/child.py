"""The process of one run. It reads the job from a folder, and leaves the outcome there."""

import os
import pickle
import re
import resource
import sys
import time
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import import_extra
from lazysat.lab.run import MEMOUT, READY, SAT, TIMEOUT, UNSAT, Outcome, Peer, Trial
from lazysat.model.counter import encoded
from lazysat.options import Options
from lazysat.proof.wanted import Logging
from lazysat.system.deadline import Deadline

_STATUS = {True: SAT, False: UNSAT, None: TIMEOUT}
_SAMPLE_GROWTH = 1.02  # of the time, from one sample to the next


def _ready() -> float:
    os.write(1, READY + b"%f\n" % sum(os.times()[:4]))
    return time.perf_counter()


def _processor_time() -> float:
    return time.process_time() + sum(os.times()[2:4])


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")  # Linux's getrusage counts the parent's memory too
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _run_ours(job: Trial, options: Options) -> Outcome:
    from lazysat.solver import Solver, portfolio_of

    limits = [limit for limit in (job.time_limit, options.time_limit) if limit is not None]
    keywords = options.keywords(time_limit=None, cpu_limit=None, look_after=0)  # as `solve`
    start, spent, timeline = _ready(), _processor_time(), [[0.0, 0, 0.0]]
    deadline = Deadline(min(limits, default=None), options.cpu_limit)  # as the parent counts

    def sample(counts: dict[str, Any]) -> bool:
        if (now := time.perf_counter() - start) > _SAMPLE_GROWTH * timeline[-1][0]:
            timeline.append([now, counts["conflicts"], _processor_time() - spent])
        return deadline.has_passed()

    solver = Solver(job.formula, with_proof=Logging.to_verify(False), **keywords)
    solver.set_callback(sample)
    status = _STATUS[solver.solve()]
    seconds, spent = time.perf_counter() - start, _processor_time() - spent
    statistics = solver.accum_stats() | {"by_size": portfolio_of(solver).search.engine.histogram()}
    if job.is_sampled:
        statistics["timeline"] = [*timeline, [seconds, statistics["conflicts"], spent]]
    setup, model = attrs.asdict(portfolio_of(solver).setup()), solver.get_model()
    return Outcome(status, seconds, 0, statistics, setup, model=model, cpu_seconds=spent)


def _run_peer(job: Trial, name: str) -> Outcome:
    clauses = list(encoded(job.formula))
    if name == "picosat":
        pycosat = import_extra("pycosat", "peers")
        start = _ready()
        result = pycosat.solve(clauses)
        seconds = time.perf_counter() - start
        return Outcome(UNSAT, seconds) if result == "UNSAT" else Outcome(SAT, seconds, model=result)
    solver = import_extra("pysat.solvers", "peers").Solver(name=name.removeprefix("pysat:"))
    start = _ready()
    solver.append_formula(clauses)
    status = _STATUS[solver.solve()]
    outcome = Outcome(status, time.perf_counter() - start, model=solver.get_model())
    try:
        outcome.statistics = solver.accum_stats()
    except NotImplementedError:
        outcome.message = "this solver keeps its counts to itself"
    return outcome


def main(folder: Path) -> None:
    job: Trial = pickle.loads((folder / "job").read_bytes())
    solver = job.solver
    if isinstance(solver, Peer) and solver.command:
        os.chdir(folder)
        _ready()
        os.execv(solver.command[0], [*solver.command, str(folder / "formula.cnf")])
    try:
        outcome = (
            _run_peer(job, solver.name) if isinstance(solver, Peer) else _run_ours(job, solver)
        )
    except MemoryError:
        outcome = Outcome(MEMOUT)
    outcome.peak_memory = _peak_megabytes()
    (folder / "partial").write_bytes(pickle.dumps(outcome))
    (folder / "partial").rename(folder / "outcome")
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
