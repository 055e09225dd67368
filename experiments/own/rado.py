"""Colour 1..n so that no x, y, z of one colour, not all equal, solve ax + by = (a + b)z.

Such an equation both glides and scales. `lazysat number experiments/own/rado.py:encode,3,1,2`
"""

from lazysat import Formula, Glide, Scale, Symmetry


def encode(colours, a, b, n):
    def has(number, colour):
        return (number - 1) * colours + colour + 1

    numbers, each = range(1, n + 1), range(colours)
    clauses = [[has(x, c) for c in each] for x in numbers]
    for x in numbers:
        for y in numbers:
            z, rest = divmod(a * x + b * y, a + b)
            if x != y and not rest:
                clauses += [[-has(x, c), -has(y, c), -has(z, c)] for c in each]
    table = [[has(x, c) for c in each] for x in numbers]
    swaps = [Symmetry(table), Symmetry(row[:2] for row in table)]
    return Formula.of(clauses, mapping=[Glide(colours), Scale(colours)], symmetries=swaps)
