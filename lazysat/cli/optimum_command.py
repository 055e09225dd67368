"""`lazysat optimum`."""

from collections.abc import Iterable
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.arguments import PROBLEM, Certificate, Json, Plot, Quiet, Relaxed, Verify, switch
from lazysat.cli.flags import Flags, runner, series_of
from lazysat.cli.printing import (
    EXIT_STATUS,
    print_comments,
    print_json,
    print_model,
    print_status,
    statistics_lines,
)
from lazysat.errors import InputError
from lazysat.system import signals
from lazysat.tasks.optimum_table import rows_of, table
from lazysat.tasks.results import OptimumResult, Report

_HELP = "An OPB or WCNF file, FILE.py:NAME,7 for one size, or FILE.py:NAME,4..13 for a table."


def optimum(
    problem: Annotated[str, PROBLEM, Parameter(help=_HELP)],
    /,
    *,
    verify: Verify = None,
    classes: Annotated[bool, switch("Count the optimal models up to symmetry.")] = False,
    out: Annotated[
        str | None, Parameter(help="Keep the best model here, to resume, and the certificate.")
    ] = None,
    proof_format: Certificate = "lrat",
    plot: Plot = None,
    csv: Annotated[bool, switch("Print a table as CSV.")] = False,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Find the best model. Exits with 30 if that is proved, 20 if there is none, else 10 or 0."""
    files = {"plot": plot, "proof_format": proof_format, "out": out}
    series = series_of(flags, quiet, verify, relaxed=relaxed, **files)
    sizes = rows_of(problem)
    if csv and (json or sizes is None):
        raise InputError("--csv needs a range such as 4..13, and excludes --json")
    if sizes is not None:
        extra = ["verified"] * bool(verify) + ["classes", "group"] * classes
        rows = table(sizes, series.request, classes, runner(quiet))
        form = "json" if json else "csv" if csv else "text"
        return _print_rows(rows, ["n", "best", "optimal", *extra, "seconds"], form)

    def show(report: Report[OptimumResult]) -> None:
        if report.result.status == "SAT" and not json:
            print(f"o {report.result.best}", flush=True)

    report = series.run(OptimumResult(), problem, classes, listen=show)
    result = report.result
    if json:
        print_json(**result.fields())
        return EXIT_STATUS[result.status]
    if not quiet:
        print_comments(statistics_lines(result) + report.lines + report.drawing())
    if result.status == "SAT":
        print(f"c the best so far is {result.best}, which is not proved")
    if result.group is not None:
        count = _classes(result.classes, result.group)
        print(f"c classes: {count}, under a group of order {result.group['order']}")
    print_status(result.status)
    if result.model is not None:
        print_model(result.model, report.source)
    return EXIT_STATUS[result.status]


def _classes(count: int | None, group: dict[str, Any]) -> str:
    return str(count) if group["complete"] or count == 1 else f"at most {count}"


def _cell(row: dict[str, Any], column: str) -> str:
    value = row[column]
    if column == "best" and row["status"] == "UNSAT":
        return "none"
    if column == "classes" and row["group"]:
        return _classes(value, row["group"])
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column == "group" and value:
        return str(value["order"])
    return "" if value is None else format(value, ".2f" if column == "seconds" else "")


def _print_rows(rows: Iterable[dict[str, Any]], columns: list[str], form: str) -> int:
    """As they come. Every cell is a number or a word of ours, so CSV needs no quotes."""

    def show(cells: Iterable[str]) -> None:
        if form == "csv":
            print(",".join(cells), flush=True)
        elif form == "text":
            print(*(f"{cell or '-':>9}" for cell in cells), flush=True)

    done = list[dict[str, Any]]()
    for row in rows:
        if not done:
            show(columns)
        done.append(row)
        show(_cell(row, column) for column in columns)
        if signals.received:
            break
    if form == "json":
        print_json(rows=done)
    statuses = {row["status"] for row in done}
    if signals.received or statuses & {"SAT", "UNKNOWN"}:
        return 10 if statuses & {"SAT", "OPTIMUM"} else 0
    return 30 if "OPTIMUM" in statuses else 20
