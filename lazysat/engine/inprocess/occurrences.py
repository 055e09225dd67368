"""Occurrence lists of the input clauses, and resolution, for subsumption and elimination.

All of it happens at the root. What it derives takes the place of input, and is never reduced.
"""

from lazysat.engine.generators.derive import begin, conclude, use_reason
from lazysat.engine.generators.root import refute, settle_roots, use_root
from lazysat.engine.generators.watch import attach
from lazysat.engine.inprocess.simplify import is_satisfied
from lazysat.engine.store.arena import (
    Origin,
    Tier,
    allocate,
    header,
    is_written_out,
    literals,
    live_records,
)
from lazysat.engine.store.state import State
from lazysat.engine.store.trace import LEARNED, discard, note
from lazysat.jit import Int32, Vec, kernel


@kernel
def _connect(s: State, record: int) -> None:
    for literal in literals(s, record):
        if not s.trail.values[literal]:
            s.elimination.occurrences[literal].push(record)
    if not header(s, record).examined:
        s.elimination.fresh.push(record)
        touch_variables(s, record)


@kernel
def touch_variables(s: State, record: int) -> None:
    """Their clauses have changed, so eliminating them is worth another try."""
    for literal in literals(s, record):
        s.elimination.tried[literal >> 1] = 0


@kernel
def connect_inputs(s: State) -> None:
    s.elimination.occurrences.resize(len(s.trail.values))
    s.elimination.fresh.clear()
    for records in s.elimination.occurrences:
        records.clear()
    for record in live_records(s):
        if header(s, record).tier == Tier.INPUT and is_written_out(header(s, record)):
            _connect(s, record)
    s.work += len(s.store.arena) >> 1


@kernel
def remove(s: State, record: int) -> None:
    touch_variables(s, record)
    discard(s, record)


@kernel
def clauses_with(s: State, literal: int) -> Vec[Int32]:
    """The literal's list, rid of garbage and of clauses that hold at the root."""
    records, kept = s.elimination.occurrences[literal], 0
    for record in records:
        if not header(s, record).garbage and is_satisfied(s, record):
            remove(s, record)
        records[kept] = record
        kept += not header(s, record).garbage
    s.work += 2 * len(records)
    records.truncate(kept)
    return records


@kernel
def sign_literals(s: State, record: int, on: int) -> None:
    """Set or clear `signs`: by literal, 1 if it is in this clause and -1 if its negation is."""
    for literal in literals(s, record):
        if not s.trail.values[literal] or not on:
            s.elimination.signs[literal], s.elimination.signs[literal ^ 1] = on, -on


@kernel
def _take_literals(s: State, record: int, pivot: int, unless_signed: bool) -> None:
    use_reason(s, record)
    for literal in literals(s, record):
        if literal >> 1 == pivot >> 1:
            continue
        if s.trail.values[literal]:
            use_root(s, literal ^ 1)
        elif not (unless_signed and s.elimination.signs[literal]):
            s.derivation.literals.push(literal)


@kernel
def add_resolvent(s: State, signed: int, other: int, pivot: int) -> None:
    """Resolve the signed clause with another, unless the root satisfies one. No tautologies."""
    if s.refuted or is_satisfied(s, signed) or is_satisfied(s, other):
        return
    settle_roots(s)
    clause = s.derivation.literals
    clause.clear()
    begin(s, header(s, signed).range)
    _take_literals(s, signed, pivot, False)
    _take_literals(s, other, pivot, True)
    log_id = conclude(s, clause.span())
    record = allocate(s, clause.span(), s.derivation.range, log_id, Tier.INPUT)
    header(s, record).origin = Origin.INPROCESSING
    note(s, LEARNED, record)
    _connect(s, record)
    if attach(s, record):
        refute(s, record)
