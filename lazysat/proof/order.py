"""Put a record's antecedents in the order of unit propagation, as LRAT's hints must be.

The engine may then log them in any order. No map changes that order, so it is found once.
"""

from lazysat.jit import Int32, Span, kernel
from lazysat.proof.records import Expansion, antecedent, index_of, literals_of, moved

_OPEN, _FALSE = -1, 0


@kernel
def _make_true(e: Expansion, literal: int) -> None:
    e.values[literal] = 1
    e.assigned.push(literal)


@kernel
def _swap(pairs: Span[Int32], first: int, second: int) -> None:
    pairs[first], pairs[second] = pairs[second], pairs[first]
    pairs[first + 1], pairs[second + 1] = pairs[second + 1], pairs[first + 1]


@kernel
def _unit_of(e: Expansion, log: Span[Int32], record: int, index: int) -> int:
    unit = _FALSE
    for stored in literals_of(e, log, record):
        literal = moved(e, stored, index_of(e, log, record), index)
        if e.values[literal] or (unit and not e.values[literal ^ 1]):
            return _OPEN
        if not e.values[literal ^ 1]:
            unit = literal
    return unit


@kernel
def put_in_order(e: Expansion, log: Span[Int32], record: int, pairs: Span[Int32]) -> int:
    """Reorder its pairs, or a copy. Gives how many lead to the conflict, or 0 if none do."""
    index = index_of(e, log, record)
    for literal in literals_of(e, log, record):
        _make_true(e, literal ^ 1)
    done, before, unit = 0, -1, _OPEN
    while unit != _FALSE and done > before:
        before = done
        for place in range(done, len(pairs), 2):
            source, at = antecedent(e, log, pairs.part(place, 2), index, index)
            unit = _unit_of(e, log, source, at)
            if unit != _OPEN:
                _swap(pairs, place, done)
                done += 2
                if unit == _FALSE:
                    break
                _make_true(e, unit)
    while len(e.assigned):
        e.values[e.assigned.pop()] = 0
    return done // 2 if unit == _FALSE else 0
