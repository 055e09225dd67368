"""`lazysat bmc`."""

import sys
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Quiet, options_of
from lazysat.cli.printing import print_json
from lazysat.cli.serial import Serial


def bmc(
    circuit: Annotated[str, Parameter(help="An AIGER file, text or binary.")],
    /,
    *,
    depth: Annotated[int, Parameter(help="The last frame to check; the first is 0.")],
    property: Annotated[str, Parameter(help="The property's number or symbol.")] = "0",
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Print a shortest counterexample as an AIGER witness. Exits with 10 if there is one."""
    witness = ["2", f"b{property if property.isdecimal() else 0}", "."]

    def work(series: Any) -> int | None:
        from lazysat.tasks.deepen import check_circuit

        return check_circuit(circuit, depth, property, series, witness)

    serial = Serial(options_of(flags), quiet)
    frame = serial.run(work)
    if json:
        text = "\n".join(witness) + "\n"
        print_json(
            frame=frame, witness=text, depth=serial.best, complete=serial.finished, **serial.tally()
        )
    else:
        print("\n".join(witness))
    safe = (
        "no frame was checked" if serial.best is None else f"no bad state up to depth {serial.best}"
    )
    if not serial.finished:
        print(f"c stopped early: {safe}", file=sys.stderr)
    elif not quiet and not json:
        print(f"c {safe}" if frame is None else f"c a bad state in frame {frame}", file=sys.stderr)
    return 0 if frame is None else 10
