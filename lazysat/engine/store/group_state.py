"""What the search holds for a symmetry group. `engine.groups` works on it.

Its *permutations* are the listed elements, and then the matrices whose columns can be permuted
freely. A *side* is one row of a matrix as it stands (even), or negated (odd).
"""

from lazysat.jit import Int8, Int32, Struct, Vec

ORDINARY_TURN, FALSE_FIRST, TRUE_FIRST = range(3)
COLUMN_BITS = 28


class Elements(Struct):
    starts: Vec[Int32]  # by variable, into the next two
    movers: Vec[Int32]  # the elements that move it, in their order
    targets: Vec[Int32]  # where each takes its positive literal
    openness: Vec[Int32]  # by element, while a clause is tested


class Matrices(Struct):
    columns: Vec[Int32]  # by matrix
    places: Vec[int]  # by variable and matrix: its positive literal's side and column, or 0
    rows: Vec[Int32]  # where each starts in the group's `words`; row 0 is none
    false: Vec[int]  # from each side on, in every second word: the columns in which it is false


class Matching(Struct):
    """By column of the clause that is being tested."""

    false: Vec[int]  # the columns in which all its literals would be false
    unit: Vec[int]  # those in which one would be free, and the others false
    target: Vec[Int32]
    owner: Vec[Int32]  # by target
    parent: Vec[Int32]
    queue: Vec[Int32]
    listed: Vec[Int32]  # the columns that the clause has a literal in
    words: int  # of a set of columns, such as each of these
    used: Vec[int]
    taken: Vec[int]
    seen: Vec[int]
    clearable: Vec[int]


class GroupState(Struct):
    in_use: bool  # the group is large; else each of its elements gives an image at once
    variables: int  # no higher one is moved
    elements: Elements
    matrices: Matrices
    matching: Matching
    directions: Vec[Int8]  # by permutation, as `ranges.image_range` takes them
    words: Vec[Int32]  # an element's pairs of literal and image; a matrix row by row
    starts: Vec[Int32]
    log_ids: Vec[Int32]  # by permutation; 0 until the log has it
    clause: Vec[Int32]  # the one that is being tested
    followed: Vec[Int32]  # the trail, as the matrices and the sources know it
    sources: Vec[Int32]  # its literals whose reasons are generators of this group
    recent: Vec[Int32]  # the records learned last
    fired: Vec[Int32]  # images that were written out as reasons, and have no watchers
    turn: int  # names the fixpoint that is being tested
    next_recent: int
    next_source: int
    finished: bool
    credit: int  # the work that tests may still take in an ordinary turn
    last_work: int


class Turns(Struct):
    """The search for a group takes turns with the ordinary one."""

    in_use: bool
    has_non_symmetric: bool
    kind: int
    length: int
    end_conflicts: int
    end_work: int
    start_work: int
    decisions: Vec[Int32]  # lists of literals, each followed by 0; one of each is made true first
    first: Vec[Int32]  # the variables that fresh scores favour
    negated: Vec[Int8]  # by variable: its negated literal counts as true
    first_level: int  # of the last such decision
    scores: Vec[float]  # the ordinary search's, while it rests
    increment: float
    focused: bool
