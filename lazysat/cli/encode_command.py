"""`lazysat encode`."""

import sys

from lazysat.cli.flags import Problem, Relaxed
from lazysat.cli.supervise import Control, supervise


def encode(problem: Problem, /, *, relaxed: Relaxed = False) -> int:
    """Print a problem as plain DIMACS, with counters for constraints and mappings in comments."""
    control = Control(quiet=sys.stdout.isatty(), status="encoding")

    def work() -> int:
        from lazysat.formats.dimacs_writer import dimacs_text
        from lazysat.model.counter import encoded
        from lazysat.problems import load

        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            for text in dimacs_text(encoded(load(problem, relaxed=relaxed)[0])):
                control.announce("writing")
                output.write(text.encode())
        return 0

    return supervise(work, control)
