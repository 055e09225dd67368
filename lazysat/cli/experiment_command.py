"""`lazysat experiment`."""

import collections
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.arguments import Address, Json, Quiet, Workers
from lazysat.cli.printing import print_json
from lazysat.cli.supervise import supervise
from lazysat.errors import LazysatError, StoppedError
from lazysat.tasks.monitor import Monitor


def experiment(
    suite: Annotated[str, Parameter(help="A TOML file of problems and configurations.")],
    /,
    *,
    out: Annotated[str, Parameter(help="The folder of the results store.")],
    workers: Workers = None,
    scheduler: Address = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Run a suite and store each run. Run again, it does only what is missing."""
    monitor = Monitor()

    def work() -> Any:
        from lazysat.lab.experiment import run_experiment

        monitor.start_clock()
        return run_experiment(
            suite, out, workers=workers, scheduler=scheduler, progress=monitor.announce
        )

    try:
        counts = collections.Counter(row["status"] for row in supervise(work, monitor, quiet))
    except StoppedError:
        cause = "interrupted; finished runs are stored, and the same command resumes"
        raise LazysatError(cause) from None
    if json:
        print_json(runs=counts.total(), statuses=counts)
    elif not quiet:
        tally = ", ".join(f"{count} {status}" for status, count in counts.items())
        print(f"{counts.total()} runs in {out}: {tally}. 'lazysat report' writes the tables.")
    return 0
