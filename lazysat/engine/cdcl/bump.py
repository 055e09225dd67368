"""Favour the variables of the last conflict, in whichever order now decides."""

from lazysat.engine.store.heap import bump, decay
from lazysat.engine.store.queue import move_to_front
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of
from lazysat.jit import kernel
from lazysat.jit.algorithms import sort

_VARIABLE_BITS = 27


@kernel
def bump_variables(s: State) -> None:
    if not s.order.focused:
        for literal in s.analysis.marked:
            if level_of(s, literal):
                bump(s.order, literal >> 1)
        decay(s.order, s.order.decay)
        return
    queue, keys = s.order.queue, s.scratch
    keys.clear()
    for literal in s.analysis.marked:
        if level_of(s, literal):
            keys.push(queue.links[literal >> 1].stamp << _VARIABLE_BITS | literal >> 1)
    sort(keys.span())  # so that they keep their order among themselves
    for key in keys:
        variable = key & (1 << _VARIABLE_BITS) - 1
        if variable == queue.cursor:
            queue.cursor = queue.links[variable].older
        move_to_front(queue, variable)
