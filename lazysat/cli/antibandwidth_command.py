"""`lazysat antibandwidth`."""

import shlex
from typing import Annotated

from cyclopts import Parameter

from lazysat.cli.arguments import Json, Plot, Quiet, Verify
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.tasks.results import AntibandwidthResult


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
    report = series_of(flags, quiet, verify, plot=plot).run(AntibandwidthResult(), graph)
    result = report.result
    if json:
        print_json(**result.fields())
        return 0
    if not quiet:
        print_comments(statistics_lines(result) + report.lines)
    if result.labels and result.nodes:
        print(f"width {result.width}" if result.optimal else f"width at least {result.width}")
        print("labels", *result.labels)
        if any(isinstance(name, str) for name in result.nodes):
            print("nodes", shlex.join(result.nodes))
    if not result.optimal:
        print("s UNKNOWN")
    return 0
