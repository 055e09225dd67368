"""The Python side of windows and their lemmas."""

import numpy as np

from lazysat.engine.driver.engine import Engine
from lazysat.engine.weighted import lemmas, window
from lazysat.engine.weighted.templates import Templates
from lazysat.model.arrays import Ints, offsets_of

_MOST_WEIGHED = 32  # lemmas that count in the weighted scores


def core_lemma(engine: Engine) -> Ints:
    s = engine.state
    return np.array([s.derivation.range, engine.goal, len(s.core), *(engine.core() ^ 1)], np.int64)


def keep_core(engine: Engine) -> None:
    lemmas.pin_core(engine.state)


def renew_lemmas(engine: Engine) -> None:
    if len(engine.state.generators.lemmas):
        lemmas.renew_lemmas(engine.state)


def _lemma_templates(engine: Engine) -> Templates:
    """Those that count in the scores: the shortest, and of these the first."""
    lemmas.list_lemmas(engine.state)
    words, at, rows = engine.state.scratch.array.tolist(), 0, []
    while at < len(words):
        rows.append((words[at], words[at + 2 : at + 2 + words[at + 1]]))
        at += 2 + words[at + 1]
    rows = sorted(rows, key=lambda row: len(row[1]))[:_MOST_WEIGHED]
    literals = np.array([literal for _, clause in rows for literal in clause], np.int32)
    sizes = np.array([len(clause) for _, clause in rows], np.int64)
    return Templates(literals, offsets_of(sizes), np.array([count for count, _ in rows], np.int64))


def enter_window(engine: Engine, margin: int, templates: Templates, stride: int) -> None:
    """Search and weigh only what glides so far both ways. With no margin, that is everything."""
    s = engine.state
    if margin != s.mapping.margin:
        engine.bar_elimination()  # a lemma's instantiations may name any variable
        window.set_margin(s, margin)
    engine.set_templates(templates.joined(_lemma_templates(engine)), stride, margin)
