"""`lazysat antibandwidth`."""

import shlex
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Quiet, options_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.cli.serial import Serial
from lazysat.formats.picture import check_picture_path, plot_answer


def antibandwidth(
    graph: Annotated[str, Parameter(help="Matrix Market, DIMACS .col, .mtx.rnd, or an edge list.")],
    /,
    *,
    plot: Plot = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Label a graph's nodes 1..n so that neighbours lie as far apart as they can."""
    if plot is not None:
        check_picture_path(plot, [graph])

    def work(series: Any) -> int:
        from lazysat.formats.graphs import read_graph
        from lazysat.tasks.optimum import widest_labelling

        return widest_labelling(read_graph(graph), series)

    serial = Serial(options_of(flags), quiet)
    serial.run(work)
    problem, labels = serial.best or (None, None)
    width = problem and problem.width
    if plot is not None and problem:
        plot_answer(problem, labels, plot)
    if json:
        nodes = problem and problem.graph.node_names()
        print_json(
            width=width, labels=labels, nodes=nodes, optimal=serial.finished, **serial.tally()
        )
        return 0
    if not quiet:
        print_comments(statistics_lines(**serial.tally()))
    if problem and labels:
        print(f"width {width}" if serial.finished else f"width at least {width}")
        print("labels", *labels)
        if any(isinstance(name, str) for name in problem.graph.names):
            print("nodes", shlex.join(problem.graph.names))
    if not serial.finished:
        print("s UNKNOWN")
    return 0
