"""Solve one formula, alone or on a cluster, with its picture and its proof."""

import importlib
import json
import logging
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.analysis.files import resolve_files
from lazysat.errors import FaultError, InputError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.output import is_stream
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.model.formula import Formula, as_formula, join, model_list, size_in_words
from lazysat.model.generator import Event
from lazysat.portfolio.answer import Answer
from lazysat.problems.family import Problem, verified
from lazysat.proof.wanted import Logging, check_format, check_proof_path
from lazysat.solver import Solver, portfolio_of
from lazysat.tasks.applicable import after_fault, check_options, files_in, warn_if_idle
from lazysat.tasks.certify import check_refutation, write_proof
from lazysat.tasks.request import Findings, Request
from lazysat.tasks.watch import Watch


def solve(request: Request, watch: Watch, findings: Findings) -> None:
    family = problems.as_problem(request.source)
    _check_outputs(request, family)
    findings.owns_outputs = True
    if request.trace is None or callable(request.trace):
        _solve(request, family, watch, findings)
        return
    with open(request.trace, "w", encoding="ascii") as file:  # it may be read as it grows

        def write(event: Event) -> None:
            file.write(json.dumps(attrs.asdict(event, recurse=False)) + "\n")

        _solve(attrs.evolve(request, trace=write), family, watch, findings)


def _solve(request: Request, family: Problem | None, watch: Watch, findings: Findings) -> None:
    if request.cluster.is_wanted:
        importlib.import_module("lazysat.cubes.conquer")  # it is compiled before the clock starts
    source, options, proof = request.source, request.options, request.proof
    has_proof = bool(proof.path or proof.verify)
    check_options(options, "solve", cubes=request.cluster.is_wanted, proof=has_proof)
    if proof.path is None and not proof.binary:
        warn_if_idle("no_binary", "a proof's file")
    if not has_proof and proof.format != "drat":
        warn_if_idle("proof_format", "a proof")
    if request.relaxed and isinstance(options.non_symmetric, str | Path):
        extra = read_dimacs(options.non_symmetric, relaxed=True)
        options = attrs.evolve(options, non_symmetric=extra)
    if proof.path is not None:
        check_format(proof.format, options)
    options = resolve_files(options)
    watch.start_clock()
    watch.announce("reading")
    if family is None and isinstance(source, str):
        source = problems.load(source, relaxed=request.relaxed)[0]
    formula = family.encode() if family else as_formula(source)
    findings.comments.append(size_in_words(formula))
    findings.names = formula.names
    if formula.objective:
        logging.getLogger("lazysat").warning("solve ignores the objective; optimum is for that")
    try:
        answer = _checked_answer(attrs.evolve(request, options=options), formula, watch, findings)
    except FaultError as error:
        options, limit = after_fault(error, options, proof.verify), options.conflict_limit
        left = limit and max(limit - watch.statistics["conflicts"], 0)
        request = attrs.evolve(request, options=attrs.evolve(options, conflict_limit=left))
        answer = _checked_answer(request, formula, watch, findings)
    model = answer.model if answer else None
    if family and model is not None:
        decoded = verified(family, family.decode(model_list(model)))
        findings.drawing = family.draw(decoded)
        if request.plot is not None:
            plot_answer(family, decoded, request.plot)
    findings.model, findings.answer = model, model is not None if answer else None


def _checked_answer(
    request: Request, formula: Formula, watch: Watch, findings: Findings
) -> Answer | None:
    answer, proof = _answer(request, formula, watch, findings), request.proof
    if answer and answer.model is None:
        whole = join([formula, *filter(lambda f: f is not None, [request.options.non_symmetric])])
        if proof.path is None:
            done = check_refutation(answer, whole, watch, proof.verify)
        else:
            done = write_proof(answer, whole, watch, proof)
        findings.comments += done.lines
        findings.verified = done.verified
    return answer


def _answer(request: Request, formula: Formula, watch: Watch, findings: Findings) -> Answer | None:
    """The counts and the seconds go on from those of an earlier search."""
    options, proof, earlier = request.options, request.proof, watch.statistics
    logs = Logging.to_verify(True if proof.path else proof.verify)
    if proof.path is not None and not is_stream(proof.path):  # its disk has room for the proof
        logs = attrs.evolve(logs, folder=Path(proof.path).resolve().parent)

    def look(statistics: dict[str, Any], status: str = "solving") -> bool:
        counts = {name: earlier[name] + count for name, count in statistics.items()}
        watch.statistics, watch.status = watch.statistics | counts, status
        findings.setup = attrs.asdict(setup())
        return watch.stopping()

    watch.announce("solving")
    if request.cluster.is_wanted:
        from lazysat.cubes.conquer import Conquest
        from lazysat.cubes.job import Job

        conquest = Conquest(Job(formula, options, logs.always or proof.verify), look, logs.folder)
        setup = conquest.setup
        answer, seconds = conquest.run(*attrs.astuple(request.cluster)), conquest.seconds
        look({})
    else:
        keywords = options.keywords(time_limit=None, look_after=0)  # the watch keeps the time
        form = "slrat" if proof.path is None else proof.format
        solver = Solver(with_proof=logs, proof_format=form, trace=request.trace, **keywords)
        setup = portfolio_of(solver).setup
        solver.append_formula(formula)
        solver.set_callback(look)
        solver.solve()
        answer, seconds = portfolio_of(solver).answer, solver.time()
        look(solver.accum_stats())
    findings.seconds = (findings.seconds or 0) + seconds
    return answer


def _check_outputs(request: Request, family: Problem | None) -> None:
    """Refuse a bad output before any work."""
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
    if request.proof.path is not None:
        check_proof_path(request.proof.path, inputs)
