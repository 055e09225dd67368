"""Try whether a part is a counter: Horn in its helpers, with a conflict at one count of inputs."""

from lazysat.analysis.counters.alike import inputs_differ
from lazysat.analysis.counters.diagram import proved_bound
from lazysat.analysis.counters.state import Recovery, clause_at, clauses_with, head_of
from lazysat.jit import kernel
from lazysat.jit.algorithms import scramble

_ORDERS = 8  # of the inputs, which must all give the conflict at the same count
_NEVER = 1 << 30
_NEW, _OPEN, _DONE = range(3)


@kernel
def _has(r: Recovery, number: int, literal: int) -> bool:
    found = False
    for own in clause_at(r, number):
        found |= own == literal
    return found


@kernel
def _try_derived(r: Recovery, first: int, least: int) -> bool:
    """Let the literal be a head. Each other helper in its clauses is then in the body."""
    r.stack.clear()
    r.stack.push(first)
    r.variables[first >> 1].literal, fits = first, True
    for head in r.stack:
        for number in clauses_with(r, head >> 1):
            for literal in clause_at(r, number).part(0, len(clause_at(r, number)) * fits):
                other = r.variables[literal >> 1]
                is_bound = other.is_candidate and literal >> 1 >= least and literal != head
                if is_bound and other.literal != literal ^ 1 and _has(r, number, head):
                    fits &= not other.literal
                    if not other.literal:
                        other.literal = literal ^ 1
                        r.stack.push(literal ^ 1)
    for head in r.stack.part(0, 0 if fits else len(r.stack)):
        r.variables[head >> 1].literal = 0
    return fits


@kernel
def is_horn(r: Recovery, first: int) -> bool:
    """Whether the sorted helpers from this place on have signs with one head a clause at most."""
    chosen = r.helpers.part(first, len(r.helpers) - first)
    for helper in chosen:
        r.variables[helper].literal = 0
    for helper in chosen:
        is_set = r.variables[helper].literal != 0 or _try_derived(r, 2 * helper, chosen[0])
        if not is_set and not _try_derived(r, 2 * helper + 1, chosen[0]):
            return False
    return True


@kernel
def _count_inputs(r: Recovery) -> int:
    """0 if one of them stands with both signs."""
    count = 0
    for number in r.clauses:
        for literal in clause_at(r, number):
            variable = r.variables[literal >> 1]
            if variable.part != r.part:
                variable.part, variable.literal = r.part, literal ^ 1
                count += 1
            elif not variable.is_candidate and variable.literal == literal:
                return 0
            variable.visit = _NEW
    return count


@kernel
def _push_body(r: Recovery, number: int, head: int) -> None:
    for literal in clause_at(r, number):
        if literal >> 1 != head:
            r.stack.push(literal >> 1)


@kernel
def _derive(r: Recovery) -> bool:
    """List what the conflicts rest on, depth first, which suits the BDD. False on a cycle."""
    r.stack.clear()
    r.inputs.clear()
    r.derivation.clear()
    for number in r.clauses:
        if not head_of(r, number):
            _push_body(r, number, 0)
    while len(r.stack):
        entry = r.stack.pop()
        variable = r.variables[abs(entry)]
        if entry > 0 and variable.visit != _NEW:
            if variable.visit == _OPEN:
                return False
        elif not variable.is_candidate:
            variable.visit = _DONE
            r.inputs.push(entry)
        else:
            variable.visit = _OPEN if entry > 0 else _DONE
            if entry > 0:
                r.stack.push(-entry)
            for number in clauses_with(r, abs(entry)):
                if head_of(r, number) == entry:
                    _push_body(r, number, entry)
                elif head_of(r, number) == -entry:
                    r.derivation.push(number)
    for number in r.clauses:
        if not head_of(r, number):
            r.derivation.push(number)
    return True


@kernel
def _conflict_count(r: Recovery, order: int) -> int:
    """Make the inputs true in this random order, and tell how many it takes."""
    for place in range(len(r.inputs)):
        swapped = r.variables[r.inputs[(scramble(order << 32 | place) & _NEVER - 1) % (place + 1)]]
        r.variables[r.inputs[place]].value = swapped.value
        swapped.value = place + 1
    for helper in r.helpers:
        r.variables[helper].value = _NEVER
    r.variables[0].value = _NEVER
    for number in r.derivation:
        head, latest = head_of(r, number), 0
        for literal in clause_at(r, number):
            if literal >> 1 != head:
                latest = max(latest, r.variables[literal >> 1].value)
        r.variables[head].value = min(r.variables[head].value, latest)
    r.work -= len(r.derivation)
    return r.variables[0].value


@kernel
def bound_of_part(r: Recovery) -> int:
    """Its helpers must pass `is_horn`. It is 0 for no counter, -1 for a useless one."""
    inputs = _count_inputs(r)
    if inputs < 3 or not _derive(r) or len(r.inputs) < inputs:
        return 0
    bound = _conflict_count(r, 0) - 1
    if 0 < bound < inputs - 1 and inputs_differ(r):
        return -1
    for order in range(1, _ORDERS):
        if not 0 < bound < inputs - 1 or _conflict_count(r, order) != bound + 1:
            return 0
    return bound if proved_bound(r) == bound else 0
