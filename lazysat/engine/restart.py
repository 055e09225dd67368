"""Restarts, after Luby's sequence. The weighted search has none."""

from lazysat.engine.eager import add_e_clauses
from lazysat.engine.state import Search
from lazysat.engine.trail import backtrack
from lazysat.native import kernel


@kernel
def _luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ..., counting from 1."""
    while True:
        block = 1
        while block < number:
            block = 2 * block + 1
        if block == number:
            return block + 1 >> 1
        number -= block >> 1


@kernel
def restart_due(s: Search) -> bool:
    return not s.is_weighted and s.count.conflicts >= s.schedule.restart


@kernel
def restart(s: Search) -> None:
    if len(s.eager.gathered):
        add_e_clauses(s)
    backtrack(s, 0)
    s.count.restarts += 1
    s.schedule.restart = s.count.conflicts + s.options.restart_interval * _luby(s.count.restarts)
