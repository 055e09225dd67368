"""Find matrices of literals whose rows can be permuted freely.

Ordering such rows, by breaking each swap of two neighbours, breaks all their permutations. Every
swap here is a conjugate or a product of the generators, so it is a symmetry as they are.
"""

import itertools
from collections.abc import Iterator

Images = dict[int, int]  # from each moved variable to its literal
Matrix = list[list[int]]


def _apply(images: Images, literal: int) -> int:
    image = images.get(abs(literal), abs(literal))
    return image if literal > 0 else -image


def _is_swap(images: Images) -> bool:
    return bool(images) and all(abs(i) != v and _apply(images, i) == v for v, i in images.items())


def _variables(row: list[int]) -> set[int]:
    return set(map(abs, row))


def _first_rows(first: Images, second: Images) -> Matrix | None:
    """Three rows, if the two swaps exchange one shared row with two others."""
    middle = sorted(first.keys() & second.keys())
    if not 2 * len(middle) == len(first) == len(second):
        return None
    rows = [[_apply(first, v) for v in middle], middle, [_apply(second, v) for v in middle]]
    return rows if len(set.union(*map(_variables, rows))) == 3 * len(middle) else None


def _grow(matrix: Matrix, generators: list[Images]) -> None:
    """A generator that fixes one row, and takes another to new variables, yields a new row."""
    taken = set.union(*map(_variables, matrix))
    for row, images in ((row, images) for row in matrix for images in generators):
        image = [_apply(images, literal) for literal in row]
        fixes_a_row = any(_variables(other).isdisjoint(images) for other in matrix)
        if taken.isdisjoint(_variables(image)) and fixes_a_row:
            matrix.append(image)
            taken |= _variables(image)


def find_matrices(generators: list[Images]) -> list[Matrix]:
    matrices: list[Matrix] = []
    swaps = [images for images in generators if _is_swap(images)]
    explained: set[int] = set()
    for (i, first), (j, second) in itertools.combinations(enumerate(swaps), 2):
        if i not in explained and j not in explained and (matrix := _first_rows(first, second)):
            _grow(matrix, generators)
            matrix.sort(key=lambda row: min(_variables(row)))
            matrices.append(matrix)
            rows = [_variables(row) for row in matrix]
            for k, swap in enumerate(swaps):
                whole_rows = sum(row <= swap.keys() for row in rows)
                if whole_rows == 2 and len(swap) == 2 * len(matrix[0]):
                    explained.add(k)
    return matrices


def row_swaps(matrix: Matrix) -> Iterator[Images]:
    for upper, lower in itertools.pairwise(matrix):
        pairs = [*zip(upper, lower, strict=True), *zip(lower, upper, strict=True)]
        yield {abs(source): target if source > 0 else -target for source, target in pairs}
