"""One timed run in a process of its own. A time-out, a crash or too much memory is a result."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any

import attrs
import psutil

from lazysat.formats.dimacs_writer import write_dimacs
from lazysat.model.assignment import is_model, model_values
from lazysat.model.counter import encoded
from lazysat.model.formula import Formula, join
from lazysat.options import Options
from lazysat.storage.provenance import describe_machine, source_version
from lazysat.system.children import last_words
from lazysat.system.folders import temporary_folder
from lazysat.system.processes import dying_with_parent
from lazysat.system.version import PACKAGE

SAT, UNSAT, TIMEOUT, MEMOUT, CRASH, WRONG = "SAT", "UNSAT", "TIMEOUT", "MEMOUT", "CRASH", "WRONG"
READY = b"lazysat: ready "
_GRACE = 1.0  # seconds that our own solver gets to report its counts after its limit
_POLL = 0.05


@attrs.frozen
class Peer:
    """Another solver: `pysat:NAME`, `picosat`, or a program with its arguments."""

    name: str = ""
    command: tuple[str, ...] = ()
    cpu_limit: float | None = None


@attrs.frozen
class Trial:
    """All that a run needs. It names no file but a peer's program."""

    formula: Formula
    solver: Options | Peer
    time_limit: float | None = None
    memory_limit: float | None = None  # MB
    is_sampled: bool = False  # the statistics gain a `timeline`: seconds, conflicts, CPU


@attrs.define
class Outcome:
    status: str
    seconds: float = 0.0
    peak_memory: float = 0.0  # MB, of the whole process
    statistics: dict[str, Any] = attrs.Factory(dict)
    setup: dict[str, Any] = attrs.Factory(dict)
    message: str = ""
    model: list[int] | None = None
    cpu_seconds: float | None = None  # over the same span as `seconds`, with child processes
    version: str = attrs.Factory(source_version)
    machine: str = attrs.Factory(describe_machine)


def run(job: Trial) -> Outcome:
    with temporary_folder() as folder:
        (folder / "job").write_bytes(pickle.dumps(job))
        is_program = isinstance(job.solver, Peer) and bool(job.solver.command)
        if is_program:
            plain = attrs.evolve(encoded(job.formula), mapping=None, symmetries=())
            write_dimacs(plain, folder / "formula.cnf")
        with open(folder / "errors", "wb") as errors:
            outcome, output, code = _supervise(job, folder, errors)
        if not outcome.status and is_program:
            _read_competition_output(outcome, output, code)
        elif not outcome.status and (folder / "outcome").exists():
            own = pickle.loads((folder / "outcome").read_bytes())
            outcome = attrs.evolve(own, cpu_seconds=own.cpu_seconds or outcome.cpu_seconds)
        if not outcome.status:
            last = last_words(folder / "errors")
            outcome.status, outcome.message = CRASH, f"exit status {code} {last}".strip()
    if job.memory_limit is not None and outcome.peak_memory > job.memory_limit:
        outcome.status = MEMOUT
    elif outcome.status == SAT:
        _verify(job, outcome)
    outcome.model = None
    return outcome


def _supervise(job: Trial, folder: Path, errors: IO[bytes]) -> tuple[Outcome, bytes, int]:
    """The clock starts when the child says that it is ready, so compiling is never timed."""
    command = dying_with_parent([sys.executable, "-P", "-m", "lazysat.lab.child", str(folder)])
    package = str(PACKAGE.parent)
    paths = [os.environ.get("PYTHONPATH", ""), "" if "site-packages" in package else package]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    child = psutil.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors, env=environment
    )
    marks: list[float] = []
    output: list[bytes] = []
    spent: list[float] = []  # of the processor, before the clock started

    def listen() -> None:
        for line in child.stdout:
            if line.startswith(READY):
                marks.append(time.perf_counter())
                spent.append(float(line.removeprefix(READY)))
                break
        output.append(child.stdout.read())
        marks.append(time.perf_counter())

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    outcome, grace = Outcome(""), _GRACE * isinstance(job.solver, Options)
    try:
        while not outcome.status and listener.is_alive():
            listener.join(_POLL)
            if marks and listener.is_alive():
                outcome.peak_memory = max(outcome.peak_memory, _megabytes(child))
                seconds, cpu_limit = time.perf_counter() - marks[0], job.solver.cpu_limit
                used = _processor_time(child, spent[0]) if spent and cpu_limit is not None else 0
                if job.time_limit is not None and seconds > job.time_limit + grace:
                    outcome.status, outcome.seconds = TIMEOUT, job.time_limit
                elif used and cpu_limit is not None and used > cpu_limit + grace:
                    outcome.status, outcome.seconds = TIMEOUT, seconds
                elif job.memory_limit is not None and outcome.peak_memory > job.memory_limit:
                    outcome.status, outcome.seconds = MEMOUT, seconds
        if not outcome.status:
            outcome.seconds = marks[-1] - marks[0]
        if spent:
            outcome.cpu_seconds = _processor_time(child, spent[0])
        if not outcome.status:
            psutil.wait_procs([child], _GRACE)
    finally:
        for process in _family(child):
            with contextlib.suppress(psutil.Error):
                process.kill()
        code = child.wait()
        listener.join(_GRACE)
        if not listener.is_alive():
            child.stdout.close()
    return outcome, b"".join(output), code


def _family(child: psutil.Process) -> list[psutil.Process]:
    try:
        return [child, *child.children(recursive=True)]
    except psutil.Error:
        return []


def _processor_time(child: psutil.Process, before: float) -> float | None:
    try:
        return max(sum(sum(process.cpu_times()[:4]) for process in _family(child)) - before, 0.0)
    except psutil.Error:
        return None


def _megabytes(child: psutil.Process) -> float:
    try:
        return float(sum(process.memory_info().rss for process in _family(child))) / 2**20
    except psutil.Error:
        return 0.0


def _read_competition_output(outcome: Outcome, output: bytes, code: int) -> None:
    lines = [line.split() for line in output.decode(errors="replace").splitlines()]
    answers = {" ".join(words[1:]) for words in lines if words[:1] == ["s"]}
    if answers == {"UNSATISFIABLE"} or (not answers and code == 20):
        outcome.status = UNSAT
    elif answers == {"SATISFIABLE"} or (not answers and code == 10):
        values = [word for words in lines if words[:1] == ["v"] for word in words[1:]]
        model = [int(value) for value in values if value.removeprefix("-").isdecimal()]
        outcome.status, outcome.model = SAT, model if values else None
    elif answers == {"UNKNOWN"}:
        outcome.status, outcome.message = TIMEOUT, "the program gave up"


def _verify(job: Trial, outcome: Outcome) -> None:
    if outcome.model is None:
        outcome.message = "no model was given, so none was verified"
        return
    extra = job.solver.non_symmetric if isinstance(job.solver, Options) else None
    formula = join([job.formula, extra]) if extra is not None else job.formula
    own = (literal for literal in outcome.model if literal <= formula.variables)
    if not is_model(formula, model_values(own, formula.variables)):
        outcome.status, outcome.message = WRONG, "its model does not satisfy the formula"
