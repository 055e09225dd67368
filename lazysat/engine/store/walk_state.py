"""The state of local search."""

from lazysat.jit import Int8, Int32, Struct, Vec


class WalkClause(Struct):
    true: Int32  # literals
    critical: Int32  # the XOR of their variables
    weight: Int32
    place: Int32  # among the false clauses
    start: Int32
    size: Int32


class Walk(Struct):
    clauses: Vec[WalkClause]
    literals: Vec[Int32]
    starts: Vec[Int32]  # by literal, into `occurrences`
    occurrences: Vec[Int32]
    values: Vec[Int8]
    breaks: Vec[Int32]  # by variable: the clauses that it alone satisfies
    chances: Vec[float]  # by breaks
    gains: Vec[int]  # these three are DDFW's
    gainful: Vec[Int32]
    is_listed: Vec[Int8]
    false: Vec[Int32]
    flipped: Vec[Int32]  # since the best assignment
    promising: bool
    spent: int
    last_length: int
    draws: int
    last_work: int
