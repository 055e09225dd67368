"""`lazysat number`."""

from typing import Annotated, Literal

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import (
    Flags,
    Json,
    Plot,
    Quiet,
    Scheduler,
    Verify,
    Workers,
    series_of,
)
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.tasks.request import Cluster
from lazysat.tasks.serial_tasks import run_number


def number(
    family: Annotated[
        str,
        Parameter(
            help="vdw:J,K (or more lengths), schur:C, ramsey:S,T, colouring:FILE or FILE.py:NAME."
        ),
    ],
    /,
    *,
    start: Annotated[int, Parameter(help="For FILE.py:NAME, the first n to try.")] = 1,
    verify: Verify = None,
    proof_format: Annotated[
        Literal["lrat", "slrat"],
        Parameter(help="Of the certificate in --out; slrat is far shorter."),
    ] = "lrat",
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        str | None,
        Parameter(help="Keep the work here, to resume; with --verify, the certificates."),
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Find the least N that cannot be coloured, or a graph's chromatic number, with a colouring."""
    series = series_of(flags, quiet, verify)
    result = run_number(family, Cluster(workers, scheduler, out), series, start, proof_format, plot)
    problem, colouring = series.best or (None, [])
    if json:
        print_json(**attrs.asdict(result))
        return 0
    if not quiet:
        print_comments(statistics_lines(result.statistics, result.seconds))
        print_comments(series.lines + (problem.draw(colouring) if problem else []))
        if result.model is not None:
            print_comments([" ".join(map(str, ["model", *result.model]))])
    upper = result.upper_bound
    bounds = f"above {result.lower_bound - 1}" + (f", and at most {upper}" if upper else "")
    print(f"c the number is {bounds}\ns UNKNOWN" if result.number is None else result.number)
    return 0
