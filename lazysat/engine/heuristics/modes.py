"""The two modes that the activity search alternates between.

The stable mode branches by VSIDS and restarts after Luby's sequence. The focused mode branches by
VMTF and restarts as soon as the LBDs rise.
"""

from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import rewind
from lazysat.engine.store.state import State
from lazysat.jit import kernel

_FAST, _SLOW = 1 / 32, 1 / 8192  # the weights of the two moving averages
_MARGIN = 1.1
_PASS = 20  # conflicts for each position of a line
# Under a horizon nearly every call ends in a refutation, which the focused mode finds sooner.
_HORIZON_SHARE = 16  # the stable mode gets this part of its usual turn


@kernel
def note_lbd(s: State, lbd: int) -> None:
    pace = s.pace
    pace.samples += 1
    pace.fast_lbd += (lbd - pace.fast_lbd) * max(_FAST, 1 / pace.samples)
    pace.slow_lbd += (lbd - pace.slow_lbd) * max(_SLOW, 1 / pace.samples)


@kernel
def is_first_pass(s: State) -> bool:
    """The focused mode works along a line from one end. Until then, nothing may send it back."""
    return s.pace.samples < _PASS * s.mapping.line


@kernel
def switch_due(s: State) -> bool:
    """The first turn is counted in this engine's conflicts. Later ones get equal, growing work."""
    if not s.options.mode_interval:
        return s.order.focused
    if not s.pace.turn_work:
        return s.pace.samples >= s.options.mode_interval and not is_first_pass(s)
    return s.work >= s.schedule.switch_work


@kernel
def switch_mode(s: State) -> None:
    order, pace = s.order, s.pace
    order.focused = not order.focused
    rewind(order.queue)
    for variable in range(1, len(order.occurs) * (not order.focused)):
        if order.occurs[variable]:
            insert(order, variable)
    pace.turn_work = pace.turn_work or max(s.work, _HORIZON_SHARE)
    pace.switches += 1
    pace.stable_restarts = 0
    work = pace.turn_work * (pace.switches // 2 + 1) ** 2
    is_short = s.mapping.horizon > 0 and not order.focused
    s.schedule.switch_work = s.work + (work // _HORIZON_SHARE if is_short else work)


@kernel
def are_lbds_rising(s: State) -> bool:
    return s.pace.fast_lbd > _MARGIN * s.pace.slow_lbd
