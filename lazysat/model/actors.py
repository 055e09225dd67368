"""A group as the engine applies it and searches under it, in the engine's literals."""

import attrs

from lazysat.model.formula import Bools, Ints


@attrs.frozen(eq=False)
class Actors:
    """A direction is 1 if the actor commutes with the mapping, -1 if it reverses it, and else 0."""

    elements: list[Ints]  # the pool; each has rows of a positive literal and its image
    element_directions: list[int]
    matrices: list[Ints]  # of literals; the columns of each can be permuted freely
    matrix_directions: list[int]


@attrs.frozen(eq=False)
class SpellPlan:
    """Where the search for a group starts."""

    stem: Ints  # lists of literals, each followed by 0; one of each is made true
    first: Ints  # the variables that fresh scores favour, in order
    negated: Bools  # by variable: its negated literal counts as true
    has_strays: bool
