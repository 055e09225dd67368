"""Lay out the bit rows that the scan reads. A bit says that a literal is false.

Each literal has an address, from which the bits of its instantiations 0, 1, 2, ... follow one
another. Under a glide those are its chain's, so all literals of a chain share one row. An address
is a whole byte, so the rows are then kept eight times, each shifted by one more bit.

The negated literals have a second half of the bytes. Before its rows the first half has ones and
then zeros, and the second only zeros. So address 0 is a literal that is false everywhere.
"""

import numpy as np

from lazysat.engine.ranges.mapping import BOX, GLIDE, TABLE, TORUS, MappingState, Rows
from lazysat.jit.vectors import BYTES
from lazysat.model.arrays import Ints, offsets_of, ragged_range


def _along_chains(rows: Rows, steps: Ints, size: int) -> tuple[Ints, int]:
    """Each variable's bit, and the length of a row. Variables to come go on with the chains."""
    stride, variables = max(int(steps.max()) // 2, 1), np.arange(size)
    is_gap = np.pad(steps == 0, (0, size - len(steps)))
    rows.positions.assign((variables - np.maximum.accumulate(variables * is_gap)) // stride)
    chains = np.cumsum(is_gap) if stride == 1 else variables % stride
    rows.kinds.assign(2 * chains[:, None] + np.arange(2))
    length = size // stride + 1
    return variables % stride * length + variables // stride, length


def _round_torus(m: MappingState, rows: Rows, size: int) -> tuple[Ints, Ints, Ints]:
    """Each variable's first bit. Then all literals with their bits: four for one in a cell."""
    others = np.flatnonzero(m.steps.array == 0)
    firsts = np.pad(m.places.array, (0, max(size - len(m.places), 0)))[:size]
    firsts[others] = len(m.table) + np.arange(len(others))
    rows.positions.assign(np.zeros(size))
    rows.kinds.assign(2 * (firsts // (2 * m.grid_rows * m.pitch))[:, None] + np.arange(2))
    return firsts, np.append(m.table.array, 2 * others), np.arange(len(m.table) + len(others))


def _instantiations(m: MappingState, size: int) -> tuple[Ints, Ints]:
    """By positive literal, how many it has. Then all of those, with 0 for none."""
    literals = 2 * np.arange(size)
    if m.kind == TABLE:
        images = np.pad(m.table.array.reshape(m.rows, -1), ((0, 0), (0, 2 * size - m.width)))
        return np.full(size, m.rows), np.vstack([literals, images[1:, ::2]]).T.ravel()
    steps = m.steps.array
    counts = np.where(steps, (2 * size - 1 - literals) // np.maximum(steps, 1), 0) + 1
    indices = ragged_range(0 * counts, counts)
    return counts, np.repeat(literals, counts) + indices * np.repeat(steps, counts)


def lay_out_rows(m: MappingState, rows: Rows) -> None:
    """With no bit set."""
    size = len(m.steps)
    if m.kind == TORUS:
        (firsts, literals, bits), rows.copies = _round_torus(m, rows, size), 8
        longest = m.grid_rows * m.pitch
    elif m.kind in (GLIDE, BOX):
        size += size // 2 * (len(rows.addresses) > 0)  # it has grown, and may do so again
        firsts, longest = _along_chains(rows, m.steps.array, size)
        literals, bits, rows.copies = np.arange(0, 2 * size, 2).astype(firsts.dtype), firsts, 8
    else:
        counts, literals = _instantiations(m, size)
        firsts, longest, rows.copies = 8 * offsets_of(-(-counts // 8))[:-1], int(counts.max()), 1
        bits = ragged_range(firsts, counts)[literals > 0]
        literals = literals[literals > 0]
        rows.positions.assign(np.zeros(size))
        rows.kinds.assign(np.arange(2 * size))
    rows.ones = longest // 8 + BYTES
    start, rows.copy_bytes = rows.ones + BYTES + 1, int(bits.max(initial=0)) // 8 + 2
    rows.half = 1 << (start + rows.copies * rows.copy_bytes + BYTES).bit_length()
    addresses = start + (firsts & 7) * rows.copy_bytes + (firsts >> 3)
    rows.addresses.assign(addresses[:, None] + [0, rows.half])
    rows.starts.assign(offsets_of(np.bincount(literals >> 1, minlength=size)))
    places = 8 * (start + (literals & 1) * rows.half) + bits
    rows.places.assign(places[np.argsort(literals >> 1, kind="stable")])
    rows.octets.assign(-(np.arange(2 * rows.half) < rows.ones).view(np.int8))
    rows.falsified.assign(np.zeros(rows.kinds.array.max() + 1))
    rows.followed.clear()
