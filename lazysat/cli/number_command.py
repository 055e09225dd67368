"""`lazysat number`."""

from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Quiet, options_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.cli.serial import Serial
from lazysat.formats.picture import check_picture_path, plot_answer


def number(
    family: Annotated[
        str, Parameter(help="vdw:J,K (or more lengths), schur:C, ramsey:S,T or colouring:FILE.")
    ],
    /,
    *,
    plot: Plot = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Find the least N that cannot be coloured, or a graph's chromatic number, with a colouring."""
    if plot is not None:
        check_picture_path(plot, [family.partition(":")[2]])

    def work(series: Any) -> int:
        from lazysat.tasks.optimum import find_number

        return find_number(family, series)

    serial = Serial(options_of(flags), quiet)
    least = serial.run(work)
    problem, colouring = serial.best or (None, [])
    if plot is not None and colouring:
        plot_answer(problem, colouring, plot)
    series = serial.control.series
    lower, upper = (series.lower_bound, series.upper_bound) if series else (1, None)
    if json:
        print_json(
            number=least,
            lower_bound=lower,
            upper_bound=upper,
            colouring=colouring,
            **serial.tally(),
        )
        return 0
    if not quiet:
        print_comments(
            statistics_lines(**serial.tally()) + (problem.draw(colouring) if problem else [])
        )
    bounds = f"above {lower - 1}" + (f", and at most {upper}" if upper else "")
    print(f"c the number is {bounds}\ns UNKNOWN" if least is None else least)
    return 0
