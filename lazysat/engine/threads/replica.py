"""The second thread's copy of the search. Watch lists change as they are read, so it has its own.

Records lie at the same places in both arenas, so a reason means the same to both threads. Only
the main thread calls these, and only while the helper rests.
"""

from lazysat.engine.generators.rows import follow_trail
from lazysat.engine.generators.watch import watch_as_it_stands
from lazysat.engine.store.reasons import NO_REASON
from lazysat.engine.store.state import State
from lazysat.engine.store.team import Team
from lazysat.engine.store.trail import assign, backtrack, current_level, open_level
from lazysat.jit import Int32, Vec, kernel


@kernel
def _append_rest(copy: Vec[Int32], original: Vec[Int32]) -> None:
    copy.extend(original.part(len(copy), len(original) - len(copy)))


@kernel
def _copy_records(team: Team) -> bool:
    """Tell whether the copy had to start anew, because records or watchers were removed."""
    s, t = team.main, team.helper
    stale = t.watches.epoch != s.watches.epoch
    if stale:
        t.store.arena.clear()
    _append_rest(t.store.arena, s.store.arena)
    t.watches.epoch, t.mapping.horizon = s.watches.epoch, s.mapping.horizon
    t.mapping.margin = s.mapping.margin
    return stale


@kernel
def _clone(s: State, t: State) -> None:
    t.watches.instances.resize(len(s.watches.instances))
    for literal in range(len(s.watches.clauses)):
        t.watches.clauses[literal].assign(s.watches.clauses[literal].span())
    for literal in range(len(s.watches.instances)):
        t.watches.instances[literal].assign(s.watches.instances[literal].span())
    t.trail.values.copy_from(s.trail.values.span())
    t.trail.variables.copy_from(s.trail.variables.span())
    t.trail.literals.assign(s.trail.literals.span())
    t.trail.levels.assign(s.trail.levels.span())
    t.trail.clause_head, t.trail.generator_head = s.trail.clause_head, s.trail.generator_head
    t.analysis.level_stamps.resize(len(s.analysis.level_stamps))


@kernel
def _follow_trail(s: State, t: State) -> None:
    """Set what the main thread has set, from the lowest level that it has changed."""
    backtrack(t, s.trail.lowest_level)
    level, common = current_level(t), min(len(t.trail.literals), len(s.trail.literals))
    start = s.trail.levels[level - 1] if level else common
    for literal in s.trail.literals.part(start, len(s.trail.literals) - start):
        variable = s.trail.variables[literal >> 1]
        while current_level(t) < variable.level:
            open_level(t)
        if not t.trail.values[literal]:
            assign(t, literal, variable.reason if variable.level else NO_REASON)


@kernel
def update_for_race(team: Team) -> None:
    s, t = team.main, team.helper
    if _copy_records(team):
        _clone(s, t)
    else:
        _follow_trail(s, t)
        t.watches.instances.resize(len(s.watches.instances))
        for reason in s.watches.journal:
            watch_as_it_stands(t, reason)
        t.generators.woken.clear()
    s.watches.journal.clear()
    s.trail.lowest_level = current_level(s)


@kernel
def update_for_scan(team: Team) -> None:
    s, t = team.main, team.helper
    stale = _copy_records(team)
    follow_trail(s)
    t.generators.buckets.resize(len(s.generators.buckets))
    for number in range(len(s.generators.buckets)):
        bucket, copy = s.generators.buckets[number], t.generators.buckets[number]
        if stale:
            copy.parked.clear()
            copy.tails.clear()
        _append_rest(copy.tails, bucket.tails)
        _append_rest(copy.parked, bucket.parked)
        copy.low, copy.high = 0, len(s.trail.variables)
    rows, copy_rows = s.generators.rows, t.generators.rows
    copy_rows.octets.assign(rows.octets.span())
    copy_rows.ones, copy_rows.half = rows.ones, rows.half
    t.generators.turn = s.generators.turn
    t.generators.worth.set_zeros(len(s.generators.worth))
    t.trail.values.copy_from(s.trail.values.span())
