"""Restarts. The weighted search has none."""

from lazysat.engine.cdcl.decide import most_recent_variable
from lazysat.engine.generators.eager import add_e_clauses
from lazysat.engine.heuristics.modes import are_lbds_rising, switch_due, switch_mode
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack, current_level
from lazysat.jit import kernel

_FOCUSED_GAP = 2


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
def restart_due(s: State) -> bool:
    if s.is_weighted:
        return False
    rising = not s.order.focused or are_lbds_rising(s)
    return (rising and s.count.conflicts >= s.schedule.restart) or switch_due(s)


@kernel
def _first_level(s: State) -> int:
    return max(len(s.assumptions), s.turns.first_level)


@kernel
def _reusable_level(s: State) -> int:
    """Decisions that would be made again at once need not be undone.

    On a line, nor need those below all that the conflicts were about: they lie far behind.
    """
    level, links = _first_level(s), s.order.queue.links
    if s.mapping.line:
        level = max(level, s.pace.reached_level - 1)
    if s.order.focused:
        stamp = links[most_recent_variable(s)].stamp
        while level < current_level(s):
            if links[s.trail.literals[s.trail.levels[level]] >> 1].stamp < stamp:
                break
            level += 1
    return level


@kernel
def restart(s: State) -> None:
    if len(s.eager.gathered):
        add_e_clauses(s)
    backtrack(s, _first_level(s) if switch_due(s) else _reusable_level(s))
    if switch_due(s):
        switch_mode(s)
    s.count.restarts += 1
    s.pace.reached_level = len(s.trail.variables)
    s.pace.stable_restarts += 1
    gap = s.options.restart_interval * _luby(s.pace.stable_restarts)
    s.schedule.restart = s.count.conflicts + (_FOCUSED_GAP if s.order.focused else gap)
