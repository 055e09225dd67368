"""Put a record's antecedents in the order of unit propagation, as LRAT's hints must be.

Today's engine logs them so, but stored cubes have any order. No map changes it.
"""

from lazysat.jit import Int32, Span, kernel
from lazysat.proof.records import Expansion, antecedent, index_of, literals_of, moved

_OPEN, _FALSE = -1, 0


@kernel
def _make_true(e: Expansion, literal: int) -> None:
    e.values[literal] = 1
    e.assigned.push(literal)


@kernel
def _unit_of(e: Expansion, log: Span[Int32], record: int, index: int) -> int:
    values, own, unit, not_false = e.values.span(), index_of(e, log, record), _FALSE, 0
    is_in_place = own == index
    for stored in literals_of(e, log, record):  # no branch on a value, as none could be predicted
        literal = stored if is_in_place else moved(e, stored, own, index)
        is_open = 1 - values[literal ^ 1]
        unit, not_false = unit | literal & -is_open, not_false + is_open
    return _OPEN if not_false > 1 or values[unit] else unit


@kernel
def put_in_order(e: Expansion, log: Span[Int32], record: int, pairs: Span[Int32]) -> int:
    """Reorder its pairs, or a copy. Gives how many lead to the conflict, or 0 if none do."""
    index = index_of(e, log, record)
    for literal in literals_of(e, log, record):
        _make_true(e, literal ^ 1)
    waiting, done, before, unit = e.waiting, 0, -1, _OPEN
    while unit != _FALSE and done > before:
        before = done
        waiting.clear()
        for place in range(done, len(pairs), 2):
            first, second = pairs[place], pairs[place + 1]
            source, at = antecedent(e, log, pairs.part(place, 2), index, index)
            unit = _unit_of(e, log, source, at)
            if unit == _OPEN:
                waiting.push(first, second)
                continue
            pairs[done], pairs[done + 1], done = first, second, done + 2
            if unit == _FALSE:
                break
            _make_true(e, unit)
        pairs.part(done, len(waiting)).copy_from(waiting.span())
    while len(e.assigned):
        e.values[e.assigned.pop()] = 0
    return done // 2 if unit == _FALSE else 0
