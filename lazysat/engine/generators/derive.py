"""Derive a clause: meet the ranges of its antecedents, and log them when a proof is wanted.

Every inference goes `begin`, `use` for each antecedent, `conclude`. The log is 32-bit words; a
record is its kind, its index, the two counts, the literals, and pairs (id, index). Ids count
the records from 1. design/proofs.md has the details.
"""

from lazysat.engine.generators.reason import range_of
from lazysat.engine.store.arena import header, record_of
from lazysat.engine.store.ranges import PLAIN, down, meet
from lazysat.engine.store.state import Search
from lazysat.jit import Int32, Span, kernel
from lazysat.model.log_format import DERIVED, RECORD_HEAD


@kernel
def begin(s: Search, range_: int) -> None:
    """Start from the range of any one antecedent."""
    s.derivation.range = range_
    s.derivation.antecedents.clear()


@kernel
def cite(s: Search, first: int, second: int) -> None:
    if s.derivation.logging:
        s.derivation.antecedents.push(first)
        s.derivation.antecedents.push(second)


@kernel
def use(s: Search, log_id: int, range_: int) -> None:
    s.derivation.range = meet(s, s.derivation.range, range_)
    cite(s, log_id, down(range_))


@kernel
def use_reason(s: Search, reason: int) -> None:
    use(s, header(s, record_of(reason)).id, range_of(s, reason))


@kernel
def write(s: Search, kind: int, clause: Span[Int32], range_: int) -> int:
    """Log a clause with the antecedents cited since the last one, and give its id."""
    derivation = s.derivation
    if not derivation.logging:
        return 0
    log = derivation.log
    log.push(kind)
    log.push(down(range_))
    log.push(len(clause))
    log.push(len(derivation.antecedents) >> 1)
    for literal in clause:
        log.push(literal)
    derivation.logged += RECORD_HEAD + len(clause) + len(derivation.antecedents)
    while len(derivation.antecedents):  # last first, as analysis walks the trail backwards
        second = derivation.antecedents.pop()
        log.push(derivation.antecedents.pop())
        log.push(second)
    derivation.last_id += 1
    return derivation.last_id


@kernel
def conclude(s: Search, clause: Span[Int32]) -> int:
    """Log the derived clause. One that holds the activation literal takes part in no mapping."""
    for literal in clause.part(0, len(clause) if s.mapping.activation else 0):
        if literal >> 1 == s.mapping.activation:
            s.derivation.range &= PLAIN
    return write(s, DERIVED, clause, s.derivation.range)
