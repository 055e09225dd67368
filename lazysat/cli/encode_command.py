"""`lazysat encode`."""

import sys

import attrs

from lazysat.cli.arguments import ProblemName, Relaxed
from lazysat.cli.supervise import supervise
from lazysat.errors import logger
from lazysat.tasks.monitor import Monitor


def encode(problem: ProblemName, /, *, relaxed: Relaxed = False) -> int:
    """Print a problem as plain DIMACS, with counters for constraints and mappings in comments."""
    monitor = Monitor(status="encoding")

    def work() -> int:
        from lazysat.formats.dimacs_writer import dimacs_text
        from lazysat.model.counter import encoded
        from lazysat.problems import load
        from lazysat.problems.family import shown_variables

        formula, family = load(problem, relaxed=relaxed)
        plain, shown = encoded(formula), shown_variables(formula, family)
        if formula.projection is not None or len(shown) < plain.variables:
            plain = attrs.evolve(plain, projection=tuple(shown))  # so that it has as many models
        if plain.objective:
            logger.warning("the objective is a comment that only lazysat reads")
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            for text in dimacs_text(plain):
                monitor.announce("writing")
                output.write(text.encode())
        return 0

    return supervise(work, monitor, sys.stdout.isatty())
