"""The search loop."""

from lazysat.engine.cdcl.decide import decide
from lazysat.engine.cdcl.learn import learn_from
from lazysat.engine.cdcl.reduce import reduce, reduce_due
from lazysat.engine.cdcl.restart import restart, restart_due
from lazysat.engine.generators.eager import add_e_clauses, e_clauses_due
from lazysat.engine.generators.reduce import reduce_generators, reduce_generators_due
from lazysat.engine.generators.root import has_unsettled, settle_roots_until
from lazysat.engine.generators.scan import scan_due
from lazysat.engine.groups.turns import next_turn, turn_due
from lazysat.engine.groups.visit import images_due, visit_images
from lazysat.engine.heuristics.modes import is_first_pass
from lazysat.engine.inprocess.eliminate import eliminate, eliminate_due
from lazysat.engine.inprocess.rephase import rephase, rephase_due
from lazysat.engine.inprocess.simplify import simplify, simplify_due
from lazysat.engine.inprocess.vivify import vivify, vivify_due
from lazysat.engine.inprocess.walk import walk, walk_due
from lazysat.engine.store.group_state import ORDINARY_TURN
from lazysat.engine.store.state import UNKNOWN, UNSATISFIABLE, State
from lazysat.engine.store.team import Team
from lazysat.engine.threads.split import propagate_with, scan_with
from lazysat.jit import kernel


@kernel
def has_budget(s: State) -> bool:
    budget, count = s.budget, s.count
    if s.work >= budget.work or count.conflicts >= min(budget.conflicts, budget.pause):
        return False
    return count.propagations < budget.propagations and count.decisions < budget.decisions


@kernel
def search(team: Team) -> int:
    """Search until there is an answer or the budget is spent. Calling again goes straight on."""
    s, answer = team.main, UNKNOWN
    while not answer and not s.refuted and has_budget(s):
        s.work += 1  # so that a slice ends, whatever is due
        conflict = propagate_with(team)
        ordinary = s.turns.kind == ORDINARY_TURN
        if conflict:
            learn_from(s, conflict)
        elif has_unsettled(s):
            settle_roots_until(s, s.budget.work)
        elif images_due(s):
            visit_images(s)
        elif scan_due(s):
            scan_with(team)
        elif e_clauses_due(s):
            add_e_clauses(s)
        elif turn_due(s):
            next_turn(s)
        elif ordinary and restart_due(s):
            restart(s)
        elif reduce_due(s):
            reduce(s)
        elif reduce_generators_due(s):
            reduce_generators(s)
        elif simplify_due(s):
            simplify(s)
        elif ordinary and eliminate_due(s) and not is_first_pass(s):
            eliminate(s)
        elif ordinary and vivify_due(s) and not is_first_pass(s):
            vivify(s)
        elif ordinary and rephase_due(s):
            rephase(s)
        elif ordinary and walk_due(s):
            walk(s)
        else:
            answer = decide(s)
    return UNSATISFIABLE if s.refuted else answer
