"""The search for a group, in turns with the ordinary search.

Images pay when the next conflict looks like the last one. So the group's two turns have no
restarts, no saved phases and fresh scores: one tries false first, and the other true. Every
search starts with the *first decisions*, which use up most of the symmetry, as static breaking
would. They know nothing of non-symmetric clauses, so with those the second turn goes without them.
"""

from lazysat.engine.generators.admit import draw
from lazysat.engine.store.group_state import FALSE_FIRST, ORDINARY_TURN, TRUE_FIRST
from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import rewind
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack, current_level
from lazysat.jit import kernel

_NEVER = 1 << 62
_TIE = 1e-12
_ORDINARY_SHARE = 0.5  # the ordinary search's work, over that of the two other turns


@kernel
def turn_due(s: State) -> bool:
    turns = s.turns
    return turns.in_use and (s.count.conflicts >= turns.end_conflicts or s.work >= turns.end_work)


@kernel
def _set_scores(s: State, ordinary: bool) -> None:
    order, kept = s.order, s.turns.scores
    for variable in range(1, len(order.scores)):
        is_kept = ordinary and variable < len(kept)
        rank = draw(s, variable) * len(order.scores) or variable
        order.scores[variable] = kept[variable] if is_kept else -rank * _TIE
        order.places[variable] = 0
    for place in range(len(s.turns.first) * (not ordinary)):
        order.scores[s.turns.first[place]] = (len(s.turns.first) - place) * _TIE
    order.heap.clear()
    for variable in range(1, len(order.scores)):
        if order.occurs[variable]:
            insert(order, variable)
    s.work += len(order.scores)


@kernel
def turn_literal(s: State, variable: int) -> int:
    negated = variable < len(s.turns.negated) and s.turns.negated[variable] != 0
    return 2 * variable + (negated != (s.turns.kind == FALSE_FIRST))


@kernel
def next_turn(s: State) -> None:
    """Turns are counted in conflicts, and the ordinary search gets a share of their work."""
    turns, order = s.turns, s.order
    backtrack(s, 0)
    turns.kind, turns.first_level = (turns.kind + 1) % 3, 0
    if turns.kind == FALSE_FIRST:
        turns.length = max(2 * turns.length, s.options.turn_conflicts)
        turns.scores.assign(order.scores.span())
        turns.increment, turns.focused, turns.start_work = order.increment, order.focused, s.work
    _set_scores(s, turns.kind == ORDINARY_TURN)
    s.phases.frozen = turns.kind != ORDINARY_TURN
    if turns.kind == ORDINARY_TURN:
        order.increment, order.focused = turns.increment, turns.focused
        rewind(order.queue)
        turns.end_conflicts = _NEVER
        turns.end_work = s.work + int((s.work - turns.start_work) * _ORDINARY_SHARE)
    else:
        order.increment, order.focused = 1.0, False
        turns.end_conflicts, turns.end_work = s.count.conflicts + turns.length, _NEVER


@kernel
def first_literal(s: State) -> int:
    """The first free literal of the first list that has no true one, or 0."""
    turns, choice, satisfied = s.turns, 0, False
    if turns.kind == TRUE_FIRST and turns.has_non_symmetric:
        return 0
    if current_level(s) > max(turns.first_level, len(s.assumptions)):
        return 0
    for literal in turns.decisions:
        s.work += 1
        if literal:
            satisfied |= s.trail.values[literal] > 0
            choice = choice or (0 if s.trail.values[literal] else literal)
        elif choice and not satisfied:
            turns.first_level = current_level(s) + 1
            return choice
        else:
            choice, satisfied = 0, False
    turns.first_level = current_level(s)
    return 0
