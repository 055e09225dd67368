"""Target phases: remember the longest trails that met no conflict."""

from lazysat.engine.store.group_state import ORDINARY_TURN
from lazysat.engine.store.state import State
from lazysat.jit import Int8, Vec, kernel


@kernel
def _copy_trail(s: State, values: Vec[Int8], length: int) -> None:
    for literal in s.trail.literals.part(0, length):
        values[literal >> 1] = 1 - 2 * (literal & 1)
    s.work += length >> 2


@kernel
def note_targets(s: State) -> None:
    """Call at a conflict, before backtracking."""
    phases, length = s.phases, s.trail.levels[len(s.trail.levels) - 1]
    if s.order.focused or s.turns.kind != ORDINARY_TURN or not s.options.rephase_interval:
        return
    if length > phases.target_length:
        phases.target_length = length
        _copy_trail(s, phases.target, length)
    if length > phases.best_length:
        phases.best_length = length
        _copy_trail(s, phases.best, length)
