"""The Python side of `exchange`: what one engine takes from others, and gives them."""

import numpy as np

from lazysat.engine import exchange
from lazysat.engine.driver.engine import Engine
from lazysat.jit import span
from lazysat.model.arrays import Ints

_LONGEST = 9  # literals of a learned clause that is worth passing on


def take_lemmas(engine: Engine, lemmas: list[Ints]) -> None:
    """Other solvers' learned clauses, the lemmas that refute cubes, and those of windows."""
    engine.reset()
    for kind, words in enumerate(lemmas):
        exchange.import_lemmas(engine.state, span(words, np.int64), kind)
    engine.state.schedule.full_scan = True  # so that the image of a refuted cube falls at once


def first_decisions(engine: Engine, count: int) -> Ints:
    """After the assumptions."""
    s = engine.state
    return s.trail.literals.array[s.trail.levels.array[len(s.assumptions) :][:count]]


def give_lemmas(engine: Engine, decisions: int) -> Ints:
    """The new short ones, and the reasons up to so many decisions after the assumptions."""
    s = engine.state
    exchange.export_lemmas(s, _LONGEST, len(s.assumptions) + decisions)
    return s.scratch.array.copy()
