"""The search loop."""

from lazysat.engine.decide import decide
from lazysat.engine.eager import add_e_clauses, e_clauses_due
from lazysat.engine.learn import learn_from
from lazysat.engine.propagate import propagate
from lazysat.engine.reduce import reduce, reduce_due
from lazysat.engine.reduce_generators import reduce_generators, reduce_generators_due
from lazysat.engine.restart import restart, restart_due
from lazysat.engine.scan import scan_due, scan_parked
from lazysat.engine.simplify import simplify, simplify_due
from lazysat.engine.state import UNKNOWN, UNSATISFIABLE, Search
from lazysat.native import entry, kernel


@kernel
def has_budget(s: Search) -> bool:
    if s.work >= s.budget.work or s.count.conflicts >= s.budget.conflicts:
        return False
    return s.count.propagations < s.budget.propagations


@entry
def search(s: Search) -> int:
    """Search until there is an answer or the budget is spent. Calling again goes straight on."""
    answer = UNKNOWN
    while not answer and not s.refuted and has_budget(s):
        conflict = propagate(s)
        if conflict:
            learn_from(s, conflict)
        elif scan_due(s):
            scan_parked(s)
        elif e_clauses_due(s):
            add_e_clauses(s)
        elif restart_due(s):
            restart(s)
        elif reduce_due(s):
            reduce(s)
        elif reduce_generators_due(s):
            reduce_generators(s)
        elif simplify_due(s):
            simplify(s)
        else:
            answer = decide(s)
    return UNSATISFIABLE if s.refuted else answer
