"""The expansion's state, and how it reads the log's records at any index."""

from lazysat.engine.ranges import cited_index, instantiate, lowest
from lazysat.engine.ranges.mapping import MappingState
from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel
from lazysat.model.log_format import DERIVED, GIVEN, RECORD_HEAD


class Need(Struct):
    """A record that is wanted at an index, under the permutation that then stands."""

    record: Int32
    index: Int32
    undo_length: Int32
    next_pair: Int32
    first_hint: Int32
    entry: Int32  # its place in `known`


class Counted(Struct):
    """The constraints, in the order in which they are preferred."""

    are_steps: bool  # the format can cite one; else its counter is cited
    numbers: Vec[Int32]  # from 0
    bounds: Vec[int]
    tallies: Vec[int]
    sides: Vec[Int32]  # on a grid: the width and the height of each one's box
    holders: Vec[Int32]  # by the user's literal: those that count it
    weights: Vec[int]  # beside those
    holder_starts: Vec[int]
    derivations: Vec[Int32]  # the input clauses by which each propagates, from 0
    derivation_starts: Vec[int]
    literals: Vec[Int32]  # of all input clauses
    offsets: Vec[int]
    trail: Vec[Int32]  # pairs of a literal and its clause, or -1


class Expansion(Struct):
    counted: Counted
    mapping: MappingState
    outer: Vec[Int32]  # by literal: the user's literal, or 0 for the activation literal
    starts: Vec[int]  # by record
    needed_pairs: Vec[Int32]  # by record: how many pairs count, once they are in order
    unit_of: Vec[Int32]  # by literal: the first record that derives it alone
    values: Vec[Int8]
    assigned: Vec[Int32]
    waiting: Vec[Int32]  # pairs that are not yet in order
    needs: Vec[Need]
    permutation: Vec[Int32]  # by literal
    undo: Vec[Int32]  # pairs of a positive literal and its earlier image
    moves: Vec[Int32]  # pairs of a literal and its image
    targets: Vec[Int32]  # by column
    declared: Vec[Int32]  # pairs for the proof's permutations: see `permute.declare`
    hints: Vec[Int32]
    first_numbers: Vec[Int32]  # by record: where its permutations start in `numbers`, or 0
    numbers: Vec[Int32]  # the proof's number for each; 0 until it is declared
    known: Vec[Int32]  # entries, which `slots` is a hash table of
    slots: Vec[int]
    old_slots: Vec[int]  # while it grows
    marks: Vec[Int8]  # by the user's literal
    filled: int
    inputs: int
    derived: int  # records of the log
    read: int  # words of the log
    last_id: int
    last_use: Vec[Int32]  # by clause id
    steps_out: Vec[Int32]  # each: number of literals, number of hints, the literals, the hints
    clause: Vec[Int32]
    sorted: Vec[int]


@kernel
def kind_of(e: Expansion, log: Span[Int32], record: int) -> int:
    return log[e.starts[record]]


@kernel
def index_of(e: Expansion, log: Span[Int32], record: int) -> int:
    return log[e.starts[record] + 1]


@kernel
def literals_of(e: Expansion, log: Span[Int32], record: int) -> Span[Int32]:
    return log.part(e.starts[record] + RECORD_HEAD, log[e.starts[record] + 2])


@kernel
def pairs_of(e: Expansion, log: Span[Int32], record: int) -> Span[Int32]:
    start = e.starts[record]
    return log.part(start + RECORD_HEAD + log[start + 2], 2 * log[start + 3])


@kernel
def moved(e: Expansion, literal: int, source: int, target: int) -> int:
    """A literal of the instantiation at index `source`, as it stands in that at `target`."""
    return instantiate(e.mapping, lowest(e.mapping, literal, source), target)


@kernel
def antecedent(
    e: Expansion, log: Span[Int32], pair: Span[Int32], source: int, target: int
) -> tuple[int, int]:
    """The record and index that a pair stands for, when its clause moves from source to target."""
    if pair[0] < 0:
        record = e.unit_of[moved(e, -pair[0], source, target)]
        return record, index_of(e, log, record)
    return pair[0], cited_index(e.mapping, pair[1], source, target, 1)


@kernel
def source_of(e: Expansion, log: Span[Int32], image: int, index: int) -> tuple[int, int]:
    """The record and index that this instantiation is the image of."""
    pairs = pairs_of(e, log, image)
    return pairs[0], cited_index(e.mapping, pairs[1], index_of(e, log, image), index, pairs[3])


@entry
def find_records(e: Expansion, log: Span[Int32], words: int) -> None:
    """Go on for so many words."""
    if not e.read:
        e.unit_of.resize(len(e.outer))
        e.values.resize(len(e.outer))
        e.starts.push(0)
        e.numbers.push(0)
    start, end = e.read, min(e.read + words, len(log))
    while start < end:
        if log[start] == DERIVED and log[start + 2] == 1:
            literal = log[start + RECORD_HEAD]
            e.unit_of[literal] = e.unit_of[literal] or len(e.starts)
        e.starts.push(start)
        e.derived += log[start] != GIVEN
        start += RECORD_HEAD + log[start + 2] + 2 * log[start + 3]
    e.read = start
