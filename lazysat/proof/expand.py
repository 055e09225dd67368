"""Walk back from the last clause, composing maps, and write each needed clause once.

A clause is known by its set of literals. So a shifted input clause finds its own input number,
and two routes to one clause share a step.
"""

from lazysat.jit import Int32, Span, entry, kernel
from lazysat.jit.algorithms import sort
from lazysat.model.log_format import COUNTED, GIVEN, IMAGE
from lazysat.proof.counted import cite_constraint
from lazysat.proof.known import entry_at, entry_of_clause, literals_at
from lazysat.proof.order import put_in_order
from lazysat.proof.permute import compose, undo_to
from lazysat.proof.records import (
    Expansion,
    Need,
    antecedent,
    index_of,
    kind_of,
    literals_of,
    moved,
    pairs_of,
    source_of,
)

GOING, FINISHED, BROKEN = range(3)


@kernel
def input_id(e: Expansion) -> int:
    """Of `clause`, or 0."""
    known = entry_at(e, entry_of_clause(e))
    return known.id or known.repeating_id


@entry
def number_inputs(e: Expansion, flat: Span[Int32], offsets: Span[int]) -> None:
    for clause_id in range(1, len(offsets)):
        e.sorted.clear()
        for place in range(offsets[clause_id - 1], offsets[clause_id]):
            e.sorted.push(flat[place])
        sort(e.sorted.span())
        e.clause.clear()
        for literal in e.sorted:
            if not len(e.clause) or literal != e.clause[len(e.clause) - 1]:
                e.clause.push(literal)
        known = entry_at(e, entry_of_clause(e))
        if len(e.clause) < len(e.sorted):
            known.repeating_id = known.repeating_id or clause_id
        else:
            known.id = known.id or clause_id
    e.last_id = e.inputs = len(offsets) - 1
    e.last_use.resize(len(offsets))


id_of_clause = entry(input_id)


@kernel
def write_out(e: Expansion, log: Span[Int32], record: int, index: int) -> None:
    """Into `clause`, in the user's literals."""
    e.clause.clear()
    own = index_of(e, log, record)
    for stored in literals_of(e, log, record):
        literal = e.outer[e.permutation[moved(e, stored, own, index)]]
        if literal:
            e.clause.push(literal)


@kernel
def _push(e: Expansion, log: Span[Int32], record: int, index: int) -> None:
    """Need a clause. If it is written already, its id is a hint at once."""
    write_out(e, log, record, index)
    place = entry_of_clause(e)
    if entry_at(e, place).id:
        e.hints.push(entry_at(e, place).id)
    else:
        need = e.needs.push_zero()
        need.record, need.index = record, index
        need.first_hint, need.entry = len(e.hints), place


@kernel
def _emit(e: Expansion, clause: Span[Int32], first_hint: int) -> int:
    e.last_id += 1
    e.last_use.push(0)
    e.steps_out.push(len(clause), len(e.hints) - first_hint)
    e.steps_out.extend(clause)
    for hint in e.hints.part(first_hint, len(e.hints) - first_hint):
        e.steps_out.push(hint)
        e.last_use[max(hint, 0)] = e.last_id
    return e.last_id


@kernel
def _finish(e: Expansion, need: Need) -> None:
    """All its hints are there. One of them may have turned out to be this very clause."""
    known, first_hint = entry_at(e, need.entry), need.first_hint
    known.id = known.id or _emit(e, literals_at(e, need.entry), first_hint)
    e.needs.pop()
    e.hints.truncate(first_hint)
    e.hints.push(known.id)


@kernel
def _follow_image(e: Expansion, log: Span[Int32], need: Need) -> None:
    """An image is its source under one more permutation."""
    if need.next_pair:
        undo_to(e, need.undo_length)
        e.needs.pop()
    else:
        need.next_pair, need.undo_length = 1, len(e.undo)
        compose(e, log, need.record)
        source, index = source_of(e, log, need.record, need.index)
        _push(e, log, source, index)


@kernel
def _advance(e: Expansion, log: Span[Int32], need: Need) -> bool:
    """Take one step for the need on top of the stack. False if the log is wrong."""
    record, kind = need.record, kind_of(e, log, need.record)
    if kind == IMAGE:
        _follow_image(e, log, need)
        return True
    if kind == GIVEN:  # checkers take a repeated literal for two, so it is first written once
        original = entry_at(e, need.entry).repeating_id
        e.hints.push(original)
        _finish(e, need)
        return original != 0
    if kind == COUNTED:
        is_implied = cite_constraint(e, literals_at(e, need.entry), log.part(0, 0))
        _finish(e, need)
        return is_implied
    if not e.needed_pairs[record]:
        e.needed_pairs[record] = put_in_order(e, log, record, pairs_of(e, log, record))
    if need.next_pair == e.needed_pairs[record]:
        _finish(e, need)
    else:
        pair = pairs_of(e, log, record).part(2 * need.next_pair, 2)
        need.next_pair += 1
        source, index = antecedent(e, log, pair, index_of(e, log, record), need.index)
        _push(e, log, source, index)
    return e.needed_pairs[record] != 0


@entry
def expand(e: Expansion, log: Span[Int32], goal: int, index: int, allowed: int) -> int:
    """Go on for so many steps towards this instantiation of the goal. They go to `steps_out`."""
    if not len(e.needs):
        e.needed_pairs.resize(len(e.starts))
        e.hints.clear()
        _push(e, log, goal, index)
        if not len(e.needs):  # the goal is known, and a proof must still state it
            _emit(e, e.clause.span(), 0)
    while len(e.needs) and allowed > 0:
        allowed -= 1 + (len(e.moves) >> 5)
        e.moves.clear()
        if not _advance(e, log, e.needs[len(e.needs) - 1]):
            return BROKEN
    return GOING if len(e.needs) else FINISHED
