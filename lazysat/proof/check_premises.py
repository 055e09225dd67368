"""Have the checker verify what a search on another formula than the input took for granted."""

import attrs

from lazysat.errors import FaultError
from lazysat.model.counter import Recovered
from lazysat.model.formula import Formula
from lazysat.model.lex_leader import Breaking


def check_premises(
    searched: Formula, given: Formula, recovered: list[Recovered], broken: Breaking | None
) -> None:
    """Raises unless a refutation of the searched formula is one of the given formula."""
    from lazysat.checker.premises import fault_in_premises  # compiled only where it is used

    lines = ["slrat 2", *(part.line() for part in recovered), *(broken.header() if broken else ())]
    if broken:  # its helpers follow the variables that there were when it was made
        lines.append(f"v {broken.variables} 0")
        given = attrs.evolve(given, variables=min(given.variables, broken.variables))
    if fault := fault_in_premises(searched, given, "\n".join([*lines, ""]).encode()):
        raise FaultError(f"a search rests on what does not hold: {fault}")
