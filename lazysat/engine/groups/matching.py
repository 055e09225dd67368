"""Find a unit or false instantiation among all permutations of a matrix's columns.

Each column that the clause has literals in needs a column of its own to go to, in which they are
all false. That is a matching. For a unit, one of them may have one free literal instead.
"""

from lazysat.engine.groups.fire import NOTHING, fire, open_image
from lazysat.engine.store.derive import cite
from lazysat.engine.store.group_state import COLUMN_BITS, MOST_COLUMNS, Matching
from lazysat.engine.store.state import Search
from lazysat.native import kernel
from lazysat.native.machine import lowest_bit, shift_right

_HOPELESS = 2


@kernel
def place_of(s: Search, literal: int, matrix: int) -> tuple[int, int]:
    """The literal's side and column. The side is below 2 if it is not in the matrix."""
    matrices = s.group.matrices
    place = matrices.places[(literal >> 1) * len(matrices.columns) + matrix]
    return place >> COLUMN_BITS ^ literal & 1, place & MOST_COLUMNS - 1


@kernel
def _read_clause(s: Search, matrix: int) -> int:
    """Fill in where each column may go. Gives the openness of the literals outside the matrix."""
    m, false = s.group.matching, s.group.matrices.false.span()
    every = shift_right(-1, MOST_COLUMNS - s.group.matrices.columns[matrix])
    m.used = outside = 0
    for literal in s.group.clause:
        side, column = place_of(s, literal, matrix)
        s.work += 1
        if side < 2:
            outside += s.trail.values[literal] + 1
            if outside >= _HOPELESS:
                break
            continue
        if not m.used >> column & 1:
            m.used |= 1 << column
            m.false[column], m.unit[column] = every, 0
        free = ~(false[side] | false[side ^ 1])
        m.unit[column] = m.unit[column] & false[side] | m.false[column] & free
        m.false[column] &= false[side]
        if not m.unit[column] | m.false[column]:
            return _HOPELESS
    return outside if m.used else _HOPELESS


@kernel
def _shift_along(m: Matching, start: int, column: int, target: int) -> None:
    """Give the column this target, and pass the old one to its parent, and so on up to `start`."""
    while True:
        old, m.target[column], m.owner[target] = m.target[column], target, column
        if column == start:
            return
        column, target = m.parent[column], old


@kernel
def _augment(m: Matching, start: int, choices: int) -> bool:
    """Match one more column. On failure, `queue` has those that could be left out in its stead."""
    m.queue.clear()
    m.queue.push(start)
    seen = 0
    for column in m.queue:
        targets = (choices if column == start else m.false[column]) & ~seen
        vacant = targets & ~m.taken
        if vacant:
            target = column if vacant >> column & 1 else lowest_bit(vacant)
            m.taken |= 1 << target
            _shift_along(m, start, column, target)
            return True
        seen |= targets
        while targets:
            m.queue.push(m.owner[lowest_bit(targets)])
            m.parent[m.owner[lowest_bit(targets)]] = column
            targets &= targets - 1
    return False


@kernel
def _clearable(m: Matching, matched: int) -> int:
    """The targets that are vacant, or whose owners can move on."""
    clearable, before = ~m.taken, 0
    while clearable != before:
        before, waiting = clearable, matched
        while waiting:
            column = lowest_bit(waiting)
            waiting &= waiting - 1
            if m.false[column] & clearable:
                clearable |= 1 << m.target[column]
    return clearable


@kernel
def _match(m: Matching, may_be_unit: bool) -> bool:
    waiting, left_out, m.taken = m.used, -1, 0
    while waiting:
        column = lowest_bit(waiting)
        waiting &= waiting - 1
        if not _augment(m, column, m.false[column]):
            if left_out >= 0 or not may_be_unit:
                return False
            left_out = column
    if left_out < 0:
        return True
    clearable = _clearable(m, m.used & ~(1 << left_out))
    _augment(m, left_out, m.false[left_out])
    for column in m.queue:
        if m.unit[column] & clearable:
            if column != left_out:
                _shift_along(m, left_out, m.parent[column], m.target[column])
            return _augment(m, column, m.unit[column] & clearable)
    return False


@kernel
def _cite_columns(s: Search) -> None:
    """The columns that the clause moves, and others in the places that they leave."""
    m = s.group.matching
    waiting, vacated = m.used | m.taken, m.used & ~m.taken
    while waiting:
        column = lowest_bit(waiting)
        waiting &= waiting - 1
        if not m.used >> column & 1:
            cite(s, column, lowest_bit(vacated))
            vacated &= vacated - 1
        elif m.target[column] != column:
            cite(s, column, m.target[column])


@kernel
def try_matrix(s: Search, source: int, matrix: int) -> int:
    """Fire one instantiation of the group's `clause`, if there is one."""
    g, outside = s.group, _read_clause(s, matrix)
    if outside >= _HOPELESS:
        return NOTHING
    s.work += len(g.clause)
    if not _match(g.matching, not outside):
        return NOTHING
    image, actor = s.derivation.image, len(g.pool.openness) + matrix
    image.clear()
    for literal in g.clause:
        side, column = place_of(s, literal, matrix)
        if side < 2:
            image.push(literal)
        else:
            image.push(g.spelled[g.matrices.rows[side >> 1] + g.matching.target[column]] ^ side & 1)
    open_image(s, actor)
    _cite_columns(s)
    return fire(s, source, actor)
