"""What holds between two slices. The tests' build checks it after each; the shipped one never."""

from lazysat.engine.generators.reason import clause_of
from lazysat.engine.store.arena import (
    CELL_USED,
    CONSTRAINT,
    FIRST_RECORD,
    ORDINARY,
    TEMPLATE,
    cells,
    header,
    literals,
    reason_for,
    words,
)
from lazysat.engine.store.ranges import down, instantiate, last_index, lowest, reach
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.engine.store.watchers import watched_record
from lazysat.jit import kernel


@kernel
def _check_trail(s: Search) -> None:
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
def _check_watchers(s: Search) -> None:
    """A watcher lies in the list of one of its clause's two watched literals."""
    for literal in range(len(s.watches.clauses)):
        for watcher in s.watches.clauses[literal]:
            head, clause = header(s, watched_record(watcher)), literals(s, watched_record(watcher))
            assert head.form == ORDINARY and not head.garbage
            assert clause[0] == literal or clause[1] == literal
    for literal in range(len(s.watches.instances)):
        for instance in s.watches.instances[literal]:
            assert s.watches.has_instances[literal] and not header(s, instance.generator).garbage
            other, found = cells(s, instance.generator)[instance.index] & ~CELL_USED ^ literal, 0
            for own in clause_of(s, reason_for(instance.generator, instance.index)):
                found += own in (literal, other)
            assert found == 2


@kernel
def _check_ranges(s: Search) -> None:
    """Both ends of each range lie among the variables, and a generator has a cell for each."""
    record = FIRST_RECORD
    while record < len(s.store.arena):
        head = header(s, record)
        last = last_index(s, head.range)
        assert head.form in (ORDINARY, CONSTRAINT) or not down(head.range)
        assert head.form in (ORDINARY, TEMPLATE, CONSTRAINT) or head.cells > last
        for literal in literals(s, record).part(0, head.size * (last >= 0)):
            first = lowest(s, literal, down(head.range))
            assert first > 1 and instantiate(s, first, last) < len(s.trail.values)
        assert not reach(head.range) or s.elimination.barred
        record += words(head)


@kernel
def invariants_hold(s: Search) -> bool:
    """True, or else an assertion fails and names the line."""
    if not s.refuted:
        work = s.work  # to read a reason counts, and every build must make the same run
        _check_trail(s)
        s.work = work
        _check_watchers(s)
        _check_ranges(s)
    return True
