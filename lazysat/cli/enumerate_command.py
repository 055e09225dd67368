"""`lazysat enumerate`."""

import sys
from typing import Annotated, Any

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Problem, Quiet, Relaxed, series_of, switch
from lazysat.cli.printing import print_comments, print_json
from lazysat.model.declarations import Symmetry
from lazysat.tasks.enumerate_models import Listing


def enumerate(
    problem: Problem,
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

    def show_model(model: list[int], drawing: list[str]) -> None:
        lines = [f"c {line}" for line in drawing * (not quiet)]
        sys.stdout.write("\n".join([*lines, " ".join(map(str, ["v", *model, 0])), ""]))
        sys.stdout.flush()

    def show_group(group: dict[str, Any]) -> None:
        lines = [f"symmetry {Symmetry(cycles)}" for cycles in group["symmetries"]]
        print_comments([f"classes under a group of order {group['order']}", *lines * (not quiet)])

    listing = Listing(problem, up_to_symmetry, limit, relaxed, keeps_models=json and not count)
    if not json and not count:
        listing.on_model, listing.on_group = show_model, show_group
    result = listing.run(series_of(flags, quiet or (not count and sys.stdout.isatty())))
    if json:
        print_json(**attrs.asdict(result, recurse=False))
    else:
        if count and result.group and not quiet:
            print(f"c classes under a group of order {result.group['order']}", file=sys.stderr)
        if result.group and not result.group["complete"] and not result.complete:
            print("c incomplete: the group may lack symmetries, and then there are fewer classes")
        if not result.complete and not listing.has_ended:
            print("c incomplete: there may be more")
        print(result.count)
    return 10 if result.count else 20 if result.complete else 0
