"""Propagate the generators whose range is wide, at a cost that does not depend on that range.

Under a glide, the literals of an instantiation lie at fixed distances from each other. So such a
generator needs no watchers. It is listed once under the chain of each of its literals, and a false
literal tells which instantiation to read.
"""

from lazysat.engine.generators.reason import is_e_clause
from lazysat.engine.ranges import count, end_index
from lazysat.engine.ranges.glide import along, has_chain, neighbour, steps_between
from lazysat.engine.store.arena import Form, header, literals
from lazysat.engine.store.reasons import NO_REASON, reason_for
from lazysat.engine.store.state import Occurrence, State
from lazysat.engine.store.trace import note_fired
from lazysat.engine.store.trail import assign
from lazysat.engine.store.watchers import count_bytes
from lazysat.jit import Int32, Span, kernel
from lazysat.jit.machine import words_in

_OCCURRENCE_BYTES = 4 * words_in(Occurrence)


@kernel
def is_wide(s: State, clause: Span[Int32], range_: int) -> bool:
    """Whether lazy mode keeps this clause so. Each of its literals must glide."""
    if not s.is_lazy or s.is_weighted or len(clause) < 2:
        return False
    if not 0 < s.mapping.line <= 2 * count(s.mapping, range_):
        return False
    for literal in clause:  # noqa: SIM110 - numba has no generator expressions
        if not has_chain(s.mapping, literal):
            return False
    return True


@kernel
def _number_chains(s: State) -> None:
    """Of the variables that are new. Those that stay put have the chain 0, with no occurrences."""
    chains, lists = s.generators.chains, s.generators.occurrences
    lists.resize(max(len(lists), 2))
    for variable in range(len(chains), len(s.trail.variables)):
        below = neighbour(s.mapping, 2 * variable, -1)
        if below or not has_chain(s.mapping, 2 * variable):
            chains.push(chains[below >> 1] if below else 0)
        else:
            chains.push(len(lists) >> 1)
            lists.resize(len(lists) + 2)


@kernel
def _distance(clause: Span[Int32], place: int, ahead: int) -> int:
    return clause[(place + ahead) % len(clause)] - clause[place] if ahead < len(clause) else 0


@kernel
def list_occurrences(s: State, generator: int) -> None:
    _number_chains(s)
    clause = literals(s, generator)
    start = s.mapping.margin
    end = end_index(s.mapping, header(s, generator).range) - start
    for place in range(len(clause) if start < end else 0):
        literal = clause[place]
        own = s.generators.occurrences[2 * s.generators.chains[literal >> 1] + (literal & 1)]
        entry = own.push_zero()
        entry.generator, entry.first = generator, along(s.mapping, literal, start)
        entry.length = along(s.mapping, literal, end - 1) - entry.first
        entry.second, entry.third = _distance(clause, place, 1), _distance(clause, place, 2)
        entry.fourth = _distance(clause, place, 3)
        count_bytes(s, _OCCURRENCE_BYTES)
    s.work += 4 * len(clause)


@kernel
def list_all_occurrences(s: State) -> None:
    """Call once generators have gone, or the horizon or the margin has moved."""
    for own in s.generators.occurrences:
        s.store.beside -= _OCCURRENCE_BYTES * len(own)
        own.clear()
    for generator in s.generators.all.part(0, len(s.generators.all) * has_wide(s)):
        if header(s, generator).form == Form.WIDE:
            list_occurrences(s, generator)


@kernel
def has_wide(s: State) -> bool:
    return len(s.generators.chains) > 0


@kernel
def has_unvisited_wide(s: State) -> bool:
    return has_wide(s) and s.trail.wide_head < len(s.trail.literals)


@kernel
def _fire(s: State, entry: Occurrence, false: int) -> int:
    """If the instantiation is unit, imply its last literal. If it is false, it is the conflict."""
    index = steps_between(s.mapping, entry.first, false) + s.mapping.margin
    generator, free, shift = entry.generator, 0, along(s.mapping, false, index) - false
    s.work += 4
    for stored in literals(s, generator):
        value = s.trail.values[stored + shift]
        if value > 0 or (free and not value):
            return NO_REASON
        free = free if value else stored + shift
    s.count.e_propagations += is_e_clause(header(s, generator), index)
    note_fired(s, generator, index)
    if not free:
        return reason_for(generator, index)
    assign(s, free, reason_for(generator, index))
    return NO_REASON


@kernel
def visit_wide(s: State) -> int:
    """Visit the occurrences of the next false literal, and give the conflict if there is one."""
    false, chains = s.trail.literals[s.trail.wide_head] ^ 1, s.generators.chains
    s.trail.wide_head += 1
    chain = chains[false >> 1] if false >> 1 < len(chains) else 0
    values, own = s.trail.values.span(), s.generators.occurrences[2 * chain + (false & 1)].span()
    s.work += 2 + (len(own) >> 1)
    for entry in own:
        if entry.first <= false <= entry.first + entry.length:
            total = values[false + entry.second] + values[false + entry.third]
            if total + values[false + entry.fourth] < -1:  # none is true, and at most one free
                conflict = _fire(s, entry, false)
                if conflict:
                    return conflict
    return NO_REASON
