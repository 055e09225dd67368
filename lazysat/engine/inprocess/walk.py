"""When local search runs, and for how long. It derives nothing, and only sets the phases."""

from lazysat.engine.inprocess.assignment import (
    gather_clauses,
    keep_as_best,
    random_below,
    start_from_phases,
)
from lazysat.engine.inprocess.ddfw import ddfw_step, start_ddfw
from lazysat.engine.inprocess.probsat import probsat_step, start_probsat
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import backtrack
from lazysat.engine.store.walk_state import Walk
from lazysat.jit import kernel

_MOST_WORK = 100_000_000  # one walk is not cut into slices
# A walk that comes this near to a model is promising, and gets most of the time. Circuits come as
# near and never arrive; they are told by their binary clauses. A small formula is soon walked out.
_NEARLY = 0.002
_FEW_BINARIES = 0.05
_PROMISING_EFFORT = 4
_MOST_SPENT = 1000  # work for promising walks, in squares of the number of variables


@kernel
def _may_promise(w: Walk) -> bool:
    binaries = variables = 0
    for clause in w.clauses:
        binaries += clause.size == 2
    for variable in range(len(w.starts) // 2):
        variables += w.starts[2 * variable + 2] > w.starts[2 * variable]
    return binaries <= _FEW_BINARIES * len(w.clauses) and w.spent < _MOST_SPENT * variables**2


@kernel
def walk_due(s: State) -> bool:
    w = s.walk
    return w.promising and (s.work - w.last_work) * _PROMISING_EFFORT >= w.last_length


@kernel
def _descend(s: State, allowed: int, hopeful: bool) -> int:
    """Gives the fewest false clauses that it met. A hopeful walk goes on while they fall."""
    w = s.walk
    weighs = w.promising and not s.count.walks & 1  # the two take turns
    for variable in range(len(s.phases.saved) * (w.promising and not weighs)):
        s.phases.saved[variable] = random_below(w, 2)  # long walks get stuck; fresh ones pay
    start_from_phases(s)
    if weighs:
        start_ddfw(w)
    else:
        start_probsat(w)
    fewest, done = len(w.false), 0
    while len(w.false) and done < min(allowed, _MOST_WORK):
        done += ddfw_step(w) if weighs else probsat_step(w)
        if len(w.false) < fewest:
            fewest, allowed = len(w.false), max(allowed, (4 * done + len(w.literals)) * hopeful)
            keep_as_best(s)
    w.last_length = done + len(w.literals)
    return fewest


@kernel
def walk(s: State) -> None:
    """The best assignment that it meets becomes the saved phases."""
    w = s.walk
    backtrack(s, 0)
    gather_clauses(s)
    hopeful = _may_promise(w)
    fewest = _descend(s, int((s.work - w.last_work) * s.options.walk_effort), hopeful)
    near = w.promising or fewest <= _NEARLY * len(w.clauses)
    w.promising = hopeful and near and fewest > 0 and not len(s.assumptions)
    w.spent += w.last_length
    s.phases.target.set_zeros(len(s.phases.target))
    s.phases.target_length = 0
    s.count.walks += 1
    s.work += w.last_length
    w.last_work = s.work
