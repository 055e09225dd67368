"""`lazysat antibandwidth`."""

import shlex
from typing import Annotated

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Quiet, Verify, series_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.tasks.serial_tasks import run_antibandwidth


def antibandwidth(
    graph: Annotated[str, Parameter(help="Matrix Market, DIMACS .col, .mtx.rnd, or an edge list.")],
    /,
    *,
    verify: Verify = None,
    plot: Plot = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Label a graph's nodes 1..n so that neighbours lie as far apart as they can."""
    series = series_of(flags, quiet, verify)
    result = run_antibandwidth(graph, series, plot)
    problem, labels = series.best or (None, None)
    if json:
        print_json(**attrs.asdict(result))
        return 0
    if not quiet:
        print_comments(statistics_lines(result.statistics, result.seconds) + series.lines)
    if problem and labels:
        print(f"width {result.width}" if result.optimal else f"width at least {result.width}")
        print("labels", *labels)
        if any(isinstance(name, str) for name in problem.graph.names):
            print("nodes", shlex.join(problem.graph.names))
    if not result.optimal:
        print("s UNKNOWN")
    return 0
