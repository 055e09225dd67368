"""Derive a clause: meet the ranges of its antecedents, and log them when a proof is wanted.

Every inference goes `begin`, `use` for each antecedent, `conclude`. The log is 32-bit words; a
record is its kind, its index, the two counts, the literals, and pairs (id, index). Ids count
the records from 1. Use the antecedents as analysis meets them, the latest on the trail first. They
are logged in reverse, after the root literals, and that is the order in which they propagate.
"""

from lazysat.engine.generators.reason import clause_of, range_of
from lazysat.engine.ranges import as_checked, has_stated_ranges, logged_index, meet, own_index
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.store.arena import Form, header_of
from lazysat.engine.store.state import State
from lazysat.jit import Int32, Span, kernel
from lazysat.model.log_format import COUNTED, DERIVED, MATRIX, RECORD_HEAD

_MOST_IDS = 2**31 - 1
_FIRST_COUNTED, _COUNTED_A_PROPAGATION = 1 << 23, 128  # literals in a log that may be given up


@kernel
def begin(s: State, range_: int) -> None:
    """Start from the range of any one antecedent."""
    s.derivation.range = range_
    s.derivation.antecedents.clear()
    s.derivation.units.clear()


@kernel
def cite(s: State, first: int, second: int) -> None:
    if s.derivation.logging:
        s.derivation.antecedents.push(first, second)


@kernel
def use(s: State, log_id: int, range_: int) -> None:
    s.derivation.range = meet(s.mapping, s.derivation.range, range_)
    cite(s, log_id, logged_index(s.mapping, range_))


@kernel
def use_unit(s: State, log_id: int, range_: int) -> None:
    s.derivation.range = meet(s.mapping, s.derivation.range, range_)
    if s.derivation.logging:
        s.derivation.units.push(log_id, logged_index(s.mapping, range_))


@kernel
def _log_clause(s: State, kind: int, clause: Span[Int32], range_: int, pairs: int) -> None:
    log = s.derivation.log
    index = range_ if kind == MATRIX else own_index(s.mapping, range_)  # a matrix has its columns
    log.push(kind, index, len(clause), pairs)
    log.extend(clause)
    if s.options.check:
        s.derivation.claims.push(range_)
    s.derivation.logged += RECORD_HEAD + len(clause) + 2 * pairs
    s.derivation.last_id += 1


@kernel
def _log_counted(s: State, reason: int) -> int:
    """A constraint has no id of its own: each clause that it gives is logged where it is used.

    So the log of a long one is quadratic, where the search is not.
    """
    derivation, clause = s.derivation, clause_of(s, reason)
    is_stated, range_ = has_stated_ranges(s.mapping), range_of(s, reason)
    _log_clause(s, COUNTED, clause, range_, int(is_stated))
    if is_stated:
        extent = as_checked(s.mapping, range_)
        derivation.log.push(extent & 0xFFFFFFFF, (extent >> 32) + 1)
    derivation.counted += len(clause)
    allowed = _FIRST_COUNTED + _COUNTED_A_PROPAGATION * s.count.propagations
    if derivation.may_give_up and derivation.counted > allowed:
        derivation.logging = False
    return derivation.last_id


@kernel
def use_reason(s: State, reason: int) -> None:
    head = header_of(s, reason)
    is_unlogged = s.derivation.logging and head.form == Form.CONSTRAINT
    use(s, _log_counted(s, reason) if is_unlogged else head.id, range_of(s, reason))


@kernel
def write(s: State, kind: int, clause: Span[Int32], range_: int) -> int:
    """Log a clause with the antecedents cited since the last one, and give its id."""
    derivation, log = s.derivation, s.derivation.log
    if not derivation.logging:
        derivation.last_id = derivation.last_id % _MOST_IDS + 1
        return derivation.last_id
    cited, units = derivation.antecedents.span(), derivation.units.span()
    _log_clause(s, kind, clause, range_, len(cited) + len(units) >> 1)
    log.extend(units)
    for place in range(len(cited) - 2, -1, -2):
        log.push(cited[place], cited[place + 1])
    derivation.antecedents.clear()
    derivation.units.clear()
    return derivation.last_id


@kernel
def conclude(s: State, clause: Span[Int32]) -> int:
    """Log the derived clause. One that holds the activation literal takes part in no mapping."""
    for literal in clause.part(0, len(clause) if s.mapping.activation else 0):
        if literal >> 1 == s.mapping.activation:
            s.derivation.range &= PLAIN
    return write(s, DERIVED, clause, s.derivation.range)
