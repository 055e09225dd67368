"""What all kinds of range share: the mapping that they are of, and two flags in their word."""

from lazysat.jit import Int8, Int32, Struct, Vec

GLIDE, SCALE, BOX, TABLE, TORUS = range(5)  # under the last two, a generator is stored as learned
SYMMETRIC = 1 << 60  # the paper's bit
PLAIN = 1 << 61  # no e-clause was used; this is for the statistics alone
FLAGS = SYMMETRIC | PLAIN  # with no other bit, a word of any kind is the clause alone


class MappingState(Struct):
    kind: int
    moving: bool  # learned clauses get ranges along it
    steps: Vec[Int32]  # by variable: what one index adds to its literals
    rows: int  # of a table of maps
    width: int  # the literals of a row
    table: Vec[Int32]  # by row and literal: its image, or 0
    products: Vec[Int32]  # by two rows: one that does what they do in turn
    defined: Vec[int]  # by literal: the rows that give it an image
    quotients: Vec[int]  # by rows i and k: the rows j for which i, then j, is k
    grid_rows: int
    grid_columns: int
    pitch: int  # on a grid: what one row adds to an index
    places: Vec[Int32]  # on a torus, by variable: where `table` has it
    line: int  # the positions, if the formula is a local rule along a long line; else 0
    horizon: int  # frames
    room: int  # the horizon that generators have cells for
    margin: int  # in a window: the search ignores so many instantiations at each end of a range
    activation: int  # the variable that marks non-symmetric clauses, or 0


class Rows(Struct):
    """What the scan reads; `rows.py` lays it out."""

    octets: Vec[Int8]
    ones: int  # so many first bytes
    half: int  # a power of two, by which the addresses of a variable's literals differ
    copies: int
    copy_bytes: int
    addresses: Vec[Int32]  # by literal
    starts: Vec[Int32]  # by variable, into the next
    places: Vec[Int32]  # the bits of its positive literal, in the first copy
    positions: Vec[Int32]  # by variable: its place in its chain, or else 0
    kinds: Vec[Int32]  # by literal: those of one kind are about as often false
    falsified: Vec[int]  # by kind: how often
    followed: Vec[Int32]  # the trail, as far as the bits tell it
