"""`lazysat solve`."""

import contextlib
from typing import Annotated, Literal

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
    Verify,
    Workers,
    options_of,
)
from lazysat.cli.printing import (
    print_comments,
    print_json,
    print_values,
    searches_lines,
    setup_lines,
    statistics_lines,
)
from lazysat.cli.supervise import supervise
from lazysat.errors import StoppedError
from lazysat.formats.output import end_pipe
from lazysat.tasks.request import (
    STATUS,
    Cluster,
    Findings,
    ProofRequest,
    Request,
    set_older_outputs_aside,
)
from lazysat.tasks.watch import Watch

_ANSWERS = {True: ("SATISFIABLE", 10), False: ("UNSATISFIABLE", 20), None: ("UNKNOWN", 0)}


def solve(
    problem: Problem,
    proof: Annotated[str | None, Parameter(help="Write the proof of an UNSAT answer here.")] = None,
    *,
    proof_format: Annotated[
        Literal["drat", "lrat", "slrat"],
        Parameter(help="slrat is LRAT with images and glides, and stays short."),
    ] = "drat",
    binary: Annotated[bool, Parameter(help="Write DRAT in binary.")] = True,
    verify: Verify = None,
    plot: Plot = None,
    trace: Annotated[
        str | None,
        Parameter(help="Write each clause that is learned, fired or deleted here, as JSON lines."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[str | None, Parameter(help="Keep the workers' cubes in this folder.")] = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Solve a formula. The exit status is 10 for SAT, 20 for UNSAT and 0 for unknown."""
    request = Request(
        source=problem,
        options=options_of(flags),
        proof=ProofRequest(path=proof, format=proof_format, binary=binary, verify=verify),
        plot=plot,
        relaxed=relaxed,
        cluster=Cluster(workers, scheduler, out),
        trace=trace,
    )
    watch, report = Watch(request.options.time_limit), Findings()

    def work() -> None:
        from lazysat.tasks import solve as task

        task.solve(request, watch, report)

    try:
        with contextlib.suppress(StoppedError):
            supervise(work, watch, quiet)
    finally:
        if proof is not None:
            end_pipe(proof)
    final = attrs.evolve(report)
    set_older_outputs_aside(request, final)
    return _print(final, watch, json, quiet)


def _print(report: Findings, watch: Watch, json: bool, quiet: bool) -> int:
    status, (line, code) = STATUS[report.answer], _ANSWERS[report.answer]
    seconds = watch.elapsed() if report.seconds is None else report.seconds
    model = report.model if report.answer else None
    if json:
        fields = {"mapping": "none", "group": None} | report.setup
        fields |= {"verified": report.verified, "check_seconds": watch.check_seconds}
        print_json(
            status=status, model=model, seconds=seconds, statistics=watch.statistics, **fields
        )
        return code
    if not quiet:
        setup = setup_lines(report.setup) if report.setup else []
        print_comments(report.comments[:1] + setup + statistics_lines(watch.statistics, seconds))
        print_comments(searches_lines(report.setup.get("searches", [])))
        print_comments(report.comments[1:] + report.drawing)
    print(f"s {line}")
    if model is not None:
        print_values(model, report.names)
    return code
