"""The Python side of `exchange`: what one engine takes from others, and gives them."""

import numpy as np

from lazysat.engine import exchange
from lazysat.engine.driver import Engine
from lazysat.model.formula import Ints
from lazysat.native import span


def take_lemmas(engine: Engine, lemmas: Ints, cores: Ints) -> None:
    """Call at the root. Cores stay for good, and the image of a refuted cube falls at once."""
    exchange.import_lemmas(engine.state, span(lemmas, np.int64), False)
    exchange.import_lemmas(engine.state, span(cores, np.int64), True)
    engine.state.schedule.full_scan = True


def first_decisions(engine: Engine, count: int) -> Ints:
    """After the assumptions."""
    s = engine.state
    return s.trail.literals.array[s.trail.levels.array[len(s.assumptions) :][:count]]


def core_lemma(engine: Engine) -> Ints:
    s = engine.state
    return np.array([s.derivation.range, engine.goal, len(s.core), *(engine.core() ^ 1)], np.int64)


def give_lemmas(engine: Engine, decisions: int) -> Ints:
    """The new short ones, and the reasons up to so many decisions after the assumptions."""
    s = engine.state
    exchange.export_lemmas(s, s.options.exchange_size, len(s.assumptions) + decisions)
    return s.scratch.array.copy()
