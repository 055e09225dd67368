"""`lazysat bmc`."""

import sys
from typing import Annotated

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Quiet, Verify, series_of
from lazysat.cli.printing import print_json
from lazysat.tasks.serial_tasks import run_bmc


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
    series = series_of(flags, quiet, verify)
    result = run_bmc(circuit, depth, property, series)
    if json:
        print_json(**attrs.asdict(result))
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
