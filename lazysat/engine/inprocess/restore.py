"""The clauses that elimination took away. They extend a model, or come back when needed.

Each lies on a stack as its literals, then the eliminated one, its origin, id, range and size.
"""

from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.state import State
from lazysat.jit import Int8, Span, entry, kernel

_TAIL = 5


@kernel
def retire(s: State, record: int, witness: int) -> None:
    head, stack = header(s, record), s.elimination.retired
    for literal in literals(s, record):
        stack.push(literal)
    stack.push(witness, head.origin, head.id, head.range, head.size)


@kernel
def write_values(s: State, values: Span[Int8]) -> None:
    """By variable: 1 if it is true, or free and preferred so. The last eliminated is set first."""
    for variable in range(len(values)):
        value = s.trail.values[2 * variable] or s.phases.forced[variable]
        values[variable] = value > 0 if value else s.phases.saved[variable]
    stack = s.elimination.retired
    end = len(stack)
    while end:
        witness, size, satisfied = stack[end - _TAIL], stack[end - 1], False
        end -= _TAIL + size
        for literal in stack.part(end, size):
            satisfied |= values[literal >> 1] != literal & 1
        if not satisfied:
            values[witness >> 1] = ~witness & 1


read_values = entry(write_values)
