"""`lazysat number`."""

from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Quiet, options_of
from lazysat.cli.printing import print_comments, print_json, statistics_lines
from lazysat.cli.serial import Serial
from lazysat.formats.picture import check_picture_path, plot_answer


def number(
    family: Annotated[str, Parameter(help="vdw:J,K (or more lengths), or schur:C.")],
    /,
    *,
    plot: Plot = None,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Find the least N that cannot be coloured, with a colouring for N - 1."""
    if plot is not None:
        check_picture_path(plot, [])

    def work(series: Any) -> int:
        from lazysat.tasks.optimum import least_unsatisfiable, numbered_family

        return least_unsatisfiable(numbered_family(family), series)

    serial = Serial(options_of(flags), quiet)
    least = serial.run(work)
    problem, colouring = serial.best or (None, [])
    if plot is not None and colouring:
        plot_answer(problem, colouring, plot)
    if json:
        print_json(
            number=least, lower_bound=len(colouring) + 1, colouring=colouring, **serial.tally()
        )
        return 0
    if not quiet:
        print_comments(
            statistics_lines(**serial.tally()) + (problem.draw(colouring) if problem else [])
        )
    print(f"c the number is above {len(colouring)}\ns UNKNOWN" if least is None else least)
    return 0
