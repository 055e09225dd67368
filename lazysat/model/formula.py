"""A formula exactly as it was given: clause order, repeats and tautologies included."""

import array
import collections.abc
import functools
import itertools
import numbers
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from lazysat.errors import InputError, LiteralError
from lazysat.model.declarations import Mapping, Symmetry, checked_mapping, checked_symmetries
from lazysat.model.limits import MAX_VARIABLES
from lazysat.model.weights import Objective, Sum

Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
AtMost = tuple[list[int], int]  # at most so many are true; a literal counts as often as it stands
_VALUES_AT_ONCE = 1 << 16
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
    if _whole(variables, "variables") > MAX_VARIABLES:
        raise InputError(f"{variables} variables pass the limit of {MAX_VARIABLES:,}")
    return int(variables)


def _is_constraint(item: Any) -> bool:
    """PySAT's `[literals, k]`, perhaps with weights."""
    return type(item) in (list, tuple) and 1 < len(item) < 4 and isinstance(item[0], _LISTS)


def checked_parts(items: Any) -> tuple["array.array[int]", list[AtMost]]:
    """The literals of each clause with a 0 after each, and the constraints that are among them."""
    if not isinstance(items, Iterable):
        raise LiteralError(f"expected an iterable of clauses, not {items!r}")
    words, counted = array.array("i"), _checked_atmosts(getattr(items, "atmosts", ()))
    for item in getattr(items, "clauses", ()) if hasattr(items, "atmosts") else items:
        try:
            words.fromlist(checked_literals(item))
            words.append(0)
        except LiteralError:
            if not _is_constraint(item):
                raise
            counted.append(checked_atmost(*item))
    return words, counted


def _whole(number: Any, what: str) -> int:
    if isinstance(number, bool) or not isinstance(number, numbers.Integral):
        raise InputError(f"{what} must be an integer, not {number!r}")
    return int(number)


def checked_sum(literals: Any, weights: Any = None) -> Sum:
    """Of a list of literals, perhaps with PySAT's list of weights, or of `{literal: weight}`."""
    if weights is None or not len(weights):
        if not isinstance(literals, collections.abc.Mapping):
            return Sum(checked_literals(literals))
        weights = literals.values()
    checked, weights = checked_literals(literals), [_whole(item, "a weight") for item in weights]
    if len(checked) != len(weights):
        raise InputError(f"{len(checked)} literals have {len(weights)} weights")
    return Sum.of(zip(checked, weights, strict=True))


def checked_atmost(literals: Any, bound: Any, weights: Any = None) -> AtMost:
    return checked_sum(literals, weights).at_most(_whole(bound, "the bound of an at-most"))


def _checked_atleast(literals: Any, bound: Any, weights: Any = None) -> AtMost:
    return checked_sum(literals, weights).at_least(_whole(bound, "the bound of an at-least"))


def _checked_atmosts(constraints: Any, kind: str = "atmost") -> list[AtMost]:
    if isinstance(constraints, str | bytes) or not isinstance(constraints, Iterable):
        raise InputError(f"{kind} must list pairs (literals, k), not {constraints!r}")
    listed = list(constraints)
    for pair in listed:
        if not isinstance(pair, list | tuple) or len(pair) not in (2, 3):
            raise InputError(f"each of {kind} is a pair (literals, k), not {repr(pair)[:60]}")
    return [(checked_atmost if kind == "atmost" else _checked_atleast)(*pair) for pair in listed]


def _checked_objective(most: list[Any], least: list[Any]) -> Objective | None:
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


def highest_in(constraints: Iterable[AtMost]) -> int:
    return max((abs(literal) for literals, _ in constraints for literal in literals), default=0)


def distinct(values: Ints) -> Ints:
    """As `np.unique` for numbers from 0 up; its hashing takes many times as long."""
    if (highest := int(values.max(initial=0))) < 16 * len(values):
        is_there = np.zeros(highest + 1, bool)
        is_there[values] = True
        return np.flatnonzero(is_there).astype(values.dtype)
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-1) != 0]


def offsets_of(sizes: ArrayLike) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def ragged_range(starts: Ints, sizes: Ints) -> Ints:
    """The ranges start..start + size, one after another."""
    offsets = offsets_of(sizes)
    return np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])


@attrs.frozen(eq=False, repr=False)
class Formula:
    """Clauses and cardinality constraints, with the mapping and symmetries that they declare.

    Make one with `Formula.of`. Iterating gives each clause as a list of integers, and `len` counts
    the clauses. It has `variables`, `mapping`, `symmetries` and `atmost`.

    >>> formula = Formula.of([[1, 2], [3, 4]], atmost=[([1, 2, 3, 4], 2)])
    >>> len(formula), formula.variables, len(formula.atmost)
    (2, 4, 1)
    """

    literals: Ints
    offsets: Ints
    variables: int
    mapping: Mapping | None = attrs.field(default=None, converter=checked_mapping)
    symmetries: tuple[Symmetry, ...] = attrs.field(default=(), converter=checked_symmetries)
    atmost: list[AtMost] = attrs.field(factory=list, kw_only=True)
    projection: tuple[int, ...] | None = attrs.field(default=None, kw_only=True)  # of its models
    objective: Objective | None = attrs.field(default=None, kw_only=True)
    unread: dict[str, InputError] = attrs.field(factory=dict, kw_only=True)  # its file's comments
    names: dict[int, str] | None = attrs.field(default=None, kw_only=True)  # in an OPB file

    @classmethod
    def of(
        cls,
        clauses: Iterable[Iterable[int]],
        *,
        variables: int = 0,
        mapping: Mapping | None = None,
        symmetries: Iterable[Symmetry] = (),
        atmost: Iterable[tuple[Iterable[int], int]] = (),
        atleast: Iterable[tuple[Iterable[int], int]] = (),
        maximise: Iterable[int] | None = None,
        minimise: Iterable[int] | None = None,
        maximize: Iterable[int] | None = None,
        minimize: Iterable[int] | None = None,
    ) -> "Formula":
        """Build a formula from any iterables of integers. `variables` may add unused ones.

        In a constraint or the objective, `{literal: weight}` may stand for the literals.

        >>> optimum(Formula.of([], atleast=[({1: 2, 2: 1}, 2)], minimise=[1, 2])).model
        [1, -2]
        """
        variables, (words, counted) = checked_count(variables), checked_parts(clauses)
        counted += clauses.atmost if isinstance(clauses, Formula) else []
        counted += _checked_atmosts(atmost) + _checked_atmosts(atleast, "atleast")
        objective = _checked_objective([maximise, maximize], [minimise, minimize])
        objective = objective or (clauses.objective if isinstance(clauses, Formula) else None)
        weighed = highest_in([objective.better_than(0)] if objective else [])
        found = from_parts(words, counted, max(variables, weighed))
        return attrs.evolve(found, mapping=mapping, symmetries=symmetries, objective=objective)

    @functools.cached_property
    def _counted(self) -> tuple[Ints, Ints, Ints]:
        """The constraints' literals, their offsets and their bounds."""
        rows = [row for row, _ in self.atmost]
        literals = np.fromiter(itertools.chain.from_iterable(rows), np.int32)
        bounds = np.array([min(bound, len(row)) for row, bound in self.atmost], np.int64)
        return literals, offsets_of(list(map(len, rows))), bounds

    def refuse_unread(self, kind: str) -> None:
        """A bad comment fails only what would be wrong without it."""
        if kind in self.unread:
            raise self.unread[kind]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[int]]:
        for start, end in itertools.pairwise(self.offsets.tolist()):
            yield self.literals[start:end].tolist()

    def __repr__(self) -> str:
        return f"<Formula: {size_in_words(self)}>"


def size_in_words(formula: Formula) -> str:
    constraints = f", {len(formula.atmost)} cardinality constraints" * bool(formula.atmost)
    return f"{formula.variables} variables, {len(formula)} clauses{constraints}"


def all_literals(formula: Formula) -> Ints:
    """Those of the constraints too."""
    return np.append(formula.literals, formula._counted[0]) if formula.atmost else formula.literals


def only_clauses(formula: Formula) -> Formula:
    return attrs.evolve(formula, atmost=[]) if formula.atmost else formula


def as_formula(clauses: Any) -> Formula:
    """A formula as it is, or one made of clauses or of a PySAT CNF."""
    if isinstance(clauses, Formula):
        return clauses
    return Formula.of(clauses, variables=getattr(clauses, "nv", 0))


def from_words(words: "array.array[int]") -> Formula:
    flat = np.frombuffer(words, np.int32)
    ends = np.flatnonzero(flat == 0)
    offsets = np.concatenate([[0], ends - np.arange(len(ends))])
    return Formula(flat[flat != 0], offsets, int(np.abs(flat).max(initial=0)))


def from_parts(words: "array.array[int]", constraints: list[AtMost], variables: int = 0) -> Formula:
    """A bound that cannot be met becomes the empty clause."""
    possible = [constraint for constraint in constraints if constraint[1] >= 0]
    found = from_words(words + array.array("i", [0] * (len(constraints) - len(possible))))
    variables = max(variables, found.variables, highest_in(constraints))
    return Formula(found.literals, found.offsets, variables, atmost=possible)


def from_blocks(blocks: Iterable[ArrayLike], variables: int, **declared: Any) -> Formula:
    """A formula from arrays whose last axis is a clause. Literals that are 0 are left out."""
    rows = [np.asarray(block, np.int32) for block in blocks]
    literals = np.concatenate([np.empty(0, np.int32), *(block.ravel() for block in rows)])
    sizes = [np.count_nonzero(block, axis=-1).ravel() for block in rows]
    offsets = offsets_of(np.concatenate([np.empty(0, np.int64), *sizes]))
    return Formula(literals[literals != 0], offsets, variables, **declared)


def join(formulas: list[Formula]) -> Formula:
    """The clauses of each in turn, with the first declarations."""
    if len(formulas) == 1:
        return formulas[0]
    formulas = [Formula.of([]), *formulas]
    return Formula(
        np.concatenate([formula.literals for formula in formulas]),
        offsets_of(np.concatenate([np.diff(formula.offsets) for formula in formulas])),
        max(formula.variables for formula in formulas),
        next((formula.mapping for formula in formulas if formula.mapping), None),
        next((formula.symmetries for formula in formulas if formula.symmetries), ()),
        atmost=[constraint for formula in formulas for constraint in formula.atmost],
        objective=next((f.objective for f in formulas if f.objective), None),
        projection=next((f.projection for f in formulas if f.projection is not None), None),
        unread={kind: error for f in formulas for kind, error in f.unread.items()},
    )


def select(literals: Ints, offsets: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The literals and offsets of the chosen clauses."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    return literals[ragged_range(offsets[chosen], sizes)], offsets_of(sizes)


def is_model(formula: Formula, values: Bools) -> bool:
    """Whether every clause and constraint holds, where `values[v]` is the value of variable v."""
    if formula.atmost:
        literals, offsets, bounds = formula._counted
        if (
            np.diff(offsets_of(values[np.abs(literals)] == (literals > 0))[offsets]) > bounds
        ).any():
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


def with_constraint(formula: Formula, constraint: AtMost) -> Formula:
    return join([formula, from_parts(array.array("i"), [constraint])])


def model_values(model: Iterable[int], variables: int) -> Bools:
    """By variable, from 0. One that the model does not name is false."""
    values = np.zeros(variables + 1, bool)
    values[[literal for literal in model if literal > 0]] = True
    return values
