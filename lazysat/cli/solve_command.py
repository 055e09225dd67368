"""`lazysat solve`."""

import itertools
from typing import Annotated, Literal

from cyclopts import Parameter

from lazysat.cli.arguments import Address, Json, Plot, ProblemName, Quiet, Relaxed, Verify, Workers
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import (
    EXIT_STATUS,
    print_comments,
    print_json,
    print_model,
    print_status,
    searches_lines,
    setup_lines,
    statistics_lines,
)
from lazysat.formats.output import end_pipe
from lazysat.model.assignment import model_pieces
from lazysat.tasks.results import Solution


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
        str | None, Parameter(help="Write the clauses' events here, as JSON lines.")
    ] = None,
    trace_only: Annotated[str | None, Parameter(help="Only these kinds and origins.")] = None,
    workers: Workers = None,
    scheduler: Address = None,
    out: Annotated[str | None, Parameter(help="Keep the workers' cubes in this folder.")] = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Solve a formula. The exit status is 10 for SAT, 20 for UNSAT and 0 for unknown."""
    files = {"plot": plot, "proof": proof, "proof_format": proof_format, "binary": binary}
    cluster = {"workers": workers, "scheduler": scheduler, "out": out}
    series = series_of(flags, quiet, verify, relaxed=relaxed, **files, **cluster)
    try:
        report = series.run(Solution(), problem, trace, trace_only)
    finally:
        if proof is not None:
            end_pipe(proof)
    result, code = report.result, EXIT_STATUS[report.result.status]
    if json:
        print_json(**result.fields() | {"model": report.values})
        return code
    if not quiet:
        setup = setup_lines(result.fields()) if report.lines else []
        print_comments(report.lines[:1] + setup + statistics_lines(result))
        print_comments(searches_lines(result.searches) + report.lines[1:] + report.drawing())
    print_status(result.status)
    if report.values is not None:
        print_model(itertools.chain.from_iterable(model_pieces(report.values)), report.source)
    return code
