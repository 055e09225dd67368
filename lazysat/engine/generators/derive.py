"""Derive a clause: meet the ranges of its antecedents, and log them when a proof is wanted.

Every inference goes `begin`, `use` for each antecedent, `conclude`. The log is 32-bit words; a
record is its kind, its index, the two counts, the literals, and pairs (id, index). Ids count
the records from 1. design/proofs.md has the details.
"""

from lazysat.engine.generators.reason import clause_of, range_of
from lazysat.engine.store.arena import CONSTRAINT, header, record_of
from lazysat.engine.store.ranges import PLAIN, down, logged_index, meet
from lazysat.engine.store.state import Search
from lazysat.jit import Int32, Span, kernel
from lazysat.model.log_format import COUNTED, DERIVED, RECORD_HEAD

_MOST_IDS = 2**31 - 1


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
    cite(s, log_id, logged_index(range_))


@kernel
def _log_clause(s: Search, kind: int, clause: Span[Int32], range_: int, pairs: int) -> None:
    log = s.derivation.log
    log.push(kind)
    log.push(down(range_))
    log.push(len(clause))
    log.push(pairs)
    for literal in clause:
        log.push(literal)
    if s.options.check:
        s.derivation.claims.push(range_)
    s.derivation.logged += RECORD_HEAD + len(clause) + 2 * pairs
    s.derivation.last_id += 1


@kernel
def _log_counted(s: Search, reason: int) -> int:
    """A constraint has no id of its own: each clause that it gives is logged where it is used."""
    _log_clause(s, COUNTED, clause_of(s, reason), range_of(s, reason), 0)
    return s.derivation.last_id


@kernel
def use_reason(s: Search, reason: int) -> None:
    head = header(s, record_of(reason))
    is_unlogged = s.derivation.logging and head.form == CONSTRAINT
    use(s, _log_counted(s, reason) if is_unlogged else head.id, range_of(s, reason))


@kernel
def write(s: Search, kind: int, clause: Span[Int32], range_: int) -> int:
    """Log a clause with the antecedents cited since the last one, and give its id."""
    derivation, log = s.derivation, s.derivation.log
    if not derivation.logging:
        derivation.last_id = derivation.last_id % _MOST_IDS + 1
        return derivation.last_id
    _log_clause(s, kind, clause, range_, len(derivation.antecedents) >> 1)
    while len(derivation.antecedents):  # last first, as analysis walks the trail backwards
        second = derivation.antecedents.pop()
        log.push(derivation.antecedents.pop())
        log.push(second)
    return derivation.last_id


@kernel
def conclude(s: Search, clause: Span[Int32]) -> int:
    """Log the derived clause. One that holds the activation literal takes part in no mapping."""
    for literal in clause.part(0, len(clause) if s.mapping.activation else 0):
        if literal >> 1 == s.mapping.activation:
            s.derivation.range &= PLAIN
    return write(s, DERIVED, clause, s.derivation.range)
