"""`lazysat compare`."""

import contextlib
import itertools
import statistics
import sys
import textwrap
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.arguments import PROBLEM, Json, Measured, Quiet, Relaxed
from lazysat.cli.flags import Flags, options_of
from lazysat.cli.printing import print_json, print_table, setup_lines
from lazysat.cli.supervise import supervise
from lazysat.errors import InputError, StoppedError, logger
from lazysat.formats.picture import save
from lazysat.lab.ratios import contradictions, method, ratios
from lazysat.lab.summary import UNITS, Row, disagreements, disturbed, grouped
from lazysat.lab.tables import ratio_table
from lazysat.options import Options
from lazysat.tasks.applicable import check_options
from lazysat.tasks.monitor import Monitor
from lazysat.tasks.request import Request

_COUNTS: dict[str, Any] = {  # by heading: the key of a row, its format and its unit
    "conflicts": ("conflicts",),
    "e-clauses": ("e_clauses",),
    "generators": ("generators",),
    "e-propagations": ("e_propagations",),
    "peak MB": ("peak_memory",),
    "store MB": ("store_bytes", ".2f", 2**20),
    "lemmas": ("lemmas",),
}
_HEADINGS = ["mode", "answer", "seconds", "CPU", "vs native", *_COUNTS]
_ADMISSION = (
    "In lazy's first run {admitted_share:.0%} of the learned clauses became generators; "
    "{no_range:,} had no range, {too_long:,} were too long, {not_admitted:,} not admitted."
)


def compare(
    *problems: Annotated[str, PROBLEM],
    seeds: Annotated[int, Parameter(help="Run each with so many seeds, and show medians.")] = 1,
    plot: Annotated[str | None, Parameter(help="Draw why a mode wins into this file.")] = None,
    measure: Measured = "seconds",
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Run native, eager and lazy side by side. Limits are for each run."""
    if not problems:
        raise InputError("compare needs a problem, such as vdw:4,5,55")
    options, monitor = options_of(flags), Monitor()
    check_options(options, "compare")
    Request(options, plot=plot).check_plot(*problems)
    details = None if plot is None else list[Row]()
    rows: list[Row] = []
    faults: list[str] = []

    def work() -> None:
        from lazysat import solver  # noqa: F401 - compiled here, once, and not in the first run
        from lazysat.lab.compare import comparisons

        monitor.start_clock()
        for row in comparisons(
            problems, options, seeds, measure, details, relaxed=relaxed, announce=monitor.announce
        ):
            if not monitor.stopping():
                rows.append(row)
                faults[:] = disagreements(rows)

    with contextlib.suppress(StoppedError):
        supervise(work, monitor, quiet, timeout=0)
    if details and plot is not None:
        from lazysat.lab.plots import by_size

        save(by_size(list(details), measure), plot)
    against = ratios(rows, None, measure)
    for note in disturbed(rows) + contradictions(rows) if measure == "seconds" else ():
        logger.warning(note)
    if json:
        print_json(rows=rows, ratios=against)
    else:
        for name, group in itertools.groupby(list(rows), lambda row: row["problem"]):
            _print_table(name, list(group), options, seeds, measure)
        if len({(row["problem"], row["seed"]) for row in rows}) > 1:
            print_table(*ratio_table(against, measure))
            print(textwrap.fill(method(measure), 100))
        elif rows:
            print("One run of each is too few to tell a win from a tie; --seeds 3 gives intervals.")
        if monitor.stopping():
            print("interrupted: the remaining runs are UNKNOWN")
    crashes = (row for row in rows if row["status"] == "CRASH")
    faults += map("{problem}: {configuration} crashed: {message}".format_map, crashes)
    for fault in faults:
        print(f"lazysat: error: {fault}", file=sys.stderr)
    return int(bool(faults))


def _cells(rows: list[Row], ratio: float | None) -> list[str]:
    def median(key: str, form: str = ",.0f", unit: int = 1) -> str:
        values = [row[key] / unit for row in rows if row.get(key) is not None]
        return format(statistics.median(values), form) if len(values) == len(rows) else "-"

    times = [row["seconds"] for row in rows]
    spread = f" ({min(times):.2f}-{max(times):.2f})" if len(rows) > 1 else ""
    answers = "/".join(sorted({row["status"] for row in rows}))
    seconds = median("seconds", ".2f") + spread, median("cpu_seconds", ".2f")
    lead = f"{ratio:.2f}x" if ratio and all(row["speedup"] for row in rows) else "-"
    counts = itertools.starmap(median, _COUNTS.values())
    return [rows[0]["configuration"], answers, *seconds, lead, *counts]


def _print_table(name: str, rows: list[Row], options: Options, seeds: int, measure: str) -> None:
    shared = [line for row in rows[::-1] if "search" in row for line in [setup_lines(row)]][:1]
    changed = {k: v for k, v in options.changed().items() if k not in ("search", "mapping", "seed")}
    settings = [f"{key.replace('_', '-')} {value}" for key, value in changed.items()]
    which = "seed" if seeds == 1 else f"medians of {seeds} seeds from"
    settings.append(f"{which} {options.seed}")
    print(name)
    groups = grouped(rows, "configuration")
    watched, lazy = (
        [(row.get("conflicts"), row.get("propagations")) for row in groups.get(key, [])]
        for key in ("lazy --watch all", "lazy")
    )
    if is_moot := watched == lazy and {row.get("mapping") for row in rows} <= {"none", None}:
        groups.pop("lazy --watch all", None)
    against = {row["configuration"]: row["ratio"] for row in ratios(rows, None, measure)}
    print_table(_HEADINGS, [_cells(group, against.get(key)) for key, group in groups.items()])
    if is_moot and lazy:
        print("Nothing glides or scales here, and lazy with --watch all makes the same run.")
    print("All rows share:", "; ".join([*itertools.chain(*shared), *settings]))
    for row in groups.get("lazy", [])[:1]:
        if row.get("admitted_share") or row.get("not_admitted"):
            print(_ADMISSION.format_map(row))
    if any(row.get("lemmas") for row in rows):
        print("Lemmas come from windows, which eager has too; --window-after 0 leaves them out.")
    over = f"native's {UNITS[measure]} over the row's" + ", as a geometric mean" * (seeds > 1)
    print(f"'vs native' is {over}, so more is better. Native takes no images.\n")
