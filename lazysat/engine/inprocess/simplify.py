"""Delete the ordinary clauses that are satisfied at the root."""

from lazysat.engine.cdcl.reduce import lock_in_use
from lazysat.engine.store.arena import header, is_written_out, literals, live_records
from lazysat.engine.store.compact import compact_if_worthwhile
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import current_level, root_value
from lazysat.engine.store.watchers import flush_clause_watchers
from lazysat.jit import kernel

_HUGE_ARENA = 1 << 25  # words: some two million clauses


@kernel
def is_huge(s: State) -> bool:
    """Whether occurrence lists would take too much memory, and too long to build within a slice."""
    return len(s.store.arena) > _HUGE_ARENA


@kernel
def simplify_due(s: State) -> bool:
    fresh = s.roots.cleared < s.roots.settled
    return fresh and not current_level(s) and s.work >= s.schedule.simplify_work


@kernel
def is_satisfied(s: State, record: int) -> bool:
    for literal in literals(s, record):  # noqa: SIM110 - numba has no generator expressions
        if root_value(s, literal) > 0:
            return True
    return False


@kernel
def simplify(s: State) -> None:
    lock_in_use(s, True)
    for record in live_records(s):
        head = header(s, record)
        # Under a group, analysis needs binary clauses to resolve non-symmetric ones away.
        needed = head.locked or (s.group.in_use and head.size == 2)
        if is_written_out(head) and not needed and is_satisfied(s, record):
            discard(s, record)
    lock_in_use(s, False)
    flush_clause_watchers(s)
    compact_if_worthwhile(s)
    s.roots.cleared = s.roots.settled
    s.schedule.simplify_work = s.work + 4 * len(s.store.arena)
