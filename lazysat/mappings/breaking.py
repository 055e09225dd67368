"""Static symmetry breaking: lex-leader clauses, all under one order of the variables."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from lazysat.mappings import structure, symmetry
from lazysat.mappings.choose import named_symmetries
from lazysat.mappings.groups.automorphisms import find_automorphisms
from lazysat.mappings.groups.decompose import decompose
from lazysat.mappings.groups.elements import element_of
from lazysat.mappings.groups.matrices import column_swaps
from lazysat.mappings.numbering import Numbering
from lazysat.model.formula import Formula, all_literals
from lazysat.options import Options

Images = dict[int, int]  # from each moved variable to its literal
_LONGEST_PREFIX = 50  # variables compared for one symmetry; later ones prune next to nothing


def breaking_clauses(
    formula: Formula, whole: Formula, options: Options, should_stop: Callable[[], bool]
) -> Formula:
    """Clauses, with new variables, that keep the least model of each orbit.

    `formula` names the symmetries. Only those that hold for `whole` are broken.
    """
    mapping = whole.mapping if options.symmetry == "auto" else None
    numbering = Numbering(mapping, all_literals(whole), whole.variables)
    clauses = structure.clause_set(whole, numbering)
    named, size = named_symmetries(formula, options), 2 * numbering.size + 2
    symmetry.admit_moved(named or (), numbering, whole.variables)
    if options.symmetry == "detect":
        candidates = find_automorphisms(clauses, np.arange(len(clauses)), size, should_stop)
    elif named is None:
        candidates = symmetry.guess_symmetries(clauses, numbering, numbering.steps())
    else:
        candidates = list(symmetry.tables_of(named, numbering, whole.variables))
    tables = symmetry.verify(clauses, candidates, 1, warn=named is not None).tables
    small = symmetry.whole_group_if_small(tables)
    generators = [symmetry.images_of(element_of(t), numbering) for t in small or tables]
    found = decompose(tables, 1, should_stop).matrices if tables else []
    matrices = [numbering.outer(matrix.T).tolist() for matrix in found]
    in_rows = [literal for matrix in matrices for row in matrix for literal in row]
    counts = np.bincount(np.abs(whole.literals), minlength=whole.variables + 1)
    others = sorted({v for images in generators for v in images}, key=lambda v: (-counts[v], v))
    order: dict[int, int] = {}
    for literal in in_rows + others:
        order.setdefault(abs(literal), literal)
    breaker = _Breaker(list(order.values()), whole.variables)
    swaps = [symmetry.images_of(swap, numbering) for m in found for swap in column_swaps(m, 1)]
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
