"""`lazysat check`."""

import math
import sys
from typing import Annotated, Any

from cyclopts import Parameter

from lazysat.cli.arguments import Json, ProblemName, Quiet, Relaxed
from lazysat.cli.printing import print_json
from lazysat.cli.supervise import supervise
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import join
from lazysat.tasks.monitor import Monitor


def check(
    problem: ProblemName,
    proof: Annotated[str, Parameter(help="LRAT (text or binary) or SLRAT, plain or compressed.")],
    /,
    *,
    non_symmetric: Annotated[
        str | None, Parameter(help="Clauses numbered after the problem's.")
    ] = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Check an LRAT or SLRAT proof. The exit status is 0 if it is verified, and 1 if not."""
    monitor = Monitor()

    def work() -> Any:
        from lazysat.checker.lrat import check_chunks  # it loads no part of the solver
        from lazysat.problems import load

        monitor.start_clock()
        sources = [problem] if non_symmetric is None else [problem, non_symmetric]
        formula = join([load(source, relaxed=relaxed)[0] for source in sources])
        return check_chunks(formula, byte_chunks(proof, math.inf), monitor.announce)

    verdict = supervise(work, monitor, quiet)
    if json:
        print_json(verified=verdict.verified, steps=verdict.steps, reason=verdict.reason or None)
    elif verdict:
        print("s VERIFIED" if quiet else f"c {verdict.steps} steps\ns VERIFIED")
    if not verdict:
        print(f"lazysat: not verified: {proof}, {verdict.reason}", file=sys.stderr)
    return int(not verdict)
