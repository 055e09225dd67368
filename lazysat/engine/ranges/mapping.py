"""What all kinds of range share: the mapping that they are of, and two flags in their word."""

from lazysat.jit import Int32, Struct, Vec

GLIDE, SCALE, TABLE = range(3)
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
    line: int  # the positions, if the formula is a local rule along a long line; else 0
    horizon: int  # frames
    room: int  # the horizon that generators have cells for
    margin: int  # in a window: the search ignores so many instantiations at each end of a range
    activation: int  # the variable that marks non-symmetric clauses, or 0
