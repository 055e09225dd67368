"""The paper's split propagation: a second thread takes the two kinds of clause in the other order.

The main thread is complete on its own, and checks each step that it takes over. So the helper
can be late, or never run at all, and only time is lost. In the looser split, the helper scans the
parked generators against a snapshot of the trail while the search goes on.
"""

from lazysat.engine.cdcl.propagate import has_unvisited, propagate_only, visit_next
from lazysat.engine.generators.reason import clause_of
from lazysat.engine.generators.root import settle_roots
from lazysat.engine.generators.scan import scan_parked, scan_rows, start_turn
from lazysat.engine.generators.watch import attach_pending
from lazysat.engine.store.arena import Form, header_of
from lazysat.engine.store.marks import SEEN, clear_marks, mark, mark_of, stamp_levels
from lazysat.engine.store.reasons import NO_REASON
from lazysat.engine.store.state import State
from lazysat.engine.store.team import Team
from lazysat.engine.store.trail import assign, current_level, level_of, reason_of, unassign_from
from lazysat.engine.threads.replica import update_for_race, update_for_scan
from lazysat.jit import entry, kernel
from lazysat.jit.atomics import atomic_load, atomic_store, compare_and_swap, yield_core

ALONE, FIRST, BETTER, SCAN = range(4)  # policies
_JOB, _CANCEL, _QUIT = 0, 16, 32  # places in `signals`, a cache line apart
SIGNALS = 48
_IDLE, _POSTED, _RUNNING, _DONE = range(4)
_SPINS = 2000  # looks at a signal before giving up the core


@kernel
def _cost(s: State, conflict: int) -> int:
    """The LBD of the conflict's first-UIP clause, and then its backjump level. Lower is better."""
    lower, trail = s.derivation.literals, s.trail.literals
    lower.clear()
    reason, position, unresolved, jump = conflict, len(trail), 0, 0
    while reason and header_of(s, reason).form != Form.CONSTRAINT:  # the copy has none
        for literal in clause_of(s, reason):
            if s.trail.values[literal] and not mark_of(s, literal):
                mark(s, literal, SEEN)
                if level_of(s, literal) == current_level(s):
                    unresolved += 1
                else:
                    lower.push(literal)
                    jump = max(jump, level_of(s, literal))
        position, unresolved = position - 1, unresolved - 1
        while position > 0 and unresolved > 0 and not mark_of(s, trail[position]):
            position -= 1
        reason = reason_of(s, trail[position]) if unresolved > 0 and position > 0 else NO_REASON
    clear_marks(s)
    return stamp_levels(s, lower.span(), 0) << 32 | jump


@kernel
def _do_job(team: Team) -> None:
    t, conflict = team.helper, NO_REASON
    if team.policy == SCAN:
        scan_rows(t)
        return
    while not conflict and has_unvisited(t) and not atomic_load(team.signals, _CANCEL):
        conflict = visit_next(t)
    team.conflict = conflict
    team.cost = _cost(t, conflict) if conflict and team.policy == BETTER else 0


@entry
def help_out(team: Team) -> None:
    """The second thread's loop, until `dismiss`."""
    spins = 0
    while not atomic_load(team.signals, _QUIT):
        posted = atomic_load(team.signals, _JOB) == _POSTED
        if posted and compare_and_swap(team.signals, _JOB, _POSTED, _RUNNING):
            _do_job(team)
            atomic_store(team.signals, _JOB, _DONE)
            spins = 0
        spins += 1
        if spins > _SPINS:
            yield_core()


@entry
def dismiss(team: Team) -> None:
    atomic_store(team.signals, _QUIT, 1)


@kernel
def _collect(team: Team, cancel: bool) -> int:
    """Take the job back or wait for its end, and give the helper's conflict."""
    if compare_and_swap(team.signals, _JOB, _POSTED, _IDLE):
        return NO_REASON
    atomic_store(team.signals, _CANCEL, cancel)
    spins = 0
    while atomic_load(team.signals, _JOB) != _DONE:
        spins += 1
        if spins > _SPINS:
            if atomic_load(team.signals, _QUIT):  # it has failed
                return NO_REASON
            yield_core()
    atomic_store(team.signals, _CANCEL, 0)
    return team.conflict


@kernel
def _forces(s: State, reason: int, implied: int) -> bool:
    """Whether all its other literals are false, one of them at the current level."""
    current = False
    for literal in clause_of(s, reason):
        if literal != implied:
            if s.trail.values[literal] >= 0:
                return False
            current |= level_of(s, literal) == current_level(s)
    return current


@kernel
def _take_over(team: Team, start: int) -> int:
    """Replace this round's propagation by the helper's. If that fails, it is to be done again."""
    s, t = team.main, team.helper
    unassign_from(s, start)
    s.trail.clause_head = s.trail.generator_head = s.trail.levels[current_level(s) - 1]
    first = t.trail.levels[current_level(t) - 1] if current_level(t) else len(t.trail.literals)
    for literal in t.trail.literals.part(first, len(t.trail.literals) - first):
        reason = reason_of(t, literal)
        if reason and not s.trail.values[literal] and _forces(s, reason, literal):
            assign(s, literal, reason)
    if not _forces(s, team.conflict, 0):
        return NO_REASON
    s.count.helped += 1
    return team.conflict


@kernel
def _race(team: Team) -> int:
    s, conflict, start = team.main, NO_REASON, len(team.main.trail.literals)
    update_for_race(team)
    atomic_store(team.signals, _JOB, _POSTED)
    overtaken = False
    while not conflict and not overtaken and has_unvisited(s):
        conflict = visit_next(s)
        done = team.policy == FIRST and atomic_load(team.signals, _JOB) == _DONE
        overtaken = done and team.conflict != NO_REASON
    weighing = team.policy == BETTER and conflict != NO_REASON
    cost = _cost(s, conflict) if weighing else 0
    if _collect(team, not weighing) and (overtaken or (weighing and team.cost < cost)):
        return _take_over(team, start)
    return conflict


@kernel
def _propagate_in_two(team: Team) -> int:
    s, conflict = team.main, NO_REASON
    while not conflict and (has_unvisited(s) or len(s.watches.pending)):
        if has_unvisited(s) and current_level(s):
            conflict = _race(team)
        while not conflict and has_unvisited(s):
            conflict = visit_next(s)
        conflict = conflict or attach_pending(s)
    return conflict


@kernel
def _scan_in_two(team: Team) -> None:
    """Wake what the last scan found, and start the next. If that one still runs, just go on."""
    s, t, job = team.main, team.helper, atomic_load(team.signals, _JOB)
    s.schedule.scan = s.count.conflicts + 1
    if job == _DONE:
        for reason in t.watches.pending.part(0, len(t.watches.pending)):
            if t.watches.epoch == s.watches.epoch:
                s.watches.pending.push(reason)
                s.count.woken += 1
        t.watches.pending.clear()
        s.count.scans += 1
        for number in range(len(t.generators.worth)):
            s.generators.worth[number].work += t.generators.worth[number].work
        s.schedule.scan = s.count.conflicts + s.options.scan_interval - 1
        atomic_store(team.signals, _JOB, _IDLE)
    elif job == _IDLE and start_turn(s):
        update_for_scan(team)
        s.schedule.scan = s.count.conflicts + 1
        atomic_store(team.signals, _JOB, _POSTED)


@kernel
def propagate_with(team: Team) -> int:
    conflict = _propagate_in_two(team) if FIRST <= team.policy <= BETTER else NO_REASON
    conflict = conflict or propagate_only(team.main)
    if conflict:
        settle_roots(team.main)
    return conflict


@kernel
def scan_with(team: Team) -> None:
    if team.policy == SCAN and not team.main.schedule.full_scan:
        _scan_in_two(team)
    else:
        scan_parked(team.main)
