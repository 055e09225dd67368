"""Static symmetry breaking: lex-leader clauses, all under one order of the variables."""

from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.mappings import structure, symmetry
from lazysat.mappings.numbering import Numbering
from lazysat.mappings.rows import Images, find_matrices, row_swaps
from lazysat.model.formula import Formula
from lazysat.options import Options

_LONGEST_PREFIX = 50  # variables compared for one symmetry; later ones prune next to nothing


def breaking_clauses(formula: Formula, whole: Formula, options: Options) -> Formula:
    """Clauses, with new variables, that keep the least model of each orbit.

    `formula` names the symmetries. Only those that hold for `whole` are broken.
    """
    mapping = whole.mapping if options.symmetry == "auto" else None
    numbering = Numbering(mapping, whole.literals, whole.variables)
    clauses = structure.clause_set(whole, numbering)
    subject = whole if options.symmetry == "detect" else formula
    named = structure.named_symmetries(subject, options)
    symmetry.admit_moved(named or (), numbering, whole.variables)
    if named is None:
        candidates = symmetry.guess_symmetries(clauses, numbering, numbering.steps())
    else:
        candidates = list(symmetry.tables_of(named, numbering, whole.variables))
    tables, _ = symmetry.verify(clauses, candidates, 1, warn=named is not None)
    generators = [symmetry.images_of(t, numbering) for t in symmetry.whole_group_if_small(tables)]
    matrices = find_matrices(generators)
    in_rows = [literal for matrix in matrices for row in matrix for literal in row]
    counts = np.bincount(np.abs(whole.literals), minlength=whole.variables + 1)
    others = sorted({v for images in generators for v in images}, key=lambda v: (-counts[v], v))
    order: dict[int, int] = {}
    for literal in in_rows + others:
        order.setdefault(abs(literal), literal)
    breaker = _Breaker(list(order.values()), whole.variables)
    swaps = [swap for matrix in matrices for swap in row_swaps(matrix)]
    distinct = swaps + [images for images in generators if images not in swaps]
    return Formula.of(
        [clause for images in distinct for clause in breaker.lex_leader(images)],
        variables=whole.variables,
    )


@attrs.define
class _Breaker:
    order: list[int]  # literals; an assignment is compared by their values, false first
    variables: int

    def lex_leader(self, images: Images) -> Iterator[list[int]]:
        """Say that the assignment is no greater than its image."""
        pairs, seen = list[tuple[int, int]](), set()
        for literal in self.order:
            if abs(literal) in images and len(pairs) < _LONGEST_PREFIX:
                image = images[literal] if literal > 0 else -images[-literal]
                if (image, literal) not in seen:  # the second half of a swap compares equal
                    pairs.append((literal, image))
                    seen.update([(literal, image), (-literal, -image)])
                if image == -literal:  # these never compare equal, so nothing later counts
                    break
        differed: list[int] = []  # false while all earlier pairs are equal
        for number, (literal, image) in enumerate(pairs, 1):
            yield [*differed, -literal, image]
            if number < len(pairs):
                self.variables += 1
                yield [*differed, -literal, self.variables]
                yield [*differed, image, self.variables]
                differed = [-self.variables]
