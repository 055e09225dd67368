"""Local search (probSAT) on the input clauses. It derives nothing, and only sets the phases."""

from lazysat.engine.inprocess.simplify import is_satisfied
from lazysat.engine.store.arena import FIRST_RECORD, INPUT, ORDINARY, header, literals, words
from lazysat.engine.store.state import Search, Walk
from lazysat.engine.store.trail import backtrack
from lazysat.native import kernel
from lazysat.native.algorithms import scramble

_MOST_BREAKS = 31
_MOST_WORK = 100_000_000  # one walk is not cut into slices
# A walk that comes this near to a model is promising, and gets most of the time. Circuits come as
# near and never arrive; they are told by their binary clauses. A small formula is soon walked out.
_NEARLY = 0.002
_FEW_BINARIES = 0.05
_PROMISING_EFFORT = 4
_PATIENCE = 1000  # work for promising walks, in squares of the number of variables


@kernel
def _random(w: Walk) -> int:
    w.draws += 1
    return scramble(w.draws) & 0xFFFFFFFF


@kernel
def _gather(s: Search) -> None:
    """Copy the open input clauses without their false literals, and list their occurrences."""
    w, record = s.walk, FIRST_RECORD
    w.literals.clear()
    w.clauses.clear()
    w.starts.clear()
    w.starts.resize(len(s.trail.values) + 1)
    while record < len(s.store.arena):
        head = header(s, record)
        is_input = head.tier == INPUT and head.form == ORDINARY and not head.garbage
        if is_input and not is_satisfied(s, record):
            clause = w.clauses.push_zero()
            clause.start = len(w.literals)
            for literal in literals(s, record):
                if not s.trail.values[literal]:
                    w.literals.push(literal)
                    w.starts[literal] += 1
            clause.size = len(w.literals) - clause.start
        record += words(head)
    for literal in range(1, len(w.starts)):
        w.starts[literal] += w.starts[literal - 1]
    w.occurrences.resize(len(w.literals))
    for number in range(len(w.clauses)):
        for literal in w.literals.part(w.clauses[number].start, w.clauses[number].size):
            w.starts[literal] -= 1
            w.occurrences[w.starts[literal]] = number


@kernel
def _start(s: Search) -> None:
    w = s.walk
    w.values.resize(len(s.phases.saved))
    for variable in range(len(w.values) * w.promising):  # long walks get stuck; fresh ones pay
        s.phases.saved[variable] = _random(w) & 1
    w.values.copy_from(s.phases.saved.span())
    w.breaks.clear()
    w.breaks.resize(len(w.values))
    w.false.clear()
    w.flipped.clear()
    for number in range(len(w.clauses)):
        clause = w.clauses[number]
        for literal in w.literals.part(clause.start, clause.size):
            if w.values[literal >> 1] != literal & 1:
                clause.true, clause.holder = clause.true + 1, clause.holder ^ literal >> 1
        if clause.true == 1:
            w.breaks[clause.holder] += 1
        elif not clause.true:
            clause.place = len(w.false)
            w.false.push(number)
    # The best base rises with the clause size.
    base = max(2.0, 0.65 * len(w.literals) / max(len(w.clauses), 1) + 0.3)
    w.chances.clear()
    for breaks in range(_MOST_BREAKS + 1):
        w.chances.push(base**-breaks)


@kernel
def _pick(w: Walk) -> int:
    clause = w.clauses[w.false[_random(w) * len(w.false) >> 32]]
    choices, total = w.literals.part(clause.start, clause.size), 0.0
    for literal in choices:
        total += w.chances[min(w.breaks[literal >> 1], _MOST_BREAKS)]
    total *= _random(w) / 2**32
    for literal in choices:
        total -= w.chances[min(w.breaks[literal >> 1], _MOST_BREAKS)]
        if total < 0:
            return literal
    return choices[0]


@kernel
def _make_true(w: Walk, literal: int) -> int:
    """Flip its variable, and give the work that took. `holder` is the XOR of the true variables."""
    variable, starts = literal >> 1, w.starts
    w.values[variable] ^= 1
    for number in w.occurrences.part(starts[literal], starts[literal + 1] - starts[literal]):
        clause = w.clauses[number]
        if clause.true == 1:
            w.breaks[clause.holder] -= 1
        elif not clause.true:
            last = w.false.pop()
            if last != number:
                w.false[clause.place], w.clauses[last].place = last, clause.place
            w.breaks[variable] += 1
        clause.true, clause.holder = clause.true + 1, clause.holder ^ variable
    other = literal ^ 1
    for number in w.occurrences.part(starts[other], starts[other + 1] - starts[other]):
        clause = w.clauses[number]
        clause.true, clause.holder = clause.true - 1, clause.holder ^ variable
        if clause.true == 1:
            w.breaks[clause.holder] += 1
        elif not clause.true:
            clause.place = len(w.false)
            w.false.push(number)
            w.breaks[variable] -= 1
    return 8 + starts[2 * variable + 2] - starts[2 * variable]


@kernel
def _keep_as_best(s: Search) -> None:
    w = s.walk
    if len(w.flipped) == len(w.values):
        s.phases.saved.copy_from(w.values.span())
    for variable in w.flipped:
        s.phases.saved[variable] = w.values[variable]
    w.flipped.clear()


@kernel
def _may_promise(w: Walk) -> bool:
    binaries = variables = 0
    for clause in w.clauses:
        binaries += clause.size == 2
    for variable in range(len(w.values)):
        variables += w.starts[2 * variable + 2] > w.starts[2 * variable]
    return (
        binaries <= _FEW_BINARIES * len(w.clauses) and w.spent < _PATIENCE * variables * variables
    )


@kernel
def walk_due(s: Search) -> bool:
    w = s.walk
    return w.promising and (s.work - w.last_work) * _PROMISING_EFFORT >= w.last_length


@kernel
def walk(s: Search) -> None:
    """The best assignment that it meets becomes the saved phases."""
    w = s.walk
    backtrack(s, 0)
    allowed = int((s.work - w.last_work) * s.options.walk_effort)
    _gather(s)
    _start(s)
    fewest, done, hopeful = len(w.false), 0, _may_promise(w)
    while len(w.false) and done < min(allowed, _MOST_WORK):
        literal = _pick(w)
        done += _make_true(w, literal)
        if len(w.flipped) < len(w.values):  # beyond that, copying all values is cheaper
            w.flipped.push(literal >> 1)
        if len(w.false) < fewest:
            fewest, allowed = len(w.false), max(allowed, (4 * done + len(w.literals)) * hopeful)
            _keep_as_best(s)
    near = w.promising or fewest <= _NEARLY * len(w.clauses)
    w.promising = hopeful and near and fewest > 0 and not len(s.assumptions)
    w.last_length = done + len(w.literals)
    w.spent += w.last_length
    for variable in range(len(s.phases.target)):
        s.phases.target[variable] = 0
    s.phases.target_length = 0
    s.count.walks += 1
    s.work += w.last_length
    w.last_work = s.work
