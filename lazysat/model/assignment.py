"""A model as values by variable, from 0, and as a list of literals."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from lazysat.model.arrays import Bools, offsets_of
from lazysat.model.formula import Formula

_VALUES_AT_ONCE = 1 << 16


def is_model(formula: Formula, values: Bools) -> bool:
    """Whether every clause and constraint holds, where `values[v]` is the value of variable v."""
    if formula.atmost:
        literals, offsets, bounds, weights = formula.counted
        loads = offsets_of(weights * (values[np.abs(literals)] == (literals > 0)))
        if (np.diff(loads[offsets]) > bounds).any():  # a running sum may wrap round, to no harm
            return False
    if not len(formula) or not np.diff(formula.offsets).all():
        return not len(formula)
    true = values[np.abs(formula.literals)] == (formula.literals > 0)
    return bool(np.logical_or.reduceat(true, formula.offsets[:-1]).all())


def model_pieces(values: Bools) -> Iterator[list[int]]:
    """The true literals in turn. As one list they take 40 bytes a variable."""
    for first in range(1, len(values), _VALUES_AT_ONCE):
        piece = values[first : first + _VALUES_AT_ONCE]
        variables = np.arange(first, first + len(piece))
        yield np.where(piece, variables, -variables).tolist()


def model_list(values: Bools) -> list[int]:
    return list(itertools.chain.from_iterable(model_pieces(values)))


def model_values(model: Iterable[int], variables: int) -> Bools:
    """By variable, from 0. One that the model does not name is false."""
    values = np.zeros(variables + 1, bool)
    values[[literal for literal in model if literal > 0]] = True
    return values
