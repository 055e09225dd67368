"""`lazysat plan`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from lazysat.cli.arguments import Json, Quiet, switch
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import EXIT_STATUS, print_comments, print_json, statistics_lines
from lazysat.tasks.results import PlanResult


def plan(
    domain: Annotated[Path, Parameter(help="The PDDL domain.")],
    problem: Annotated[Path, Parameter(help="The PDDL problem.")],
    /,
    *,
    optimal: Annotated[
        bool, switch("Find the fewest actions, not parallel steps. Costs do not count.")
    ] = False,
    depth: Annotated[int, Parameter(help="The most steps to try.")] = 1000,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Print a plan. The exit status is 10 if there is one, 20 if none exists, and 0 at a limit."""
    report = series_of(flags, quiet, False).run(PlanResult(), domain, problem, depth, optimal)
    result = report.result
    if json:
        print_json(**result.fields())
    else:
        print("\n".join(report.lines + report.drawing()) or "; stopped")
        if not quiet:
            print_comments(statistics_lines(result), ";")
    return EXIT_STATUS[result.status]
