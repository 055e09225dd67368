"""Restarts, and the two modes that the activity search alternates between.

The stable mode branches by VSIDS and restarts after Luby's sequence. The focused mode branches by
VMTF and restarts as soon as the LBDs rise. The weighted search has no restarts.
"""

from lazysat.engine.cdcl.decide import most_recent_variable
from lazysat.engine.eclauses.eager import add_e_clauses
from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import rewind
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import backtrack, current_level
from lazysat.native import kernel

_FAST, _SLOW = 1 / 32, 1 / 8192  # the weights of the two moving averages
_MARGIN = 1.1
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
def note_lbd(s: Search, lbd: int) -> None:
    pace = s.pace
    pace.samples += 1
    pace.fast_lbd += (lbd - pace.fast_lbd) * max(_FAST, 1 / pace.samples)
    pace.slow_lbd += (lbd - pace.slow_lbd) * max(_SLOW, 1 / pace.samples)


@kernel
def _switch_due(s: Search) -> bool:
    """The first turn is counted in conflicts. Later ones get equal work, more each time."""
    if not s.options.mode_interval:
        return s.order.focused
    if not s.pace.turn_work:
        return s.count.conflicts >= s.options.mode_interval
    return s.work >= s.schedule.switch_work


@kernel
def restart_due(s: Search) -> bool:
    if s.is_weighted:
        return False
    rising = not s.order.focused or s.pace.fast_lbd > _MARGIN * s.pace.slow_lbd
    return (rising and s.count.conflicts >= s.schedule.restart) or _switch_due(s)


@kernel
def _switch_mode(s: Search) -> None:
    order, pace = s.order, s.pace
    order.focused = not order.focused
    rewind(order.queue)
    for variable in range(1, len(order.occurs) * (not order.focused)):
        if order.occurs[variable]:
            insert(order, variable)
    pace.turn_work = pace.turn_work or s.work
    pace.switches += 1
    pace.stable_restarts = 0
    s.schedule.switch_work = s.work + pace.turn_work * (pace.switches // 2 + 1) ** 2


@kernel
def _stem_level(s: Search) -> int:
    return max(len(s.assumptions), s.spells.stem_level)


@kernel
def _reusable_level(s: Search) -> int:
    """Decisions that would be made again at once need not be undone."""
    level, links = _stem_level(s), s.order.queue.links
    if s.order.focused:
        stamp = links[most_recent_variable(s)].stamp
        while level < current_level(s):
            if links[s.trail.literals[s.trail.levels[level]] >> 1].stamp < stamp:
                break
            level += 1
    return level


@kernel
def restart(s: Search) -> None:
    if len(s.eager.gathered):
        add_e_clauses(s)
    backtrack(s, _stem_level(s) if _switch_due(s) else _reusable_level(s))
    if _switch_due(s):
        _switch_mode(s)
    s.count.restarts += 1
    s.pace.stable_restarts += 1
    gap = s.options.restart_interval * _luby(s.pace.stable_restarts)
    s.schedule.restart = s.count.conflicts + (_FOCUSED_GAP if s.order.focused else gap)
