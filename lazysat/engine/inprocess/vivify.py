"""Vivification: assume a learned clause false, literal by literal, and keep what that needed.

A generator is vivified once, at its base, for all its instantiations. A shorter clause is kept
only if its derivation covers the old range: a narrow one would narrow all that is learned from it.
"""

from lazysat.engine.cdcl.assume import resolve_marked
from lazysat.engine.cdcl.propagate import propagate
from lazysat.engine.generators.derive import begin, use_reason
from lazysat.engine.generators.make import keep_derived
from lazysat.engine.generators.reason import clause_of, range_of
from lazysat.engine.generators.root import refute
from lazysat.engine.generators.watch import attach
from lazysat.engine.ranges import covers
from lazysat.engine.store.arena import Origin, Tier, header, header_of, is_written_out
from lazysat.engine.store.marks import SEEN, clear_marks, mark
from lazysat.engine.store.reasons import reason_for, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import discard
from lazysat.engine.store.trail import backtrack, branch, level_of, reason_of
from lazysat.engine.store.watchers import flush_clause_watchers
from lazysat.jit import kernel
from lazysat.jit.algorithms import sort

_LONG_AGO = 1 << 30
_MOST_WORK = 50_000_000


@kernel
def vivify_due(s: State) -> bool:
    due = max(s.schedule.vivify, s.options.reduce_interval // 2)
    return s.options.vivify_effort > 0 and s.count.conflicts >= due and not s.is_weighted


@kernel
def _consider(s: State, record: int, index: int) -> None:
    head = header(s, record)
    is_open = index >= 0 and not (head.examined or head.garbage)
    if is_open and head.tier <= Tier.TIER2 and head.size > 2:
        s.vivification.candidates.push(reason_for(record, index))
        for literal in clause_of(s, reason_for(record, index)):
            s.vivification.counts[literal] += 1


@kernel
def _falsify(s: State, candidate: int) -> tuple[int, int]:
    """Decide its literals false, the commonest first, until a clause is false or implies one.

    Gives that clause and the literal that it implies, or (0, 0) if the root satisfies it.
    """
    order = s.vivification.order
    order.clear()
    for literal in clause_of(s, candidate):
        order.push(-s.vivification.counts[literal] << 32 | literal)
    sort(order.span())
    for key in order:
        literal = key & 0xFFFFFFFF
        if s.trail.values[literal] > 0:
            return (reason_of(s, literal), literal) if level_of(s, literal) else (0, 0)
        if not s.trail.values[literal]:
            branch(s, literal ^ 1)
            conflict = propagate(s)
            if conflict:
                return conflict, 0
    return candidate, 0


@kernel
def _shorten(s: State, candidate: int) -> None:
    reason, implied = _falsify(s, candidate)
    clause, record = s.derivation.literals, record_of(candidate)
    clause.clear()
    if reason:
        begin(s, range_of(s, reason))
        use_reason(s, reason)
        for literal in clause_of(s, reason):
            if literal == implied:
                clause.push(literal)
            else:
                mark(s, literal, SEEN)
        resolve_marked(s)
        clear_marks(s)
    backtrack(s, 0)
    head = header(s, record)
    is_shorter = 0 < len(clause) < head.size
    if not is_shorter or not covers(s.mapping, s.derivation.range, range_of(s, candidate)):
        return
    s.count.vivified += 1
    if is_written_out(head):
        discard(s, record)
    else:
        head.tier, head.used = Tier.LOCAL, head.used - _LONG_AGO  # the next reduction drops it
    shorter = keep_derived(s, min(head.lbd, len(clause) - 1), Origin.INPROCESSING)
    header_of(s, shorter).examined = True
    conflict = attach(s, shorter) or propagate(s)
    if conflict:
        refute(s, conflict)


@kernel
def vivify(s: State) -> None:
    """Call at a fixpoint."""
    state = s.vivification
    backtrack(s, 0)
    limit = s.work + min(int((s.work - state.last_work) * s.options.vivify_effort), _MOST_WORK)
    state.candidates.clear()
    state.counts.set_zeros(len(s.trail.values))
    for record in s.store.learned:
        _consider(s, record, 0)
    for generator in s.generators.all:
        if header(s, generator).tier:
            _consider(s, generator, header(s, generator).cursor)
    s.phases.frozen = True
    while len(state.candidates) and s.work < limit and not s.refuted:
        candidate = state.candidates.pop()  # the newest first
        header_of(s, candidate).examined = True
        _shorten(s, candidate)
    s.phases.frozen = False
    flush_clause_watchers(s)
    state.last_work = s.work
    s.schedule.vivify = s.count.conflicts + s.options.reduce_interval // 2 + 1
