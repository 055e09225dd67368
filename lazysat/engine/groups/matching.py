"""Find a unit or false instantiation among all permutations of a matrix's columns.

Each column that the clause has literals in needs a column of its own to go to, in which they are
all false. That is a matching. For a unit, one of them may have one free literal instead.

A set of columns is a bit mask of `words` words.
"""

from lazysat.engine.generators.derive import cite
from lazysat.engine.generators.images import open_image
from lazysat.engine.groups.fire import NOTHING, fire
from lazysat.engine.store.group_state import COLUMN_BITS, Matching
from lazysat.engine.store.state import State
from lazysat.jit import Span, kernel
from lazysat.jit.machine import lowest_bit, shift_right, without_lowest_bit

_HOPELESS = 2


@kernel
def place_of(s: State, literal: int, matrix: int) -> tuple[int, int]:
    """The literal's side and column. The side is below 2 if it is not in the matrix."""
    matrices = s.group.matrices
    place = matrices.places[(literal >> 1) * len(matrices.columns) + matrix]
    return place >> COLUMN_BITS ^ literal & 1, place & (1 << COLUMN_BITS) - 1


@kernel
def _has(columns: Span[int], column: int) -> bool:
    return columns[column >> 6] >> (column & 63) & 1 != 0


@kernel
def _flip(columns: Span[int], column: int) -> None:
    columns[column >> 6] ^= 1 << (column & 63)


@kernel
def _first_common(first: Span[int], second: Span[int], negated: int) -> int:
    """The lowest column that is in both, or with `negated` = -1 in the first alone. Else -1."""
    for word in range(len(first)):
        if first[word] & (second[word] ^ negated):
            return 64 * word + lowest_bit(first[word] & (second[word] ^ negated))
    return -1


@kernel
def _false_in(m: Matching, column: int) -> Span[int]:
    return m.false.part(column * m.words, m.words)


@kernel
def _unit_in(m: Matching, column: int) -> Span[int]:
    return m.unit.part(column * m.words, m.words)


@kernel
def _read_clause(s: State, matrix: int) -> int:
    """Fill in where each column may go. Gives the openness of the literals outside the matrix."""
    m, false = s.group.matching, s.group.matrices.false.span()
    columns = s.group.matrices.columns[matrix]
    words = m.words = columns + 63 >> 6
    used, outside, inside = m.used.part(0, words), 0, False
    for word in range(words):
        used[word] = 0
    for literal in s.group.clause:
        side, column = place_of(s, literal, matrix)
        s.work += words
        if side < 2:
            outside += s.trail.values[literal] + 1
            if outside >= _HOPELESS:
                break
            continue
        is_new, inside, somewhere = not _has(used, column), True, 0
        used[column >> 6] |= 1 << (column & 63)
        for word in range(words):
            at, every = column * words + word, shift_right(-1, max(64 * word + 64 - columns, 0))
            was_false, was_unit = (every, 0) if is_new else (m.false[at], m.unit[at])
            own, opposite = false[side + 2 * word], false[(side ^ 1) + 2 * word]
            m.unit[at] = was_unit & own | was_false & ~(own | opposite)
            m.false[at] = was_false & own
            somewhere |= m.unit[at] | m.false[at]
        if not somewhere:
            return _HOPELESS
    return outside if inside else _HOPELESS


@kernel
def _shift_along(m: Matching, start: int, column: int, target: int) -> None:
    """Give the column this target, and pass the old one to its parent, and so on up to `start`."""
    while True:
        old, m.target[column], m.owner[target] = m.target[column], target, column
        if column == start:
            return
        column, target = m.parent[column], old


@kernel
def _augment(m: Matching, start: int, choices: Span[int]) -> bool:
    """Match one more column. On failure, `queue` has those that could be left out in its stead."""
    m.queue.clear()
    m.queue.push(start)
    taken = m.taken.span()
    for word in range(m.words):
        m.seen[word] = 0
    for column in m.queue:
        targets = choices if column == start else _false_in(m, column)
        stays = _has(targets, column) and not _has(taken, column)
        target = column if stays else _first_common(targets, taken, -1)
        if target >= 0:
            _flip(taken, target)
            _shift_along(m, start, column, target)
            return True
        for word in range(m.words):
            fresh = targets[word] & ~m.seen[word]
            m.seen[word] |= fresh
            while fresh:
                owner = m.owner[64 * word + lowest_bit(fresh)]
                m.queue.push(owner)
                m.parent[owner] = column
                fresh = without_lowest_bit(fresh)
    return False


@kernel
def _find_clearable(m: Matching, left_out: int) -> Span[int]:
    """The targets that are vacant, or whose owners can move on."""
    clearable, grew = m.clearable.part(0, m.words), True
    for word in range(m.words):
        clearable[word] = ~m.taken[word]
    while grew:
        grew = False
        for column in m.listed:
            is_stuck = column != left_out and not _has(clearable, m.target[column])
            if is_stuck and _first_common(_false_in(m, column), clearable, 0) >= 0:
                _flip(clearable, m.target[column])
                grew = True
    return clearable


@kernel
def _list_used(m: Matching) -> None:
    m.listed.clear()
    for word in range(m.words):
        waiting, m.taken[word] = m.used[word], 0
        while waiting:
            m.listed.push(64 * word + lowest_bit(waiting))
            waiting = without_lowest_bit(waiting)


@kernel
def _match(m: Matching, may_be_unit: bool) -> bool:
    _list_used(m)
    left_out = -1
    for column in m.listed:
        if not _augment(m, column, _false_in(m, column)):
            if left_out >= 0 or not may_be_unit:
                return False
            left_out = column
    if left_out < 0:
        return True
    clearable = _find_clearable(m, left_out)
    _augment(m, left_out, _false_in(m, left_out))
    for column in m.queue:
        if _first_common(_unit_in(m, column), clearable, 0) >= 0:
            if column != left_out:
                _shift_along(m, left_out, m.parent[column], m.target[column])
            for word in range(m.words):
                clearable[word] &= _unit_in(m, column)[word]
            return _augment(m, column, clearable)
    return False


@kernel
def _cite_columns(s: State) -> None:
    """The columns that the clause moves, and others in the places that they leave."""
    m = s.group.matching
    vacated, filled = m.seen.part(0, m.words), m.taken.span()
    vacated.copy_from(m.used.part(0, m.words))
    for word in range(m.words):
        waiting = m.used[word] | m.taken[word]
        while waiting:
            column = 64 * word + lowest_bit(waiting)
            waiting = without_lowest_bit(waiting)
            if not _has(m.used.span(), column):
                place = _first_common(vacated, filled, -1)
                cite(s, column, place)
                _flip(vacated, place)
            elif m.target[column] != column:
                cite(s, column, m.target[column])


@kernel
def try_matrix(s: State, source: int, matrix: int) -> int:
    """Fire one instantiation of the group's `clause`, if there is one."""
    g, outside = s.group, _read_clause(s, matrix)
    if outside >= _HOPELESS:
        return NOTHING
    s.work += len(g.clause)
    if not _match(g.matching, not outside):
        return NOTHING
    image, permutation = s.derivation.image, len(g.elements.openness) + matrix
    image.clear()
    for literal in g.clause:
        side, column = place_of(s, literal, matrix)
        if side < 2:
            image.push(literal)
        else:
            image.push(g.words[g.matrices.rows[side >> 1] + g.matching.target[column]] ^ side & 1)
    open_image(s, permutation)
    _cite_columns(s)
    return fire(s, source, permutation)
