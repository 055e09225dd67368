"""A group as the engine applies it and searches under it, in the engine's literals."""

import attrs

from lazysat.model.arrays import Bools, Ints


@attrs.frozen(eq=False)
class Permutations:
    """A direction is 1 for one that commutes with the mapping, -1 if it reverses it, else 0."""

    elements: list[Ints]  # the generating set; each has rows of a positive literal and its image
    element_directions: list[int]
    matrices: list[Ints]  # of literals; the columns of each can be permuted freely
    matrix_directions: list[int]


@attrs.frozen(eq=False)
class TurnPlan:
    """Where the search for a group starts."""

    decisions: Ints  # lists of literals, each followed by 0; one of each is made true
    first: Ints  # the variables that fresh scores favour, in order
    negated: Bools  # by variable: its negated literal counts as true
    has_non_symmetric: bool
