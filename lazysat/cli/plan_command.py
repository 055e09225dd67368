"""`lazysat plan`."""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Quiet, options_of, switch
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.cli.serial import Serial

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

    def work(series: Any) -> tuple[str, list[str], float | None] | None:
        from lazysat.tasks.deepen import find_plan

        return find_plan(domain, problem, depth, series, optimal=optimal)

    serial = Serial(options_of(flags), quiet)
    found = serial.run(work)
    reached = "" if serial.best is None else f": no plan up to depth {serial.best}"
    status, lines, cost = found or ("UNKNOWN", [f"; stopped{reached}"], None)
    if json:
        actions = [line for line in lines if line.startswith("(")] if status == "SAT" else None
        print_json(status=status, plan=actions, cost=cost, depth=serial.best, **serial.tally())
    else:
        print("\n".join(lines))
        if not quiet:
            print_comments(statistics_lines(**serial.tally()), ";")
    return _EXIT[status]
