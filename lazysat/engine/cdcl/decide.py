"""Make the next decision: an assumption, else the search's choice."""

from lazysat.engine.cdcl.assume import find_core
from lazysat.engine.groups.turns import first_literal, turn_literal
from lazysat.engine.store.group_state import ORDINARY_TURN
from lazysat.engine.store.heap import pop_best
from lazysat.engine.store.state import SATISFIABLE, UNKNOWN, UNSATISFIABLE, State
from lazysat.engine.store.trail import branch, current_level, open_level
from lazysat.engine.weighted.weigh import heaviest_literal
from lazysat.jit import kernel


@kernel
def _is_candidate(s: State, variable: int) -> bool:
    return not s.trail.values[2 * variable] and s.order.occurs[variable] != 0


@kernel
def most_recent_variable(s: State) -> int:
    queue = s.order.queue
    variable = queue.cursor
    while variable and not _is_candidate(s, variable):
        variable = queue.links[variable].older
    queue.cursor = variable
    return variable


@kernel
def _most_recent_literal(s: State) -> int:
    variable = most_recent_variable(s)
    return variable and 2 * variable + 1 - s.phases.saved[variable]


@kernel
def _most_active_literal(s: State) -> int:
    while len(s.order.heap):
        variable = pop_best(s.order)
        if _is_candidate(s, variable):
            if s.turns.kind != ORDINARY_TURN:
                return turn_literal(s, variable)
            target = s.phases.target[variable]
            return 2 * variable + (target < 0 if target else not s.phases.saved[variable])
    return 0


@kernel
def decide(s: State) -> int:
    """Branch, or give the answer if there is nothing left to branch on."""
    while current_level(s) < len(s.assumptions):
        assumed = s.assumptions[current_level(s)]
        if s.trail.values[assumed] < 0:
            find_core(s, assumed)
            return UNSATISFIABLE
        if not s.trail.values[assumed]:
            branch(s, assumed)
            return UNKNOWN
        open_level(s)
    literal = first_literal(s) if len(s.turns.decisions) else 0
    if not literal and s.is_weighted:
        literal = heaviest_literal(s)
    literal = literal or (_most_recent_literal(s) if s.order.focused else _most_active_literal(s))
    if not literal:
        return SATISFIABLE
    s.count.decisions += 1
    forced = s.phases.forced[literal >> 1]
    branch(s, literal & -2 | (forced < 0) if forced else literal)
    return UNKNOWN
