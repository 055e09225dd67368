"""Marks on variables and stamps on levels, for whoever walks the implication graph."""

from lazysat.engine.ranges import instantiate
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of
from lazysat.jit import Int32, Span, kernel

SEEN, REMOVABLE, POISONED, ACCOUNTED = range(1, 5)


@kernel
def mark_of(s: State, literal: int) -> int:
    return s.analysis.marks[literal >> 1]


@kernel
def mark(s: State, literal: int, kind: int) -> None:
    if not mark_of(s, literal):
        s.analysis.marked.push(literal)
    s.analysis.marks[literal >> 1] = kind


@kernel
def clear_marks(s: State) -> None:
    for literal in s.analysis.marked:
        s.analysis.marks[literal >> 1] = 0
    s.work += 4 * len(s.analysis.marked)
    s.analysis.marked.clear()


@kernel
def stamp_levels(s: State, clause: Span[Int32], index: int) -> int:
    """Stamp the levels of the assigned literals, and count those above the root: the LBD."""
    analysis = s.analysis
    analysis.stamp += 1
    analysis.level_stamps[0] = analysis.stamp
    count = 0
    for stored in clause:
        literal = instantiate(s.mapping, stored, index)
        if s.trail.values[literal]:
            count += analysis.level_stamps[level_of(s, literal)] != analysis.stamp
            analysis.level_stamps[level_of(s, literal)] = analysis.stamp
    return count


@kernel
def is_stamped(s: State, level: int) -> bool:
    return s.analysis.level_stamps[level] == s.analysis.stamp
