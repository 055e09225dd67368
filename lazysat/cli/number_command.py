"""`lazysat number`."""

from typing import Annotated

from cyclopts import Parameter

from lazysat.cli.arguments import Address, Certificate, Json, Plot, Quiet, Verify, Workers
from lazysat.cli.flags import Flags, series_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.tasks.results import NUMBERS, NumberResult

_OUT = "Keep the work here, to resume; with --verify, the certificates."


def number(
    family: Annotated[str, Parameter(help=f"{NUMBERS}.")],
    /,
    *,
    start: Annotated[int, Parameter(help="For FILE.py:NAME, the first n to try.")] = 1,
    verify: Verify = None,
    proof_format: Certificate = "lrat",
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Address = None,
    out: Annotated[str | None, Parameter(help=_OUT)] = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Find the least N that cannot be coloured, or a graph's chromatic number, with a colouring."""
    cluster = {"workers": workers, "scheduler": scheduler, "out": out}
    series = series_of(flags, quiet, verify, plot=plot, proof_format=proof_format, **cluster)
    report = series.run(NumberResult(), family, start)
    result = report.result
    if json:
        print_json(**result.fields())
        return 0
    if not quiet:
        print_comments(statistics_lines(result))
        print_comments(report.lines + report.drawing())
        if result.model is not None:
            print_comments([" ".join(map(str, ["model", *result.model]))])
    upper = result.upper_bound
    bounds = f"above {result.lower_bound - 1}" + (f", and at most {upper}" if upper else "")
    print(f"c the number is {bounds}\ns UNKNOWN" if result.number is None else result.number)
    return 0
