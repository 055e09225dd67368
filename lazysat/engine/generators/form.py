"""Turn a clause into a generator."""

from lazysat.engine.ranges import lowest, own_index, seen_from
from lazysat.engine.store.arena import Form, cells_needed, header, literals
from lazysat.engine.store.state import State
from lazysat.jit import kernel


@kernel
def make_generator(s: State, record: int, form: int) -> None:
    """Turn the arena's last record into a generator whose base is that clause."""
    head, clause = header(s, record), literals(s, record)
    head.form, head.cursor = form, own_index(s.mapping, head.range)
    for place in range(len(clause)):
        clause[place] = lowest(s.mapping, clause[place], head.cursor)
    head.range = seen_from(s.mapping, head.range, clause, 0)
    head.cells = cells_needed(s, head)
    s.store.arena.resize(len(s.store.arena) + head.cells)
    s.generators.all.push(record)
    if form != Form.TEMPLATE and not s.generators.in_use:
        s.generators.in_use = True
        s.watches.instances.resize(len(s.trail.values) * s.generators.apart)
