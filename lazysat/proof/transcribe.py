"""Write the log as SLRAT: a step for each record that is needed, at its instantiation 0.

One pass walks the log backwards and marks, and one walks it forwards and writes. Memory holds
four words for each record, and no clause but the input's.
"""

from lazysat.engine.ranges import stated_index
from lazysat.engine.ranges.glide import neighbour
from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel
from lazysat.model.log_format import (
    AT_MOST_MARK,
    COUNTED,
    DELETION_MARK,
    DERIVED,
    ELEMENT,
    GIVEN,
    IMAGE,
    IMAGE_MARK,
    INDEX_MARK,
    MATRIX,
    RUN_MARK,
)
from lazysat.proof.counted import cite_constraint
from lazysat.proof.encode_steps import Writer, begin_line, end_line, put_list
from lazysat.proof.expand import BROKEN, FINISHED, GOING, input_id, write_out
from lazysat.proof.order import put_in_order
from lazysat.proof.permute import cite_permutations
from lazysat.proof.records import (
    Expansion,
    antecedent,
    index_of,
    kind_of,
    moved,
    pairs_of,
    source_of,
)

_FOR_GOOD = 2**31 - 1


class Run(Struct):
    """A root literal and those above it in its chain, as far as they are written."""

    id: Int32
    length: Int32


class Transcript(Struct):
    writer: Writer
    record: int  # the next to mark, and then the next to write
    moves: bool  # some hint has an index
    is_in_order: bool  # each record has its antecedents in the order of propagation
    every_from: int  # unless it is 0, each record from this one on is needed, the given ones too
    last_use: Vec[Int32]  # by record, as is the next; 0 if it is not needed
    ids: Vec[Int32]
    in_run: Vec[Int8]  # by literal, as is the next
    runs: Vec[Run]
    renumbered: Vec[Int32]  # by declared permutation, as is the next: the one that stands for it
    shifts: Vec[Int32]  # and how much further up its source then lies
    pairs: Vec[Int32]
    pieces: Vec[Int32]  # of a run: the first literal of each
    cited: Vec[Int32]  # pairs of an id and an index


@kernel
def _unit_above(e: Expansion, literal: int, distance: int, before: int) -> int:
    """The record, before that one, of the root literal so far up the chain, or 0."""
    record = e.unit_of[neighbour(e.mapping, literal, distance)]
    return record if record < before else 0


@kernel
def _mark_run(e: Expansion, t: Transcript, log: Span[Int32], literal: int) -> None:
    """The log does not say how many of them the range rests on. Later runs are no shorter."""
    while literal < len(t.in_run) and not t.in_run[literal]:
        unit, t.in_run[literal] = e.unit_of[literal], 1
        t.last_use[unit], t.moves = _FOR_GOOD, t.moves or index_of(e, log, unit) > 0
        if _unit_above(e, literal, 1, t.record):
            literal, t.moves = moved(e, literal, 0, 1), True


@kernel
def _need(e: Expansion, t: Transcript, log: Span[Int32], source: int, index: int) -> None:
    if kind_of(e, log, source) != GIVEN:
        t.last_use[source], t.moves = t.last_use[source] or t.record, t.moves or index > 0


@entry
def mark_needed(e: Expansion, t: Transcript, log: Span[Int32], goal: int, records: int) -> None:
    """Go on for so many records. This also declares the permutations."""
    if not len(t.last_use):
        t.last_use.resize(goal + 1)
        t.ids.resize(goal + 1)
        t.in_run.resize(len(e.outer))
        t.runs.resize(len(e.outer))
        t.record = goal
        if not t.every_from:
            _need(e, t, log, goal, index_of(e, log, goal))
    for record in range(t.record, max(t.record - records, 0), -1):
        if record >= t.every_from > 0 and kind_of(e, log, record) not in (ELEMENT, MATRIX):
            t.last_use[record] = t.last_use[record] or _FOR_GOOD
        kind = kind_of(e, log, record) if t.last_use[record] else GIVEN
        if kind == IMAGE:
            source, index = source_of(e, log, record, 0)
            _need(e, t, log, source, index)
            cite_permutations(e, log, record)
            e.hints.clear()
        elif kind == DERIVED:
            pairs, own = pairs_of(e, log, record), index_of(e, log, record)
            for place in range(0, len(pairs), 2):
                if pairs[place] < 0:
                    _mark_run(e, t, log, moved(e, -pairs[place], own, 0))
                else:
                    source, index = antecedent(e, log, pairs.part(place, 2), own, 0)
                    _need(e, t, log, source, index)
        t.record = record - 1


@kernel
def _input_id(e: Expansion, log: Span[Int32], record: int, index: int) -> int:
    write_out(e, log, record, index)
    return input_id(e)


@kernel
def _cite(e: Expansion, t: Transcript, log: Span[Int32], source: int, index: int) -> None:
    """An instantiation of an input clause is one too, and has a number of its own.

    To look that up takes long, so where the proof has chains it cites the lowest, with an index.
    """
    clause_id = t.ids[source]
    if (index or not clause_id) and kind_of(e, log, source) == GIVEN:
        if index and (e.mapping.rows or not t.moves):
            clause_id, index = _input_id(e, log, source, index), 0
        elif not clause_id:
            clause_id = t.ids[source] = _input_id(e, log, source, 0)
    t.cited.push(clause_id, index)


@kernel
def _put_step(e: Expansion, t: Transcript, mark: int, first: int) -> int:
    """Write `clause`, with what is cited from `first` on and then `hints`. Gives its id."""
    p = t.writer
    e.last_id += 1
    begin_line(p)
    p.words.push(e.last_id)
    if mark:
        p.words.push(mark)
    put_list(p, e.clause.span())
    for place in range(first, len(t.cited), 2):
        p.words.push(t.cited[place])
        if t.cited[place + 1]:
            p.words.push(INDEX_MARK + stated_index(e.mapping, t.cited[place + 1]))
    put_list(p, e.hints.span())
    end_line(p)
    t.cited.truncate(first)
    e.hints.clear()
    return e.last_id


@kernel
def _cite_root(e: Expansion, t: Transcript, log: Span[Int32], literal: int) -> None:
    run, unit = t.runs[literal], e.unit_of[literal]
    if run.id:
        t.cited.push(run.id, 0)
    else:
        _cite(e, t, log, unit, index_of(e, log, unit))


@kernel
def _cite_run(e: Expansion, t: Transcript, log: Span[Int32], literal: int) -> None:
    """A step gives the root literal the range of its run, anew whenever that has grown.

    The pieces of the run are joined from the top, so that each is then a whole run too.
    """
    top = literal
    while _unit_above(e, top, max(t.runs[top].length, 1), t.record):
        t.pieces.push(top)
        top = moved(e, top, 0, max(t.runs[top].length, 1))
    while len(t.pieces):
        piece, first = t.pieces.pop(), len(t.cited)
        _cite_root(e, t, log, piece)
        _cite_root(e, t, log, top)
        e.clause.clear()
        e.clause.push(e.outer[piece])
        run, length = t.runs[piece], max(t.runs[top].length, 1)
        run.id, run.length = _put_step(e, t, RUN_MARK, first), max(run.length, 1) + length
        top = piece
    _cite_root(e, t, log, literal)


@kernel
def _cite_antecedents(e: Expansion, t: Transcript, log: Span[Int32]) -> bool:
    own, pairs = index_of(e, log, t.record), pairs_of(e, log, t.record)
    if not t.is_in_order:
        t.pairs.assign(pairs)
        pairs = t.pairs.part(0, 2 * put_in_order(e, log, t.record, t.pairs.span()))
    for place in range(0, len(pairs), 2):
        if pairs[place] < 0:
            _cite_run(e, t, log, moved(e, -pairs[place], own, 0))
        else:
            source, index = antecedent(e, log, pairs.part(place, 2), own, 0)
            _cite(e, t, log, source, index)
    return len(pairs) > 0


@kernel
def _cite_source(e: Expansion, t: Transcript, log: Span[Int32]) -> None:
    source, index = source_of(e, log, t.record, 0)
    cite_permutations(e, log, t.record)
    for place in range(len(e.hints)):
        index += t.shifts[-e.hints[place]]
        e.hints[place] = t.renumbered[-e.hints[place]]
    _cite(e, t, log, source, index)


@kernel
def _delete_spent(e: Expansion, t: Transcript, log: Span[Int32]) -> None:
    if kind_of(e, log, t.record) == COUNTED:
        return
    pairs = pairs_of(e, log, t.record)
    e.clause.clear()
    for place in range(0, 2 if kind_of(e, log, t.record) == IMAGE else len(pairs), 2):
        source = pairs[place]
        if source > 0 and t.last_use[source] == t.record:
            t.last_use[source] = 0
            e.clause.push(t.ids[source])
    if len(e.clause):
        begin_line(t.writer)
        t.writer.words.push(e.last_id, DELETION_MARK)
        put_list(t.writer, e.clause.span())
        end_line(t.writer)


@kernel
def _put_record(e: Expansion, t: Transcript, log: Span[Int32]) -> int:
    kind, is_sound = kind_of(e, log, t.record), True
    if kind == IMAGE:
        _cite_source(e, t, log)
    elif kind == DERIVED:
        is_sound = _cite_antecedents(e, t, log)
    write_out(e, log, t.record, 0)
    if kind == COUNTED:
        is_sound = cite_constraint(e, e.clause.span(), pairs_of(e, log, t.record))
    if not is_sound:
        return BROKEN
    if kind == COUNTED:
        e.hints[0] = -e.hints[0]
    mark = IMAGE_MARK if kind == IMAGE else AT_MOST_MARK if kind == COUNTED else 0
    t.ids[t.record] = _put_step(e, t, mark, 0)
    return GOING if len(e.clause) else FINISHED


@entry
def write_records(e: Expansion, t: Transcript, log: Span[Int32], goal: int, size: int) -> int:
    """Go on until the writer holds about so many words."""
    t.writer.words.clear()
    while t.record < goal and len(t.writer.words) < size:
        t.record += 1
        if t.last_use[t.record] and kind_of(e, log, t.record) == GIVEN:
            t.ids[t.record] = _input_id(e, log, t.record, 0)
        elif t.last_use[t.record]:
            state = _put_record(e, t, log)
            if state != GOING:
                return state
            _delete_spent(e, t, log)
    if t.record < goal:
        return GOING
    if not t.every_from and (index_of(e, log, goal) or kind_of(e, log, goal) == GIVEN):
        _cite(e, t, log, goal, index_of(e, log, goal))
        write_out(e, log, goal, index_of(e, log, goal))
        _put_step(e, t, 0, 0)
    return FINISHED
