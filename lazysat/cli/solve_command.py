"""`lazysat solve`."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import (
    Flags,
    Json,
    Plot,
    Problem,
    Quiet,
    Relaxed,
    Scheduler,
    Workers,
    options_of,
    switch,
)
from lazysat.cli.printing import (
    print_comments,
    print_json,
    print_values,
    setup_lines,
    statistics_lines,
)
from lazysat.cli.supervise import Control, Interrupted, supervise
from lazysat.errors import InputError
from lazysat.formats.output import end_pipe, warn_if_stale
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.options import Options
from lazysat.system.cluster import check_cluster_flags

if TYPE_CHECKING:
    from lazysat.tasks.certify import ProofRequest

_ANSWERS = {
    True: ("SAT", "SATISFIABLE", 10),
    False: ("UNSAT", "UNSATISFIABLE", 20),
    None: ("UNKNOWN", "UNKNOWN", 0),
}


@attrs.define
class _Report:
    """Filled in as the work goes, so that an interrupted run prints what it has."""

    answer: bool | None = None
    model: Any = None  # the values, by variable
    seconds: float | None = None
    setup: dict[str, Any] = attrs.Factory(dict)
    comments: list[str] = attrs.Factory(list)
    drawing: list[str] = attrs.Factory(list)
    verified: bool = False


@attrs.frozen
class _Request:
    source: str
    options: Options
    proof: "ProofRequest"
    plot: str | None
    relaxed: bool
    cluster: tuple[int | None, str | None, str | None] | None  # workers, scheduler, folder


def solve(
    problem: Problem,
    proof: Annotated[str | None, Parameter(help="Write the proof of an UNSAT answer here.")] = None,
    *,
    proof_format: Annotated[Literal["drat", "lrat"], Parameter(help="LRAT is text.")] = "drat",
    binary: Annotated[bool, Parameter(help="Write DRAT in binary.")] = True,
    verify: Annotated[bool, switch("Prove an UNSAT answer and check the proof.")] = False,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[str | None, Parameter(help="Keep the workers' cubes in this folder.")] = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Solve a formula. The exit status is 10 for SAT, 20 for UNSAT and 0 for unknown."""
    options, report = options_of(flags), _Report()
    control = Control(options.time_limit, quiet)
    cluster = None if workers is None and scheduler is None else (workers, scheduler, out)
    if cluster:
        check_cluster_flags(workers, scheduler)
    elif out is not None:
        raise InputError("--out keeps cubes, and needs --workers or --scheduler")

    def work() -> None:
        from lazysat.tasks.certify import ProofRequest

        wanted = ProofRequest(proof, proof_format == "lrat", binary, verify)
        _solve(_Request(problem, options, wanted, plot, relaxed, cluster), control, report)

    try:
        with contextlib.suppress(Interrupted):
            supervise(work, control)
    finally:
        if proof is not None:
            end_pipe(proof)
    final = attrs.evolve(report)
    if proof is not None and final.answer is not False:
        warn_if_stale(proof, "proof")
    if plot is not None and not final.answer:
        warn_if_stale(plot, "picture")
    return _print(final, control, json, quiet)


def _check_outputs(request: _Request, family: Any) -> Path | None:
    """Refuse a bad output before any work, and give the proof's working folder."""
    options, plot = request.options, request.plot
    named = [value for value in (options.mapping, options.symmetry, options.non_symmetric) if value]
    inputs = [request.source, *named, *(family.files() if family else [])]
    if plot is not None:
        if family is None:
            raise InputError("--plot needs a spec such as vdw:3,4,17; a DIMACS file has no picture")
        if request.proof.path and Path(plot).resolve() == Path(request.proof.path).resolve():
            raise InputError("the proof and the picture need a file each", plot)
        check_picture_path(plot, inputs)
    return request.proof.prepare(inputs)


def _solve(request: _Request, control: Control, report: _Report) -> None:
    from lazysat import problems
    from lazysat.model.formula import model_list
    from lazysat.problems.family import verified
    from lazysat.solver import Solver

    if request.cluster:
        from lazysat.cubes.conquer import Conquest
        from lazysat.cubes.job import Job
    family = problems.problem(request.source) if problems.is_spec(request.source) else None
    folder = _check_outputs(request, family)
    solver = Solver(with_proof=folder or False, **request.options.keywords(time_limit=None))

    def look(statistics: dict[str, Any], status: str = "solving") -> bool:
        control.statistics, control.status = control.statistics | statistics, status
        report.setup = attrs.asdict(conquest.session.setup) if request.cluster else solver.setup()
        return control.stopping()

    control.start_clock()
    control.announce("reading")
    formula = (
        family.encode() if family else problems.load(request.source, relaxed=request.relaxed)[0]
    )
    report.comments.append(f"{formula.variables} variables, {len(formula)} clauses")
    control.announce("solving")
    if request.cluster:
        conquest = Conquest(Job(formula, solver.options, bool(folder)), look, folder)
        answer = conquest.run(*request.cluster)
        report.seconds, model, session = conquest.seconds, conquest.model, conquest.session
    else:
        solver.append_formula(formula)
        solver.set_callback(look)
        answer = solver.solve()
        look(solver.accum_stats())
        report.seconds, model, session = solver.time(), solver._model, solver._session
    if family and model is not None:
        decoded = verified(family, family.decode(model_list(model)))
        report.drawing = family.draw(decoded)
        if request.plot is not None:
            plot_answer(family, decoded, request.plot)
    if answer is False and folder:
        report.comments += request.proof.fulfil(session, control.announce)
        report.verified = request.proof.verify
    report.model, report.answer = model, answer


def _print(report: _Report, control: Control, json: bool, quiet: bool) -> int:
    status, line, code = _ANSWERS[report.answer]
    seconds = control.elapsed() if report.seconds is None else report.seconds
    model = report.model if report.answer else None
    if json:
        fields = {"mapping": "none"} | report.setup | {"verified": report.verified}
        print_json(
            status=status, model=model, seconds=seconds, statistics=control.statistics, **fields
        )
        return code
    if not quiet:
        setup = setup_lines(report.setup) if report.setup else []
        print_comments(report.comments[:1] + setup + statistics_lines(control.statistics, seconds))
        print_comments(report.comments[1:] + report.drawing)
    print(f"s {line}")
    if model is not None:
        print_values(model)
    return code
