"""Colour a grid red and blue so that no upright square has four corners of one colour."""

from lazysat import Formula, Glide


def encode(rows, columns):
    clauses = []
    for side in range(1, min(rows, columns)):
        for row in range(rows - side):
            for column in range(columns - side):
                first = row * columns + column + 1
                corners = [
                    first + down + right for down in (0, side * columns) for right in (0, side)
                ]
                clauses += [corners, [-corner for corner in corners]]
    return Formula.of(clauses, mapping=[Glide(1), Glide(columns)])
