"""`lazysat bmc`."""

import sys
from typing import Annotated

from cyclopts import Parameter

from lazysat.cli.arguments import Json, Quiet, Verify
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import print_json
from lazysat.tasks.results import BmcResult


def bmc(
    circuit: Annotated[str, Parameter(help="An AIGER file, text or binary.")],
    /,
    *,
    depth: Annotated[int, Parameter(help="The last frame to check; the first is 0.")],
    property: Annotated[str, Parameter(help="The property's number or symbol.")] = "0",
    verify: Verify = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Print a shortest counterexample as an AIGER witness. Exits with 10 if there is one."""
    nothing = BmcResult(witness=f"2\nb{property if property.isdecimal() else 0}\n.\n")
    result = series_of(flags, quiet, verify).run(nothing, circuit, depth, property).result
    if json:
        print_json(**result.fields())
    else:
        print(result.witness, end="")
    frame, safe = result.frame, f"no bad state up to depth {result.depth}"
    if not result.complete:
        reached = "no frame was refuted" if result.depth is None else f"{safe}, not verified"
        print(f"c stopped early: {reached}", file=sys.stderr)
    elif not quiet and not json:
        said = safe if frame is None else f"a bad state in frame {frame}"
        print(f"c {said}" + "\nc verified" * result.verified, file=sys.stderr)
    return 0 if frame is None else 10
