"""The Python side of lemmas: those that engines exchange, and those that windows give."""

import numpy as np

from lazysat.engine import exchange
from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine
from lazysat.engine.eclauses import pin, window
from lazysat.model.formula import Ints, offsets_of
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


def keep_core(engine: Engine) -> None:
    pin.pin_core(engine.state)


def renew_lemmas(engine: Engine) -> None:
    if len(engine.state.generators.lemmas):
        pin.renew_lemmas(engine.state)


def _lemma_shapes(engine: Engine) -> Shapes:
    """Those that count in the scores: the shortest, and of these the first."""
    pin.list_lemmas(engine.state)
    words, at, rows = engine.state.scratch.array.tolist(), 0, []
    while at < len(words):
        rows.append((words[at] + 1, words[at + 2 : at + 2 + words[at + 1]]))
        at += 2 + words[at + 1]
    rows = sorted(rows, key=lambda row: len(row[1]))[: engine.state.options.weighed_lemmas]
    literals = np.array([literal for _, clause in rows for literal in clause], np.int32)
    sizes = np.array([len(clause) for _, clause in rows], np.int64)
    return Shapes(literals, offsets_of(sizes), np.array([count for count, _ in rows], np.int64))


def enter_window(engine: Engine, margin: int, shapes: Shapes, stride: int) -> None:
    """Search and weigh only what glides so far both ways. With no margin, that is everything."""
    s = engine.state
    if margin != s.mapping.margin:
        engine.bar_elimination()  # a lemma's instantiations may name any variable
        window.set_margin(s, margin)
    weighed = shapes.joined(_lemma_shapes(engine))
    engine.set_shapes(weighed.within(margin, s.mapping.steps.array), stride)


def symmetry_tables(engine: Engine) -> Ints:
    """A row for each, from literal to literal."""
    tables, count = engine.state.mapping.symmetries.array.copy(), engine.symmetry_count
    return tables.reshape(count, -1) if count else np.empty((0, 0), np.int32)
