"""`lazysat enumerate`."""

import sys
from typing import Annotated

from cyclopts import Parameter

from lazysat.cli.arguments import Json, ProblemName, Quiet, Relaxed, switch
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import print_comments, print_json
from lazysat.model.declarations import Symmetry
from lazysat.tasks.results import EnumerationResult, Report


def enumerate(
    problem: ProblemName,
    /,
    *,
    up_to_symmetry: Annotated[
        bool, switch("Give one model of each class under the group.")
    ] = False,
    limit: Annotated[int | None, Parameter(help="Stop after so many.")] = None,
    count: Annotated[bool, switch("Print only how many there are.")] = False,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """List all models. The exit status is 10, 20 if there is none, or 0 if stopped before one."""
    models: list[list[int]] = []

    def show(report: Report[EnumerationResult]) -> None:
        found, group = report.result.models, report.result.group
        if found and json:
            models.extend(found)
        elif found:
            print_comments([] if quiet else report.drawing())
            print(" ".join(map(str, ["v", *found[0], "0\n"])), end="", flush=True)
        elif group and not (json or report.result.count or report.result.complete):
            lines = [f"symmetry {Symmetry(cycles)}" for cycles in group["symmetries"]]
            heading = f"classes under a group of order {group['order']}"
            print_comments([heading] if quiet else [heading, *lines])

    series = series_of(flags, quiet or (not count and sys.stdout.isatty()), False, relaxed=relaxed)
    arguments = EnumerationResult(), problem, up_to_symmetry, limit
    result = (series.run(*arguments) if count else series.run(*arguments, listen=show)).result
    if json:
        print_json(**result.fields() | {"models": None if count else models[: result.count]})
    else:
        if count and result.group and not quiet:
            print(f"c classes under a group of order {result.group['order']}", file=sys.stderr)
        if result.group and not result.group["complete"] and not result.complete:
            print("c incomplete: the group may lack symmetries, and then there are fewer classes")
        if not result.complete and (result.models or not result.count):  # else it has ended
            print("c incomplete: there may be more")
        print(result.count)
    return 10 if result.count else 20 if result.complete else 0
