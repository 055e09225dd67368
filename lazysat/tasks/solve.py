"""Solve one formula, alone or on a cluster, with its picture and its proof."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import attrs

from lazysat import problems
from lazysat.errors import InputError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.model.formula import Formula, as_formula, model_list, size_in_words
from lazysat.model.generator import Event
from lazysat.problems.family import Problem, verified
from lazysat.proof.wanted import check_format, check_proof_path
from lazysat.session.seeing import Trace
from lazysat.session.session import Session
from lazysat.tasks import certify
from lazysat.tasks.applicable import check_options, files_in, warn_if_idle
from lazysat.tasks.request import Findings, Request


class Watcher(Protocol):
    """Whoever waits for the work, and keeps its time limit."""

    status: str
    statistics: dict[str, Any]

    def start_clock(self) -> None: ...
    def stopping(self) -> bool: ...
    def announce(self, status: str) -> None: ...


def solve(request: Request, watcher: Watcher, findings: Findings) -> None:
    family = problems.as_problem(request.source)
    folder = _check_outputs(request, family)
    if request.trace is None or callable(request.trace):
        _solve(request, family, folder, watcher, findings)
        return
    with open(request.trace, "w", encoding="ascii") as file:  # it may be read as it grows

        def write(event: Event) -> None:
            file.write(json.dumps(attrs.asdict(event, recurse=False)) + "\n")

        _solve(attrs.evolve(request, trace=write), family, folder, watcher, findings)


def _solve(
    request: Request,
    family: Problem | None,
    folder: Path | None,
    watcher: Watcher,
    findings: Findings,
) -> None:
    if (
        request.cluster.is_wanted
    ):  # these take time to load, and are compiled before the clock starts
        from lazysat.cubes.conquer import Conquest
        from lazysat.cubes.job import Job
    source = request.source
    options, proof = request.options, request.proof
    check_options(options, "solve", cubes=request.cluster.is_wanted, proof=bool(folder))
    if proof.path is None and not proof.binary:
        warn_if_idle("no_binary", "a proof's file")
    if not folder and proof.format != "drat":
        warn_if_idle("proof_format", "a proof")
    if request.relaxed and isinstance(options.non_symmetric, str | Path):
        extra = read_dimacs(options.non_symmetric, relaxed=True)
        options = attrs.evolve(options, non_symmetric=extra)
    if proof.path is not None:
        check_format(proof.format, options)
    session = Session(options, folder or False, trace=Trace(request.trace))
    session.proofs = () if proof.path is None else (proof.format,)

    def look(session: Session, statistics: dict[str, Any], status: str) -> bool:
        watcher.statistics, watcher.status = watcher.statistics | statistics, status
        findings.setup = attrs.asdict(session.setup)
        return watcher.stopping()

    watcher.start_clock()
    watcher.announce("reading")
    if family is None and isinstance(source, str):
        source = problems.load(source, relaxed=request.relaxed)[0]
    formula = family.encode() if family else as_formula(source)
    findings.comments.append(size_in_words(formula))
    watcher.announce("solving")
    if request.cluster.is_wanted:
        job = Job(formula, session.options, bool(folder))
        conquest: Conquest = Conquest(job, lambda *news: look(conquest.session, *news), folder)
        answer = conquest.run(*attrs.astuple(request.cluster))
        findings.seconds, model, session = conquest.seconds, conquest.model, conquest.session
        findings.setup["answered_by"] = None if answer is None else session.method
    else:
        start = time.perf_counter()
        answer = _solve_alone(session, formula, look)
        model = session.checked_model([]) if answer else None
        findings.seconds = time.perf_counter() - start
    if family and model is not None:
        decoded = verified(family, family.decode(model_list(model)))
        findings.drawing = family.draw(decoded)
        if request.plot is not None:
            plot_answer(family, decoded, request.plot)
    if answer is False and folder:
        findings.comments += certify.fulfil(request.proof, session, watcher.announce)
        findings.verified = request.proof.verify
    findings.model, findings.answer = model, answer


def _solve_alone(
    session: Session, formula: Formula, look: Callable[[Session, dict[str, Any], str], bool]
) -> bool | None:
    def should_stop() -> bool:
        return look(session, session.statistics(), "solving")

    session.inputs.add(formula)
    budget = session.engine.budget_after(session.options.conflict_limit)
    answer = session.solve([], should_stop, budget)
    should_stop()
    return answer


def _check_outputs(request: Request, family: Problem | None) -> Path | None:
    """Refuse a bad output before any work, and give the proof's working folder."""
    plot, inputs = request.plot, files_in(request.options)
    inputs += [request.source] if isinstance(request.source, str | Path) else []
    inputs += family.files() if family else []
    if request.trace is not None and not callable(request.trace):
        check_proof_path(request.trace, [*inputs, *filter(None, [request.proof.path, plot])])
    if plot is not None:
        if family is None:
            raise InputError("--plot needs a spec such as vdw:3,4,17; a DIMACS file has no picture")
        if request.proof.path and Path(plot).resolve() == Path(request.proof.path).resolve():
            raise InputError("the proof and the picture need a file each", plot)
        check_picture_path(plot, inputs)
    return certify.prepare(request.proof, inputs)
