"""Lex-leader clauses: an assignment is no greater than its image. SLRAT fixes their form."""

from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula, from_blocks


@attrs.frozen(eq=False)
class Breaking:
    """Permutations of a whole formula, all to be broken under one order."""

    order: Ints  # literals; assignments are compared by their values, false first
    permutations: list[Ints]  # rows of a variable and its image
    pairs: list[Ints]  # by permutation: the first literals of the order, and their images
    variables: int  # the helpers come after these
    fixed: int = 0  # so many first literals of the order are false, and follow from the clauses

    @property
    def size(self) -> int:
        """Its clauses."""
        return sum(3 * len(pairs) - 2 for pairs in self.pairs)

    def clauses(self, variables: int | None = None) -> Formula:
        """For each pair (l, m) in turn: if all earlier pairs are equal, then l implies m.

        Each pair but a permutation's last has a helper, which follows if it is equal too.
        """
        variables = self.variables if variables is None else variables
        own, image = np.concatenate([np.empty((0, 2), np.int32), *self.pairs]).T
        has_helper = np.ones(len(own), bool)
        has_helper[np.cumsum(list(map(len, self.pairs)), dtype=int) - 1] = False
        helper = (variables + np.cumsum(has_helper)) * has_helper
        before = -np.roll(helper, 1)
        rows = [[before, -own, image], [before, -own, helper], [before, image, helper]]
        is_kept = np.stack([np.ones_like(has_helper), has_helper, has_helper], 1)
        clauses = np.array(rows).transpose(2, 0, 1)[is_kept]
        return from_blocks([clauses], variables + int(has_helper.sum()))

    def header(self) -> Iterator[str]:
        yield " ".join(map(str, ["o", *self.order.tolist(), 0]))
        for permutation, pairs in zip(self.permutations, self.pairs, strict=True):
            yield " ".join(map(str, ["b", len(pairs), *permutation.ravel().tolist(), 0]))
