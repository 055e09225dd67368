"""At a fixpoint, test the generators that were learned last, and those that are reasons."""

from lazysat.engine.generators.reason import clause_of
from lazysat.engine.groups.elements import copy_images, try_elements
from lazysat.engine.groups.fire import IMPLIED, NOTHING, UPSET, retire_fired
from lazysat.engine.groups.matching import place_of, try_matrix
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.arena import Tier, header, header_of, is_copy, is_written_out
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.group_state import ORDINARY_TURN
from lazysat.engine.store.reasons import reason_for
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import current_level, reason_of
from lazysat.jit import kernel
from lazysat.jit.machine import nanoseconds

_LEVEL_BITS = 24
_MOST_CREDIT = 1 << 20


@kernel
def _flip_in_matrices(s: State, true: int) -> None:
    matrices = s.group.matrices
    for matrix in range(len(matrices.columns) * (true >> 1 <= s.group.variables)):
        side, column = place_of(s, true ^ 1, matrix)
        matrices.false[side + 2 * (column >> 6)] ^= 1 << (column & 63)


@kernel
def _follow_trail(s: State) -> None:
    g, trail = s.group, s.trail
    while len(g.followed) > trail.group_head:
        literal = g.followed.pop()
        _flip_in_matrices(s, literal)
        if len(g.sources) and g.sources[len(g.sources) - 1] == literal:
            g.sources.pop()
    s.work += len(trail.literals) - trail.group_head
    for literal in trail.literals.part(trail.group_head, len(trail.literals) - trail.group_head):
        g.followed.push(literal)
        _flip_in_matrices(s, literal)
        if reason_of(s, literal):
            head = header_of(s, reason_of(s, literal))
            wanted = s.options.images_of_images or not is_copy(head)
            if head.tier != Tier.INPUT and head.range & SYMMETRIC and wanted:
                g.sources.push(literal)
    trail.group_head = len(trail.literals)


@kernel
def _test(s: State, source: int) -> int:
    g, clause, outcome = s.group, s.group.clause, NOTHING
    clause.clear()
    for literal in clause_of(s, source):
        clause.push(literal)
        if s.trail.values[literal] > 0:  # what is likeliest to rule an image out goes first
            clause[0], clause[len(clause) - 1] = literal, clause[0]
    s.work += 4 + len(clause)
    for matrix in range(len(g.matrices.columns)):
        step = try_matrix(s, source, matrix)
        while step == IMPLIED:
            _follow_trail(s)
            outcome, step = IMPLIED, try_matrix(s, source, matrix)
        if step == UPSET:
            return UPSET
    return max(outcome, try_elements(s, source)) if len(g.elements.openness) else outcome


@kernel
def _turn(s: State) -> int:
    return s.count.conflicts + s.count.decisions << _LEVEL_BITS ^ current_level(s)


@kernel
def images_due(s: State) -> bool:
    return s.group.in_use and (not s.group.finished or s.group.turn != _turn(s))


@kernel
def _test_until_one_fires(s: State) -> int:
    g, outcome = s.group, NOTHING
    _follow_trail(s)
    while not outcome and g.next_recent < len(g.recent):
        record = g.recent[g.next_recent]
        head = header(s, record)
        g.next_recent += 1
        if not head.garbage:
            outcome = _test(s, reason_for(record, 0 if is_written_out(head) else head.cursor))
    while not outcome and g.next_source < len(g.sources):
        source = reason_of(s, g.sources[g.next_source])
        g.next_source += 1
        outcome = _test(s, source) if source else NOTHING
    return outcome


@kernel
def _keep_latest(s: State, count: int) -> None:
    recent = s.group.recent
    if len(recent) > count:
        recent.part(0, count).copy_from(recent.part(len(recent) - count, count))
        recent.truncate(count)


@kernel
def _recall_cores(s: State) -> None:
    """A cube falls at once if it is the image of a refuted one."""
    if s.schedule.full_scan and current_level(s) >= len(s.assumptions) - 1:
        for record in s.store.learned:
            if header(s, record).tier == Tier.PINNED and header(s, record).range & SYMMETRIC:
                s.group.recent.push(record)


@kernel
def _is_affordable(s: State) -> bool:
    """In the ordinary search, tests get half of the work, and always run on the first decisions."""
    g = s.group
    g.credit += s.work - g.last_work
    g.credit = min(g.credit, _MOST_CREDIT)
    is_early = current_level(s) <= max(s.turns.first_level, len(s.assumptions))
    return s.turns.kind != ORDINARY_TURN or is_early or g.credit > 0


@kernel
def visit_images(s: State) -> None:
    """It returns as soon as one generator has fired, so that propagation comes first."""
    g, start = s.group, nanoseconds()
    g.finished = s.is_eager
    if s.is_eager:
        for record in g.recent:
            copy_images(s, record)
        g.recent.clear()
    elif g.turn != _turn(s):
        retire_fired(s)
        compact_if_worthwhile(s)
        _recall_cores(s)
        g.next_recent = g.next_source = 0
        g.finished = not _is_affordable(s)
        g.last_work = s.work
    g.turn = _turn(s)
    if not g.finished and not len(s.watches.pending):
        before = s.work
        g.finished = not _test_until_one_fires(s)
        g.credit -= (s.work - before) * (s.turns.kind == ORDINARY_TURN)
        g.last_work += s.work - before
    if g.finished:
        _keep_latest(s, s.options.recent_generators)
    s.count.overhead += (nanoseconds() - start) * 1e-9
