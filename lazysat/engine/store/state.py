"""All that the search holds, in named parts. design/architecture.md draws the layouts.

Variable v has the literals 2v and 2v + 1 (negated). Variable 0 is never used.
"""

from lazysat.engine.ranges.mapping import MappingState, Rows
from lazysat.engine.store.group_state import GroupState, Turns
from lazysat.engine.store.walk_state import Walk
from lazysat.jit import Float32, Int8, Int32, Struct, Vec
from lazysat.options import Options
from lazysat.statistics import Statistics

UNKNOWN, SATISFIABLE, UNSATISFIABLE = 0, 10, 20
PARKED_WORDS = 21  # the first is the generator
HISTOGRAM_COUNTS, HISTOGRAM_SIZES = 4, 25  # the last size stands for all longer ones


class Variable(Struct):
    level: Int32
    position: Int32  # on the trail
    reason: int


class Trail(Struct):
    literals: Vec[Int32]
    values: Vec[Int8]  # by literal: 1 true, -1 false, 0 free
    variables: Vec[Variable]
    levels: Vec[Int32]  # where each decision level starts
    clause_head: int  # literals before a head are propagated
    generator_head: int
    group_head: int
    constraint_head: int
    wide_head: int
    row_head: int
    lowest_level: int  # since the second thread's copy was last updated


class Root(Struct):
    """What a literal at level 0 stands on."""

    range: int
    id: Int32
    below: Int32  # neighbours in its chain that are known to be true at the root too
    above: Int32


class Roots(Struct):
    of: Vec[Root]  # by variable
    settled: int  # trail literals that have their Root
    cleared: int  # trail literals whose satisfied clauses are gone


class Database(Struct):
    arena: Vec[Int32]
    spare: Vec[Int32]
    learned: Vec[Int32]  # ordinary learned clauses and e-clauses
    garbage: int  # words
    beside: int  # bytes of watchers, parked words and occurrences
    increment: float
    live: Vec[int]  # these three are indexed by "does not stem from an e-clause"
    live_sum: Vec[float]
    total: Vec[int]


class Watches(Struct):
    clauses: Vec[Vec[int]]  # by literal
    instances: Vec[Vec[int]]  # by literal, if instantiations are watched apart from those
    pending: Vec[int]  # reasons that are yet to get their watchers
    unblocked: Vec[int]  # those of the list at hand whose blocker is not true
    epoch: int  # rises whenever records or watchers are removed
    journaling: bool
    journal: Vec[int]  # reasons watched since the second thread's copy was last updated


class Bucket(Struct):
    parked: Vec[Int32]  # `scan.py` has their words
    tails: Vec[Int32]
    low: int  # the positions at which literals have become false since its last scan
    high: int


class Worth(Struct):
    """Of the parked generators of about one size, lately."""

    uses: float
    work: float
    rarity: int


class Occurrence(Struct):
    """A literal of a wide generator, which stands for that literal in each instantiation."""

    generator: Int32
    first: Int32  # the lowest of those literals
    length: Int32  # and the highest less that
    second: Int32  # three other literals less this one, or 0 where there are no more
    third: Int32
    fourth: Int32


class Generators(Struct):
    all: Vec[Int32]
    lemmas: Vec[Int32]  # those of them that were proved in a window
    renewals: Vec[Int32]  # mirror images of lemmas, taken at today's horizon
    buckets: Vec[Bucket]  # bucket k is due in one turn of 2**k
    woken: Vec[int]  # the instantiations of parked generators that have watchers
    rows: Rows
    keys: Vec[int]  # to sort by
    worth: Vec[Worth]  # by class of sizes
    turn: int  # the chances to scan so far
    scan_work: int  # ever
    shared_work: float  # lately, and of no one class
    chains: Vec[Int32]  # by variable: the number of its chain, once a generator is wide
    occurrences: Vec[Vec[Occurrence]]  # by twice that number, plus 1 for the negations
    in_use: bool
    apart: bool  # instantiations have lists of watchers of their own
    first: bool  # and those are visited first


class Constraint(Struct):
    slack: int  # the weight that may still become false
    heaviest: int
    spare: int  # the weight that may be false in all
    first_weight: int  # in `weights`


class Term(Struct):
    number: int  # of its constraint
    weight: int


class Constraints(Struct):
    """By their numbers. `engine/generators/constraints.py` has them."""

    records: Vec[Int32]
    states: Vec[Constraint]
    weights: Vec[int]  # beside their literals, the heaviest first; none where all are 1
    of: Vec[Vec[Term]]  # by literal: each that has it, as often as it does
    counted: Vec[Int32]  # the trail, as far as the slacks know it


class Derivation(Struct):
    """The clause being derived, and the log of all that were."""

    literals: Vec[Int32]
    range: int
    image: Vec[Int32]
    logging: bool
    may_give_up: bool  # the log
    counted: int  # literals that constraints have put into it
    antecedents: Vec[Int32]
    units: Vec[Int32]  # those that are root literals
    log: Vec[Int32]
    logged: int  # words ever, of which `log` holds the last
    claims: Vec[int]  # with the option `check`: the range of each record
    last_id: int
    goal: int  # the record that the last UNSATISFIABLE rests on, or 0 if it needs none


class Events(Struct):
    is_on: bool
    events: Vec[Int32]  # see `engine/store/trace.py`


class ConflictState(Struct):
    reason: Vec[Int32]  # the one that was last written out
    marks: Vec[Int8]  # by variable
    marked: Vec[Int32]
    roots: Vec[Int32]
    removed: Vec[Int32]
    stack: Vec[Int32]
    level_stamps: Vec[int]
    stamp: int
    mean_level: float


class Link(Struct):
    older: Int32
    newer: Int32
    stamp: int


class Queue(Struct):
    links: Vec[Link]  # by variable
    cursor: int
    stamp: int


class Order(Struct):
    focused: bool  # the queue decides, else the heap
    queue: Queue
    heap: Vec[Int32]
    places: Vec[Int32]  # by variable: its place in the heap plus one, or 0
    scores: Vec[float]
    bias: Vec[Float32]
    increment: float
    decay: float
    occurs: Vec[Int8]  # by variable: it is in some clause, and so must get a value
    admitted: int  # such variables
    shuffled: int  # those of them that the seed has put in order


class Phases(Struct):
    saved: Vec[Int8]  # by variable: 1 to try true first
    target: Vec[Int8]  # these two are 1, -1, or 0 for none
    best: Vec[Int8]
    forced: Vec[Int8]  # likewise; the user's, which overrule all others
    target_length: int
    best_length: int
    frozen: bool  # the trail is a probe's, and says nothing about phases


class Pace(Struct):
    fast_lbd: float
    slow_lbd: float
    samples: int
    stable_restarts: int
    reached_level: int  # on a line: the lowest of the clauses learned since the last restart
    switches: int
    turn_work: int


class Vivification(Struct):
    candidates: Vec[int]
    counts: Vec[Int32]  # by literal, over the candidates
    order: Vec[int]
    last_work: int


class Elimination(Struct):
    occurrences: Vec[Vec[Int32]]  # by literal; valid within a round only
    fresh: Vec[Int32]  # clauses that are yet to subsume others
    signs: Vec[Int8]
    chain: Vec[Int32]
    frozen: Vec[Int8]  # these three are by variable
    tried: Vec[Int8]
    gone: Vec[Int8]
    retired: Vec[int]
    barred: bool
    asked: int  # rounds that are due at once
    growth: int
    rounds: int
    last_work: int


class Weights(Struct):
    """The weighted search's plan and its work space; `weigh` explains them."""

    variables: Vec[Int32]
    bias: Vec[Float32]
    factors: Vec[Float32]
    runs: Vec[Int32]
    weights: Vec[Float32]
    sum_ends: Vec[Int32]
    sum_terms: Vec[Int32]
    scores: Vec[Float32]
    tail: Vec[Float32]


class Eager(Struct):
    gathered: Vec[Int32]
    at_restart: bool
    tier: int
    added: int
    examined: int


class Schedule(Struct):
    """When each action is next due, in conflicts or in work."""

    restart: int
    reduce: int
    sleep: int
    reduce_generators: int
    scan: int
    full_scan: bool  # one is due as soon as the assumptions stand
    rephase: int
    vivify: int
    eliminate: int
    simplify_work: int
    switch_work: int
    glide_work: int


class Limits(Struct):
    work: int
    conflicts: int
    propagations: int
    decisions: int
    pause: int  # conflicts


class State(Struct):
    trail: Trail
    watches: Watches
    store: Database
    mapping: MappingState
    roots: Roots
    generators: Generators
    constraints: Constraints
    group: GroupState
    turns: Turns
    derivation: Derivation
    trace: Events
    analysis: ConflictState
    order: Order
    phases: Phases
    pace: Pace
    walk: Walk
    vivification: Vivification
    elimination: Elimination
    weights: Weights
    eager: Eager
    schedule: Schedule
    budget: Limits
    options: Options
    count: Statistics
    histogram: Vec[int]
    is_lazy: bool
    is_eager: bool
    is_weighted: bool
    watch_all: bool
    refuted: bool
    work: int  # about one unit a memory access; it bounds slices, and never depends on the clock
    assumptions: Vec[Int32]
    core: Vec[Int32]
    scratch: Vec[int]
