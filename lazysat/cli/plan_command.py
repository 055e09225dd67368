"""`lazysat plan`."""

from pathlib import Path
from typing import Annotated

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Quiet, series_of, switch
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.tasks.serial_tasks import run_plan

_EXIT = {"SAT": 10, "UNSAT": 20, "UNKNOWN": 0}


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
    series = series_of(flags, quiet)
    result = run_plan(domain, problem, depth, optimal, series)
    if json:
        print_json(**attrs.asdict(result))
    else:
        print("\n".join(series.lines))
        if not quiet:
            print_comments(statistics_lines(result.statistics, result.seconds), ";")
    return _EXIT[result.status]
