"""What the search's entry point works on."""

from lazysat.engine.store.state import State
from lazysat.jit import Int8, Int32, Struct, Vec


class Record(Struct):
    """The users' clauses as they were given, to check models against."""

    words: Vec[Int32]  # each clause ends in 0
    checked: int  # words whose clauses are in `resting`
    resting: Vec[Vec[Int32]]  # by literal: the clauses that it satisfied when last looked at


class Call(Struct):
    """The state of small calls, which outlives an engine; `engine/call.py` explains it."""

    lock: Vec[int]
    turn: int
    taken: int  # words of the users' added clauses that are loaded
    most_words: int  # of them, in one call
    pause: int  # the conflicts at which the portfolio has something to do
    longest: int  # and so many after the call began
    began: int
    values: Vec[Int8]
    record: Record


class Team(Struct):
    """The search, and with --split the second thread's copy of it."""

    main: State
    helper: State
    signals: Vec[int]  # the only words that both threads touch at once
    policy: int
    conflict: int  # the helper's, and its cost
    cost: int
