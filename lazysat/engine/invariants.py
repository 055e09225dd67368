"""What holds between two slices. The tests' build checks it after each; the shipped one never."""

from lazysat.engine.generators.reason import clause_of
from lazysat.engine.ranges import end_index, instantiate, is_repeating, lowest, own_index
from lazysat.engine.store.arena import (
    CELL_WATCHES,
    Form,
    cells,
    has_cells,
    header,
    header_of,
    is_written_out,
    literals,
    live_records,
)
from lazysat.engine.store.reasons import index_of, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.engine.store.watchers import blocker_of, is_instance, reason_at
from lazysat.jit import Vec, kernel


@kernel
def _check_trail(s: State) -> None:
    """Each literal knows its place and its level, and its reason was unit before it."""
    trail, level, assigned = s.trail, 0, 0
    for position in range(len(trail.literals)):
        literal = trail.literals[position]
        while level < len(trail.levels) and trail.levels[level] <= position:
            level += 1
        assert trail.values[literal] == 1 and trail.values[literal ^ 1] == -1
        assert trail.variables[literal >> 1].position == position and level_of(s, literal) == level
        if reason_of(s, literal):
            for other in clause_of(s, reason_of(s, literal)):
                is_earlier = trail.variables[other >> 1].position < position
                assert other == literal or (trail.values[other] < 0 and is_earlier)
    for value in trail.values:
        assigned += value > 0
    assert assigned == len(trail.literals)


@kernel
def _check_watchers(s: State, lists: Vec[Vec[int]]) -> None:
    """A watcher lies in the list of one of its clause's two watched literals."""
    for literal in range(len(lists)):
        watchers, place = lists[literal].span(), 0
        while place < len(watchers):
            watcher, reason = watchers[place], reason_at(watchers, place)
            head, clause = header_of(s, reason), clause_of(s, reason)
            assert not head.garbage and is_instance(watcher) == (not is_written_out(head))
            if is_instance(watcher):
                cell, found = cells(s, record_of(reason))[index_of(reason)] & CELL_WATCHES, 0
                for own in clause:
                    found += own in (literal, cell ^ literal)
                assert found == 2 and blocker_of(watcher) == blocker_of(watchers[place + 1])
            else:
                assert clause[0] == literal or clause[1] == literal
            place += 1 + is_instance(watcher)


@kernel
def _check_ranges(s: State) -> None:
    """Both ends of each range lie among the variables, and a generator has a cell for each."""
    for record in live_records(s):
        head = header(s, record)
        own, last = own_index(s.mapping, head.range), end_index(s.mapping, head.range) - 1
        assert is_written_out(head) or head.form == Form.CONSTRAINT or not own
        assert not has_cells(head) or head.cells > last
        for literal in literals(s, record).part(0, head.size * (last >= 0)):
            first = lowest(s.mapping, literal, own)
            assert first > 1 and instantiate(s.mapping, first, last) < len(s.trail.values)
        assert not is_repeating(s.mapping, head.range) or s.elimination.barred


@kernel
def invariants_hold(s: State) -> bool:
    """True, or else an assertion fails and names the line."""
    if not s.refuted:
        work = s.work  # to read a reason counts, and every build must make the same run
        _check_trail(s)
        s.work = work
        _check_watchers(s, s.watches.clauses)
        _check_watchers(s, s.watches.instances)
        _check_ranges(s)
    return True
