"""Backward subsumption and strengthening among the input clauses.

A clause acts on another only if its range covers the other's, so the formula repeats as before.
"""

from lazysat.engine.inprocess.occurrences import add_resolvent, remove, sign_literals
from lazysat.engine.inprocess.simplify import is_satisfied
from lazysat.engine.ranges import covers
from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.state import State
from lazysat.jit import kernel

_LONGEST_LIST = 1000


@kernel
def _act_on(s: State, signed: int, size: int, victim: int) -> None:
    head = header(s, victim)
    if victim == signed or head.garbage or head.size < size:
        return
    shared = clashes = clash = 0
    for literal in literals(s, victim):
        sign = s.elimination.signs[literal]
        shared += sign > 0
        if sign < 0:
            clashes, clash = clashes + 1, literal
    fits = shared + clashes >= size and clashes <= 1
    if not fits or not covers(s.mapping, header(s, signed).range, head.range):
        return
    if clash:
        if s.trail.values[clash] or is_satisfied(s, signed):  # a unit found meanwhile
            return
        add_resolvent(s, signed, victim, clash)
    s.count.subsumed += 1
    remove(s, victim)


@kernel
def _subsume_with(s: State, record: int) -> None:
    lists, size, rarest, fewest = s.elimination.occurrences, 0, 0, _LONGEST_LIST
    for literal in literals(s, record):
        count = len(lists[literal]) + len(lists[literal ^ 1])
        size += not s.trail.values[literal]
        if count < fewest and not s.trail.values[literal]:
            rarest, fewest = literal, count
    if not rarest or is_satisfied(s, record):
        return
    sign_literals(s, record, 1)
    for literal in range(rarest & ~1, (rarest | 1) + 1):
        for victim in lists[literal]:
            _act_on(s, record, size, victim)
    sign_literals(s, record, 0)
    s.work += 4 + 3 * fewest


@kernel
def subsume_with_fresh(s: State, work_limit: int) -> None:
    while len(s.elimination.fresh) and s.work < work_limit and not s.refuted:
        record = s.elimination.fresh.pop()
        header(s, record).examined = True
        if not header(s, record).garbage:
            _subsume_with(s, record)
