"""Solve one formula, alone or on a cluster, with its picture and its proof."""

import json
import logging
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.model.formula import as_formula, join, model_list, size_in_words
from lazysat.model.generator import Event
from lazysat.problems.family import Problem, verified
from lazysat.proof.wanted import check_format, check_proof_path
from lazysat.solver import Solver, portfolio_of
from lazysat.tasks import certify
from lazysat.tasks.applicable import check_options, files_in, warn_if_idle
from lazysat.tasks.request import Findings, Request
from lazysat.tasks.watch import Watch


def solve(request: Request, watch: Watch, findings: Findings) -> None:
    family = problems.as_problem(request.source)
    folder = _check_outputs(request, family)
    if request.trace is None or callable(request.trace):
        _solve(request, family, folder, watch, findings)
        return
    with open(request.trace, "w", encoding="ascii") as file:  # it may be read as it grows

        def write(event: Event) -> None:
            file.write(json.dumps(attrs.asdict(event, recurse=False)) + "\n")

        _solve(attrs.evolve(request, trace=write), family, folder, watch, findings)


def _solve(
    request: Request, family: Problem | None, folder: Path | None, watch: Watch, findings: Findings
) -> None:
    if request.cluster.is_wanted:  # these are compiled before the clock starts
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
    keywords = options.keywords(time_limit=None, look_after=0)  # the watch keeps the time
    form = "slrat" if proof.path is None else proof.format
    solver = Solver(with_proof=folder or False, proof_format=form, trace=request.trace, **keywords)
    portfolio = portfolio_of(solver)

    def look(statistics: dict[str, Any], status: str = "solving") -> bool:
        watch.statistics, watch.status = watch.statistics | statistics, status
        findings.setup = attrs.asdict(setup())
        return watch.stopping()

    watch.start_clock()
    watch.announce("reading")
    if family is None and isinstance(source, str):
        source = problems.load(source, relaxed=request.relaxed)[0]
    formula = family.encode() if family else as_formula(source)
    findings.comments.append(size_in_words(formula))
    if formula.objective:
        logging.getLogger("lazysat").warning("solve ignores the objective; optimum is for that")
    watch.announce("solving")
    if request.cluster.is_wanted:
        conquest = Conquest(Job(formula, options, bool(folder)), look, folder)
        setup = conquest.setup
        answer = conquest.run(*attrs.astuple(request.cluster))
        findings.seconds = conquest.seconds
    else:
        setup = portfolio.setup
        solver.append_formula(formula)
        solver.set_callback(look)
        solver.solve()
        findings.seconds, answer = solver.time(), portfolio.answer
    look(solver.accum_stats() if not request.cluster.is_wanted else {})
    model = answer.model if answer else None
    if family and model is not None:
        decoded = verified(family, family.decode(model_list(model)))
        findings.drawing = family.draw(decoded)
        if request.plot is not None:
            plot_answer(family, decoded, request.plot)
    if answer and model is None and folder:
        whole = join([formula, *portfolio.inputs.extra])
        findings.comments += certify.fulfil(request.proof, answer, whole, watch.announce)
        findings.verified = request.proof.verify
    findings.model, findings.answer = model, model is not None if answer else None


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
