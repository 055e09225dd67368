"""Simplify clauses once, outside any search."""

import array

import numpy as np

from lazysat.engine.driver.engine import Engine
from lazysat.engine.driver.preprocess import simplified
from lazysat.mappings.clause_set import clause_set
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Formula, from_words
from lazysat.options import Options


def simplify(formula: Formula, frozen: list[int], rounds: int) -> Formula:
    """Implied clauses, whose models extend to the formula's. No frozen variable is eliminated."""
    numbering = Numbering(None, formula.literals, formula.variables, whole=True)
    engine, clauses = Engine(Options(mode="native")), clause_set(formula, numbering)
    engine.reset(numbering.steps(1))
    engine.load(clauses.literals, clauses.offsets, engine.packed(np.zeros(len(clauses)), 0, False))
    words = simplified(engine, np.array(frozen, np.int32), rounds)
    return (
        formula if words is None else from_words(array.array("i", numbering.outer(words).tobytes()))
    )
