"""A formula exactly as it was given: clause order, repeats and tautologies included."""

import array
import functools
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lazysat.errors import InputError
from lazysat.model.arrays import Ints, offsets_of
from lazysat.model.declarations import Mapping, Symmetry, checked_mapping, checked_symmetries
from lazysat.model.literals import (
    checked_constraints,
    checked_count,
    checked_objective,
    checked_parts,
)
from lazysat.model.weights import AtMost, Objective, total_of, weights_of


def highest_in(constraints: Iterable[AtMost]) -> int:
    return max((abs(literal) for own in constraints for literal in own[0]), default=0)


@attrs.frozen(eq=False, repr=False)
class Formula:
    """Clauses and constraints, with the mapping and symmetries that they declare.

    Make one with `Formula.of`. Iterating gives each clause as a list of integers, and `len` counts
    the clauses. It has `variables`, `mapping`, `symmetries` and `atmost`. That lists each
    constraint as `(literals, k)`, or as `(literals, k, weights)` if its weights differ.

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
    is_maxsat: bool = attrs.field(default=False, kw_only=True)  # it is from a WCNF file

    @classmethod
    def of(
        cls,
        clauses: Iterable[Iterable[int]],
        *,
        variables: int = 0,
        mapping: Mapping | None = None,
        symmetries: Iterable[Symmetry] = (),
        atmost: Iterable[Any] = (),
        atleast: Iterable[Any] = (),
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
        counted += checked_constraints(atmost) + checked_constraints(atleast, "atleast")
        objective = checked_objective([maximise, maximize], [minimise, minimize])
        objective = objective or (clauses.objective if isinstance(clauses, Formula) else None)
        weighed = highest_in([objective.better_than(0)] if objective else [])
        found = from_parts(words, counted, max(variables, weighed))
        return attrs.evolve(found, mapping=mapping, symmetries=symmetries, objective=objective)

    @functools.cached_property
    def counted(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The constraints' literals, their offsets, their bounds and their weights."""
        rows = [own[0] for own in self.atmost]
        literals = np.fromiter(itertools.chain.from_iterable(rows), np.int32)
        weights = np.fromiter(itertools.chain.from_iterable(map(weights_of, self.atmost)), np.int64)
        bounds = np.array([min(own[1], total_of(own)) for own in self.atmost], np.int64)
        return literals, offsets_of(list(map(len, rows))), bounds, weights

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
    constraints = f", {len(formula.atmost)} constraints" * bool(formula.atmost)
    return f"{formula.variables} variables, {len(formula)} clauses{constraints}"


def all_literals(formula: Formula) -> Ints:
    """Those of the constraints too."""
    return np.append(formula.literals, formula.counted[0]) if formula.atmost else formula.literals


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


def with_constraints(formula: Formula, *constraints: AtMost) -> Formula:
    return join([formula, from_parts(array.array("i"), list(constraints))])
