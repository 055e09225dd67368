"""Rephasing: steer the stable mode towards the longest trail without conflict."""

from lazysat.engine.inprocess.simplify import is_huge
from lazysat.engine.inprocess.walk import walk
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack
from lazysat.jit import kernel

_BEST, _WALK, _FALSE, _TRUE = range(4)
_CYCLE = _WALK | _BEST << 2 | _FALSE << 4 | _WALK << 6 | _BEST << 8 | _TRUE << 10
_CYCLE_LENGTH = 6


@kernel
def rephase_due(s: State) -> bool:
    interval = s.options.rephase_interval
    is_time = interval > 0 and s.count.conflicts >= max(s.schedule.rephase, interval)
    return is_time and not s.order.focused


@kernel
def rephase(s: State) -> None:
    backtrack(s, 0)
    phases, kind = s.phases, _CYCLE >> 2 * (s.count.rephases % _CYCLE_LENGTH) & 3
    for variable in range(len(phases.saved)):
        if kind >= _FALSE:
            phases.saved[variable] = kind == _TRUE
        elif phases.best[variable]:
            phases.saved[variable] = phases.best[variable] > 0
        phases.target[variable] = 0
    can_walk = not is_huge(s) and not len(s.constraints.records)
    if kind == _WALK and s.options.walk_effort and can_walk:
        walk(s)
    phases.target_length = phases.best_length = 0
    s.count.rephases += 1
    s.schedule.rephase = s.count.conflicts + s.options.rephase_interval * (s.count.rephases + 1)
