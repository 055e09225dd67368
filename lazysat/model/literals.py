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


def checked_literals(literals: Iterable[Any]) -> list[int]:
    """The literals as plain integers, or an error that names the first that is none."""
    if type(literals) in (list, tuple):
        items = list(literals)
    elif isinstance(literals, str | bytes) or not isinstance(literals, Iterable):
        raise LiteralError(f"expected an iterable of integers, not {literals!r}")
    else:
        items = literals.tolist() if isinstance(literals, np.ndarray) else list(literals)
    for place, item in enumerate(items):
        if type(item) is not int:
            if isinstance(item, bool) or not isinstance(item, numbers.Integral):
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
            counted.append(checked_atmost(*item))
    return words, counted


def checked_integer(number: Any, what: str) -> int:
    if isinstance(number, bool) or not isinstance(number, numbers.Integral):
        raise InputError(f"{what} must be an integer, not {number!r}")
    return int(number)


def checked_sum(literals: Any, weights: Any = None) -> Sum:
    """Of a list of literals, perhaps with PySAT's list of weights, or of `{literal: weight}`."""
    if weights is None or not len(weights):
        if not isinstance(literals, collections.abc.Mapping):
            return Sum(checked_literals(literals))
        weights = literals.values()
    checked, weights = (
        checked_literals(literals),
        [checked_integer(item, "a weight") for item in weights],
    )
    if len(checked) != len(weights):
        raise InputError(f"{len(checked)} literals have {len(weights)} weights")
    return Sum.of(zip(checked, weights, strict=True))


def checked_atmost(literals: Any, bound: Any, weights: Any = None) -> AtMost:
    return checked_sum(literals, weights).at_most(checked_integer(bound, "the bound of an at-most"))


def _checked_atleast(literals: Any, bound: Any, weights: Any = None) -> AtMost:
    return checked_sum(literals, weights).at_least(
        checked_integer(bound, "the bound of an at-least")
    )


def checked_constraints(constraints: Any, kind: str = "atmost") -> list[AtMost]:
    if isinstance(constraints, str | bytes) or not isinstance(constraints, Iterable):
        raise InputError(f"{kind} must list pairs (literals, k), not {constraints!r}")
    listed = list(constraints)
    for pair in listed:
        if not isinstance(pair, list | tuple) or len(pair) not in (2, 3):
            raise InputError(f"each of {kind} is a pair (literals, k), not {repr(pair)[:60]}")
    return [(checked_atmost if kind == "atmost" else _checked_atleast)(*pair) for pair in listed]


def checked_objective(most: list[Any], least: list[Any]) -> Objective | None:
    """Each has one item for each way to spell it."""
    given = [
        (own, sign) for items, sign in ((most, -1), (least, 1)) for own in items if own is not None
    ]
    if len(given) > 1:
        raise InputError("a formula has one objective: maximise, or else minimise")
    for literals, sign in given:
        return Objective(
            checked_sum(literals) if sign > 0 else checked_sum(literals).negated(), sign
        )
    return None
