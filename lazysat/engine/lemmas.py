"""The Python side of windows and their lemmas."""

import numpy as np

from lazysat.engine.cdcl.shapes import Shapes
from lazysat.engine.driver import Engine
from lazysat.engine.eclauses import pin, window
from lazysat.model.formula import Ints, offsets_of


def core_lemma(engine: Engine) -> Ints:
    s = engine.state
    return np.array([s.derivation.range, engine.goal, len(s.core), *(engine.core() ^ 1)], np.int64)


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
