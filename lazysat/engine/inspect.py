"""Look into the search from outside: propagate given literals, and list what was learned."""

from lazysat.engine.cdcl.propagate import propagate
from lazysat.engine.generators.root import refute
from lazysat.engine.inprocess.simplify import is_satisfied
from lazysat.engine.ranges import as_checked, count, count_below, lowest, own_index, row_length
from lazysat.engine.ranges.mapping import SYMMETRIC
from lazysat.engine.store.arena import (
    Tier,
    header,
    is_copy,
    is_written_out,
    literals,
    live_records,
    uses,
)
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import branch, current_level
from lazysat.jit import Int32, Span, entry

LISTED_HEAD = 10


@entry
def probe(s: State, assumed: Span[Int32]) -> bool:
    """Propagate these literals in turn, and tell whether that ended without a conflict."""
    if s.refuted:
        return False
    for place in range(-1, len(assumed)):
        if place >= 0 and s.trail.values[assumed[place]] < 0:
            return False
        if place >= 0 and not s.trail.values[assumed[place]]:
            branch(s, assumed[place])
        conflict = propagate(s)
        if conflict:
            if not current_level(s):
                refute(s, conflict)
            return False
    return True


@entry
def list_learned(s: State) -> None:
    """Write every learned record to `scratch`, as instantiation 0.

    Each is: form, is a copy, tier, range, the instantiations below its own (or -1), all of them,
    those in a row, id, uses, size, the literals.
    """
    out = s.scratch
    out.clear()
    for record in live_records(s):
        head = header(s, record)
        if head.tier != Tier.INPUT:
            out.push(head.form, is_copy(head), head.tier, head.range)
            base = own_index(s.mapping, head.range) if is_written_out(head) else head.cursor
            out.push(count_below(s.mapping, head.range, base) if base >= 0 else -1)
            out.push(count(s.mapping, head.range), row_length(s.mapping, head.range))
            out.push(head.id, uses(head), head.size)
            for literal in literals(s, record):
                out.push(lowest(s.mapping, literal, own_index(s.mapping, head.range)))


@entry
def list_claims(s: State, first: int) -> None:
    """Write to `scratch` each record's range and pure range, from this one on."""
    claims = s.derivation.claims
    s.scratch.clear()
    for range_ in claims.part(first - 1, len(claims) + 1 - first):
        extent = as_checked(s.mapping, range_)
        s.scratch.push(extent, extent if range_ & SYMMETRIC else 0)


@entry
def list_last_literals(s: State, count: int) -> None:
    """Write to `scratch` the literals of so many ordinary clauses that were learned last."""
    learned = s.store.learned
    s.scratch.clear()
    for record in learned.part(max(len(learned) - count, 0), min(len(learned), count)):
        for literal in literals(s, record):
            s.scratch.push(literal)


@entry
def list_inputs(s: State) -> None:
    """At the root: write to `scratch` its literals and the open input clauses, each ending in 0."""
    out = s.scratch
    out.clear()
    for literal in s.trail.literals:
        out.push(literal, 0)
    for record in live_records(s):
        if header(s, record).tier == Tier.INPUT and not is_satisfied(s, record):
            for literal in literals(s, record):
                if not s.trail.values[literal]:
                    out.push(literal)
            out.push(0)
