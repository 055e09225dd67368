"""The engine's subsumption and elimination on their own, for clauses that are to be repeated."""

from lazysat.engine import inspect
from lazysat.engine.driver.engine import NO_LIMIT, Engine
from lazysat.model.arrays import Ints


def simplified(engine: Engine, frozen: Ints, rounds: int) -> Ints | None:
    """Its clauses after so many rounds, each ending in 0, or None if that refutes them."""
    s = engine.state
    s.elimination.frozen.array[frozen] = 1
    s.elimination.asked = rounds
    engine.budget = engine.budget_after(None, decisions=1)
    answer = None
    while answer is None and min(engine.budget_left) > 0:
        answer = engine.search_slice(NO_LIMIT)
    engine.reset()
    inspect.list_inputs(s)
    return None if answer is False else s.scratch.array.copy()
