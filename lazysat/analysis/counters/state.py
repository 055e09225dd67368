"""What the recovery of constraints works on. Literals are coded as the engine's."""

from lazysat.jit import Int8, Int32, Span, Struct, Vec, kernel

SET_ASIDE = -1  # as a clause's part: a counter that is done with


class Node(Struct):
    level: Int32
    low: Int32
    high: Int32


class Diagram(Struct):
    """A BDD. Nodes 0 and 1 are false and true, and each other comes after its children."""

    nodes: Vec[Node]
    slots: Vec[Int32]  # a hash table of them
    operands: Vec[int]  # these two hold the results of recent operations
    results: Vec[Int32]
    calls: Vec[int]
    values: Vec[Int32]
    steps: int  # that are still allowed


class Candidate(Struct):
    may_help: bool  # its clauses look like a helper's
    has_unit: bool
    is_candidate: bool  # in this pass
    visit: Int8
    part: Int32  # the last one that it was in, as a helper or as an input
    literal: Int32  # of a helper, the one that is derived; of an input, the one that counts
    value: Int32  # when it is derived, or the BDD of the inputs that derive it


class Recovery(Struct):
    literals: Vec[Int32]
    offsets: Vec[int]
    variables: Vec[Candidate]
    starts: Vec[Int32]  # by variable, into `occurrences`; only those that may help have any
    occurrences: Vec[Int32]
    part_of: Vec[Int32]  # by clause
    part: int  # numbers the one that is being tried: connected helpers, and their clauses
    helpers: Vec[int]
    clauses: Vec[Int32]
    inputs: Vec[Int32]  # in the order in which the derivation meets them
    derivation: Vec[Int32]
    stack: Vec[Int32]
    colours: Vec[int]
    diagram: Diagram
    work: int  # that is still allowed
    found: Vec[Int32]  # for each: its bound, three lengths, its inputs, derivation and clauses


@kernel
def clause_at(r: Recovery, number: int) -> Span[Int32]:
    return r.literals.part(r.offsets[number], r.offsets[number + 1] - r.offsets[number])


@kernel
def clauses_with(r: Recovery, variable: int) -> Span[Int32]:
    r.work -= 1 + r.starts[variable + 1] - r.starts[variable]
    return r.occurrences.part(r.starts[variable], r.starts[variable + 1] - r.starts[variable])


@kernel
def head_of(r: Recovery, number: int) -> int:
    """The variable that the clause derives, or 0 if it is a conflict."""
    for literal in clause_at(r, number):
        if r.variables[literal >> 1].literal == literal:
            return literal >> 1
    return 0
