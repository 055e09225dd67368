"""Tell cheaply that no group can lie behind a counter, so that its BDD is spared."""

from lazysat.analysis.counters.state import SET_ASIDE, Recovery, clause_at
from lazysat.jit import kernel
from lazysat.jit.algorithms import scramble, sort

_LARGE = 1500  # clauses of a part; a smaller one is proved at once
_MOST_DISTINCT = 0.75  # of its inputs


@kernel
def _is_main(r: Recovery, number: int) -> bool:
    is_main = r.part_of[number] != SET_ASIDE and len(clause_at(r, number)) > 1
    for literal in clause_at(r, number):
        is_main &= not r.variables[literal >> 1].is_candidate
    return is_main


@kernel
def inputs_differ(r: Recovery) -> bool:
    """Whether two rounds of counting neighbours tell most inputs of a large part apart."""
    if len(r.clauses) < _LARGE:
        return False
    size, colours = len(r.variables), r.colours
    colours.set_zeros(3 * size)
    for known in range(0, 2 * size, size):
        for number in range(len(r.offsets) - 1):
            if _is_main(r, number):
                code = 0
                for literal in clause_at(r, number):
                    code += scramble(1 + colours[known + (literal >> 1)]) >> 24
                for literal in clause_at(r, number):
                    colours[known + size + (literal >> 1)] += scramble(code) >> 32
    own, distinct = colours.part(0, len(r.inputs)), 1
    for place in range(len(own)):
        own[place] = colours[2 * size + r.inputs[place]]
    sort(own)
    for place in range(1, len(own)):
        distinct += own[place] != own[place - 1]
    return distinct > _MOST_DISTINCT * len(own)
