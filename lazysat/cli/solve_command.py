"""`lazysat solve`."""

from typing import Annotated, Literal

from cyclopts import Parameter

from lazysat.cli.arguments import (
    Json,
    Plot,
    ProblemName,
    Quiet,
    Relaxed,
    SchedulerAddress,
    Verify,
    Workers,
)
from lazysat.cli.flags import Flags, options_of, runner
from lazysat.cli.printing import (
    print_comments,
    print_json,
    print_values,
    searches_lines,
    setup_lines,
    statistics_lines,
)
from lazysat.formats.output import end_pipe
from lazysat.tasks.request import Request
from lazysat.tasks.results import Solution
from lazysat.tasks.series import Series

_ANSWERS = {"SAT": ("SATISFIABLE", 10), "UNSAT": ("UNSATISFIABLE", 20), "UNKNOWN": ("UNKNOWN", 0)}


def solve(
    problem: ProblemName,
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
        Parameter(help="Write the clauses' events here, as JSON lines."),
    ] = None,
    trace_only: Annotated[
        str | None,
        Parameter(help="Only these kinds and origins."),
    ] = None,
    workers: Workers = None,
    scheduler: SchedulerAddress = None,
    out: Annotated[str | None, Parameter(help="Keep the workers' cubes in this folder.")] = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Solve a formula. The exit status is 10 for SAT, 20 for UNSAT and 0 for unknown."""
    request = Request(
        options_of(flags),
        verify,
        relaxed,
        plot,
        proof,
        proof_format,
        binary,
        workers,
        scheduler,
        out,
    )
    try:
        report = Series(request, runner(quiet)).run(Solution(), problem, trace, trace_only)
    finally:
        if proof is not None:
            end_pipe(proof)
    result, (line, code) = report.result, _ANSWERS[report.result.status]
    if json:
        print_json(**result.fields() | {"model": report.values})
        return code
    if not quiet:
        setup = setup_lines(result.fields()) if report.lines else []
        print_comments(report.lines[:1] + setup + statistics_lines(result))
        print_comments(searches_lines(result.searches) + report.lines[1:] + report.drawing())
    print(f"s {line}")
    if report.values is not None:
        print_values(report.values, report.source)
    return code
