"""SLRAT's grids and tori: their neighbours, the premises' ranges, and how permutations turn them.

The four *headings* are 0 for the next column, 1 for the next row, and 2 and 3 for their opposites.
"""

import attrs
import numpy as np

from lazysat.checker.header import BadHeaderError, ProofHead
from lazysat.checker.moves import BOX, GLIDE, TORUS, Find, Moves, run_lengths
from lazysat.checker.reading import Array

Boxes = list[tuple[int, int, int, int]]  # each: its line, a premise from 0, a width and a height


def on_grid(moves: Moves, head: ProofHead) -> Moves:
    """The chains of a glide as the layers of the grid or torus, if the head has one."""
    claims = [claim for claim in head.claims if claim[1] in (b"q", b"t")]
    for line, _ in head.each(b"w") if [claim[1] for claim in claims] != [b"q"] else ():
        raise BadHeaderError(line, "a box needs a grid")
    if not claims:
        return moves
    (line, letter, numbers), lengths = claims[-1], {len(row) - 1 for _, row in head.each(b"g")}
    if len(claims) > 1 or len(numbers) != 2 or numbers[1] or moves.kind != GLIDE:
        raise BadHeaderError(line, "expected one line 'q COLUMNS 0' or 't COLUMNS 0', and chains")
    columns, cells = int(numbers[0]), max(lengths, default=0)
    if len(lengths) != 1 or not 0 < columns <= cells or cells % columns:
        raise BadHeaderError(line, "each chain must have the same whole number of rows")
    shape = {"columns": columns, "rows": cells // columns, "kind": TORUS if letter == b"t" else BOX}
    return attrs.evolve(moves, positions=(moves.positions - 1) % columns, **shape)


def _neighbours(moves: Moves, heading: int) -> Array:
    """Each variable of the grid and the next one, or 0."""
    layers, axis = moves.variables[1:].reshape(-1, moves.rows, moves.columns), 2 - heading % 2
    others = np.roll(layers, -1 if heading < 2 else 1, axis)
    if moves.kind == BOX:
        np.moveaxis(others, axis, 0)[-1 if heading < 2 else 0] = 0
    return np.stack([layers.ravel(), others.ravel()], 1)


def stated_boxes(head: ProofHead, sign: int, count: int) -> Boxes:
    """Of the clauses (1) or of the constraints (-1), which are so many."""
    boxes = []
    for line, numbers in head.each(b"w"):
        if len(numbers) != 4 or numbers[3] or not numbers[0] or min(numbers[1:3]) < 1:
            raise BadHeaderError(line, "expected 'w PREMISE WIDTH HEIGHT 0'")
        if sign * numbers[0] > count:
            raise BadHeaderError(line, "there is no such premise")
        if sign * numbers[0] > 0:
            boxes.append((line, sign * numbers[0] - 1, numbers[1], numbers[2]))
    return boxes


def grid_ranges(moves: Moves, find: Find, counts: Array, boxes: Boxes) -> tuple[Array, Array]:
    """Rows of `counts` mark sets of premises. Gives the ranges in each, and the lines of the boxes
    that do not hold in the first.
    """
    every, ranges = np.arange(counts.shape[1]), counts.astype(np.int64)
    right, up = (find(_neighbours(moves, heading), every) for heading in (0, 1))
    if moves.kind == TORUS:
        whole = np.pad(counts, [(0, 0), (0, 1)])
        for jumps in np.append(right, -1), np.append(up, -1):
            for _ in range(max(moves.rows, moves.columns).bit_length()):
                whole, jumps = whole & whole[:, jumps], jumps[jumps]
        return np.where(whole[:, :-1], moves.columns | moves.rows - 1 << 32, ranges), every[:0]
    lines, firsts, widths, heights = np.array(boxes, np.int64).reshape(-1, 4).T
    lengths = np.pad([run_lengths(right, own) for own in counts], [(0, 0), (0, 1)])
    holds, at, up = np.tile(heights <= moves.rows, (len(counts), 1)), firsts, np.append(up, -1)
    for row in range(min(heights.max(initial=0), moves.rows)):
        holds &= (lengths[:, at] >= widths) | (row >= heights)
        at = up[at]
    for own, held in zip(ranges, holds, strict=True):
        own[firsts[held]] = widths[held] | heights[held] - 1 << 32
    return ranges, lines[~holds[0]]


def headings_of(moves: Moves, permutations: list[Array]) -> Array:
    """By permutation and heading: where a source heads when its image heads so, or -1."""
    found = np.full((len(permutations), 4), -1, np.int64)
    for number, pairs in enumerate(permutations if moves.kind >= BOX else ()):
        named = np.union1d(moves.variables, pairs[:, 0])
        image, steps = np.arange(len(named)), np.tile(np.arange(len(named)), (4, 1))
        image[named.searchsorted(pairs[:, 0])] = named.searchsorted(np.abs(pairs[:, 1]))
        is_negated = np.isin(named, pairs[pairs[:, 1] < 0, 0])
        for heading in range(4):
            sources, targets = named.searchsorted(_neighbours(moves, heading).T)
            steps[heading, sources] = targets
        for heading, source in np.ndindex(4, 4):
            own = np.flatnonzero(steps[source])
            others = steps[source, own]
            is_kept = (image[others] == steps[heading, image[own]]).all()
            if is_kept and (is_negated[others] == is_negated[own]).all() and (others != own).any():
                found[number, heading] = source
    return found.ravel()
