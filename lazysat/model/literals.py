"""Literals, constraints and objectives as users give them, each checked."""

import array
import collections.abc
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from lazysat.errors import InputError, LiteralError
from lazysat.model.limits import MAX_VARIABLES
from lazysat.model.weights import AtMost, Objective, Sum

_LISTS = list, tuple, range, dict, np.ndarray


def is_integer(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def is_list(items: Any) -> bool:
    """Of any kind, but not text."""
    return isinstance(items, Iterable) and not isinstance(items, str | bytes)


def checked_literals(literals: Iterable[Any]) -> list[int]:
    """The literals as plain integers, or an error that names the first that is none."""
    if type(literals) in (list, tuple):
        items = list(literals)
    elif not is_list(literals):
        raise LiteralError(f"expected an iterable of integers, not {literals!r}")
    else:
        items = literals.tolist() if isinstance(literals, np.ndarray) else list(literals)
    for place, item in enumerate(items):
        if type(item) is not int:
            if not is_integer(item):
                raise LiteralError(f"{item!r} is a {type(item).__name__}, not a literal")
            items[place] = item = int(item)
        if not item:
            raise LiteralError("0 is not a literal")
        if not -MAX_VARIABLES <= item <= MAX_VARIABLES:
            raise InputError(f"literal {item} passes the limit of {MAX_VARIABLES:,} variables")
    return items


def checked_count(variables: Any) -> int:
    if checked_integer(variables, "variables") > MAX_VARIABLES:
        raise InputError(f"{variables} variables pass the limit of {MAX_VARIABLES:,}")
    return int(variables)


def _is_constraint(item: Any) -> bool:
    """PySAT's `[literals, k]`, perhaps with weights."""
    return type(item) in (list, tuple) and 1 < len(item) < 4 and isinstance(item[0], _LISTS)


def checked_parts(items: Any) -> tuple["array.array[int]", list[AtMost]]:
    """The literals of each clause with a 0 after each, and the constraints that are among them."""
    if not isinstance(items, Iterable):
        raise LiteralError(f"expected an iterable of clauses, not {items!r}")
    words, counted = array.array("i"), checked_constraints(getattr(items, "atmosts", ()))
    for item in getattr(items, "clauses", ()) if hasattr(items, "atmosts") else items:
        try:
            words.fromlist(checked_literals(item))
            words.append(0)
        except LiteralError:
            if not _is_constraint(item):
                raise
            counted.append(checked_constraint("atmost", *item))
    return words, counted


def checked_integer(number: Any, what: str) -> int:
    if not is_integer(number):
        raise InputError(f"{what} must be an integer, not {number!r}")
    return int(number)


def checked_sum(literals: Any, weights: Any = None) -> Sum:
    """Of a list of literals, perhaps with PySAT's list of weights, or of `{literal: weight}`."""
    if weights is None or not len(weights):
        if not isinstance(literals, collections.abc.Mapping):
            return Sum(checked_literals(literals))
        weights = literals.values()
    checked = checked_literals(literals)
    weights = [checked_integer(item, "a weight") for item in weights]
    if len(checked) != len(weights):
        raise InputError(f"{len(checked)} literals have {len(weights)} weights")
    return Sum.of(zip(checked, weights, strict=True))


def checked_constraint(kind: str, literals: Any, bound: Any, weights: Any = None) -> AtMost:
    total = checked_sum(literals, weights)
    limit = checked_integer(bound, f"the bound of an at-{kind.removeprefix('at')}")
    return total.at_most(limit) if kind == "atmost" else total.at_least(limit)


def checked_constraints(constraints: Any, kind: str = "atmost") -> list[AtMost]:
    if not is_list(constraints):
        raise InputError(f"{kind} must list pairs (literals, k), not {constraints!r}")
    listed = list(constraints)
    for pair in listed:
        if not isinstance(pair, list | tuple) or len(pair) not in (2, 3):
            raise InputError(f"each of {kind} is a pair (literals, k), not {repr(pair)[:60]}")
    return [checked_constraint(kind, *pair) for pair in listed]


def checked_objective(most: list[Any], least: list[Any]) -> Objective | None:
    """Each has one item for each way to spell it."""
    given = [(own, -1) for own in most if own is not None]
    given += [(own, 1) for own in least if own is not None]
    if len(given) > 1:
        raise InputError("a formula has one objective: maximise, or else minimise")
    return Objective.of(checked_sum(given[0][0]), given[0][1]) if given else None
