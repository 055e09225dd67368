"""`lazysat report`."""

from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.arguments import Json, Measured, Quiet
from lazysat.cli.printing import print_json, print_table
from lazysat.cli.supervise import supervise
from lazysat.errors import logger
from lazysat.lab.ratios import contradictions, ratios
from lazysat.lab.summary import load_runs, summarise, suspects
from lazysat.lab.tables import ratio_table, summary_table
from lazysat.tasks.monitor import Monitor

Pairs = Annotated[
    list[tuple[str, str]] | None,
    Parameter(
        help="Two configurations to plot against each other; may be repeated.",
        negative=(),
        allow_leading_hyphen=True,
    ),
]


def report(
    folder: Annotated[str, Parameter(help="The folder that 'experiment' wrote to.")],
    /,
    *,
    scatter: Pairs = None,
    baseline: Annotated[
        str | None, Parameter(help="For the ratios; else native, or the first.")
    ] = None,
    measure: Measured = "seconds",
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Write an experiment's tables and plots, as HTML, CSV, Markdown, LaTeX, PDF and PNG."""

    def work() -> Any:
        from lazysat.lab.report import write_report

        return write_report(folder, scatter or (), baseline, measure)

    paths = supervise(work, Monitor(status="drawing"), quiet)
    runs = load_runs(folder)
    summary, against = summarise(runs), ratios(runs, baseline, measure)
    for note in suspects(runs) + contradictions(runs, baseline) * (measure == "seconds"):
        logger.warning(note)
    if json:
        print_json(summary=summary, ratios=against, files=list(map(str, paths)))
    elif not quiet:
        print_table(*summary_table([row for row in summary if row["problems"] == "all"]))
        print()
        print_table(*ratio_table(against, measure))
        print(f"\nWrote {paths[0]}, and {len(paths) - 1} more files beside it.")
    return 0
