"""Assign literals, and take them back."""

from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import note_free
from lazysat.engine.store.reasons import NO_REASON
from lazysat.engine.store.state import State
from lazysat.jit import kernel
from lazysat.jit.machine import prefetch


@kernel
def current_level(s: State) -> int:
    return len(s.trail.levels)


@kernel
def level_of(s: State, literal: int) -> int:
    return s.trail.variables[literal >> 1].level


@kernel
def reason_of(s: State, literal: int) -> int:
    return s.trail.variables[literal >> 1].reason


@kernel
def root_value(s: State, literal: int) -> int:
    return s.trail.values[literal] if level_of(s, literal) == 0 else 0


@kernel
def assign(s: State, literal: int, reason: int) -> None:
    trail = s.trail
    assert literal > 1 and not trail.values[literal]
    trail.values[literal], trail.values[literal ^ 1] = 1, -1
    variable = trail.variables[literal >> 1]
    variable.level, variable.position = len(trail.levels), len(trail.literals)
    variable.reason = reason
    trail.literals.push(literal)
    prefetch(s.watches.clauses[literal ^ 1], 0)


@kernel
def open_level(s: State) -> None:
    s.trail.levels.push(len(s.trail.literals))
    if len(s.analysis.level_stamps) <= current_level(s):
        s.analysis.level_stamps.resize(current_level(s) + 1)


@kernel
def branch(s: State, literal: int) -> None:
    open_level(s)
    assign(s, literal, NO_REASON)


@kernel
def unassign_from(s: State, kept: int) -> None:
    """Undo the trail from this position on, and save the phases."""
    trail = s.trail
    for literal in trail.literals.part(kept, len(trail.literals) - kept):
        trail.values[literal] = trail.values[literal ^ 1] = 0
        if not s.phases.frozen:
            s.phases.saved[literal >> 1] = ~literal & 1
        if s.order.focused:
            note_free(s.order.queue, literal >> 1)
        else:
            insert(s.order, literal >> 1)
    trail.literals.truncate(kept)
    trail.clause_head = min(trail.clause_head, kept)
    trail.generator_head = min(trail.generator_head, kept)
    trail.row_head = min(trail.row_head, kept)
    trail.wide_head = min(trail.wide_head, kept)
    trail.group_head = min(trail.group_head, kept)
    trail.constraint_head = min(trail.constraint_head, kept)


@kernel
def backtrack(s: State, level: int) -> None:
    """Undo every level above this one."""
    if level < current_level(s):
        unassign_from(s, s.trail.levels[level])
        s.trail.levels.truncate(level)
        s.trail.lowest_level = min(s.trail.lowest_level, level)
