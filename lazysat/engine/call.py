"""The entry to the search: one slice of it, or a whole *small call*.

A small call loads the added clauses, searches one slice, and writes a checked model or a core, all
in one crossing from Python. No signal handler can run within it, so it needs no guard. While the
portfolio allows such calls, the lock holds the number of the next turn, and any other is refused.

Its words are: the turn, the number of variables, of assumptions and of clause words; the
assumptions; the clauses, each ending in 0; and room for the result. Literals are the users'.
"""

from lazysat.engine.check_model import note_words, satisfies
from lazysat.engine.generators.admit import admit, go_to_root, shuffle_queue, store_given
from lazysat.engine.inprocess.restore import write_values
from lazysat.engine.invariants import invariants_hold
from lazysat.engine.load import restore_all
from lazysat.engine.ranges.mapping import PLAIN
from lazysat.engine.search import search
from lazysat.engine.store.state import SATISFIABLE, UNSATISFIABLE, State
from lazysat.engine.store.team import Call, Team
from lazysat.jit import Int32, Span, entry, kernel
from lazysat.jit.algorithms import code_of, sort
from lazysat.jit.atomics import atomic_load, atomic_store, compare_and_swap

CLOSED, _RUNNING = 0, -1  # at the lock
REFUSED, WRONG = -1, -2  # answers
_HEAD = 4


@entry
def take_lock(call: Call) -> int:
    """The turn that it held, CLOSED, or less while another thread's call is running."""
    turn = atomic_load(call.lock, 0)
    return turn if turn > 0 and compare_and_swap(call.lock, 0, turn, CLOSED) else -abs(turn)


@kernel
def _need(s: State, literals: Span[Int32]) -> None:
    """Undo the elimination if it took any of these variables, and spare them from then on."""
    gone = 0
    for literal in literals:
        gone |= s.elimination.gone[abs(literal)]
    if gone:
        for literal in literals:
            s.elimination.frozen[abs(literal)] = 1
        restore_all(s)


@kernel
def _load_sorted(s: State) -> None:
    """The clause in `scratch`, unless it is a tautology."""
    clause, previous = s.derivation.literals, 0
    clause.clear()
    sort(s.scratch.span())
    for literal in s.scratch:
        if literal == previous ^ 1:
            return
        if literal != previous:
            clause.push(literal)
        previous = literal
    if not s.refuted:
        admit(s, store_given(s, clause.span(), PLAIN), 0)


@kernel
def _begin(s: State, variables: int, assumed: Span[Int32], added: Span[Int32]) -> None:
    go_to_root(s, variables)
    _need(s, added)
    s.scratch.clear()
    for literal in added:
        if literal:
            s.scratch.push(code_of(literal))
        else:
            _load_sorted(s)
            s.scratch.clear()
    _need(s, assumed)
    s.assumptions.clear()
    for literal in assumed:
        s.assumptions.push(code_of(literal))


@kernel
def _write_model(s: State, call: Call, assumed: Span[Int32], model: Span[Int32]) -> int:
    values = call.values
    values.resize(len(s.order.bias))
    write_values(s, values.span())
    for variable in range(1, len(model) + 1):
        model[variable - 1] = variable if values[variable] else -variable
    for literal in assumed:
        if model[abs(literal) - 1] != literal:
            return WRONG
    return SATISFIABLE if satisfies(call.record, model) else WRONG


@kernel
def _write_core(s: State, room: Span[Int32]) -> None:
    room[0] = len(s.core)
    for place in range(len(s.core)):
        room[place + 1] = -(s.core[place] >> 1) if s.core[place] & 1 else s.core[place] >> 1


@entry
def advance(
    team: Team, call: Call, words: Span[Int32], conflicts: int, propagations: int, decisions: int
) -> int:
    """Without words, go on with the search. Else make a small call, with these budgets.

    Both are one entry point, as each would compile the whole search.
    """
    s, assumed, room = team.main, words, words
    if len(words):
        if words[3] > call.most_words or not compare_and_swap(call.lock, 0, words[0], _RUNNING):
            return REFUSED
        assumed, added = words.part(_HEAD, words[2]), words.part(_HEAD + words[2], words[3])
        room = words.part(_HEAD + words[2] + words[3], len(words) - _HEAD - words[2] - words[3])
        note_words(call.record, added)
        call.taken, call.began = call.taken + len(added), s.count.conflicts
        _begin(s, words[1], assumed, added)
        budget, count = s.budget, s.count
        budget.work, budget.conflicts = s.work + s.options.slice_work, count.conflicts + conflicts
        budget.propagations = count.propagations + propagations
        budget.decisions = count.decisions + decisions
        budget.pause = min(call.pause, call.began + call.longest)
    if s.options.seed and not s.pace.samples and s.order.admitted > 2 * s.order.shuffled:
        shuffle_queue(s)
    answer = search(team)
    assert invariants_hold(s)
    if len(words):
        if answer == SATISFIABLE:
            answer = _write_model(s, call, assumed, room.part(0, words[1]))
        elif answer == UNSATISFIABLE:
            _write_core(s, room)
        call.turn = words[0] % (1 << 30) + 1
        atomic_store(call.lock, 0, call.turn)
    return answer
