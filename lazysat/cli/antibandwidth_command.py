"""`lazysat antibandwidth`."""

import shlex
from typing import Annotated

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Quiet, options_of, switch
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.cli.serial import Serial
from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.tasks.applicable import files_in
from lazysat.tasks.serial_tasks import run_antibandwidth


def antibandwidth(
    graph: Annotated[str, Parameter(help="Matrix Market, DIMACS .col, .mtx.rnd, or an edge list.")],
    /,
    *,
    verify: Annotated[bool, switch("Prove that no labels are wider, and check the proof.")] = False,
    plot: Plot = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Label a graph's nodes 1..n so that neighbours lie as far apart as they can."""
    if plot is not None:
        check_picture_path(plot, [graph, *files_in(options_of(flags))])
    series = Serial(options_of(flags), quiet, verifying=verify)
    result = run_antibandwidth(graph, series)
    problem, labels = series.best or (None, None)
    if plot is not None and problem:
        plot_answer(problem, labels, plot)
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
