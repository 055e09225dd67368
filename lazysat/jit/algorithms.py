"""Coding, hashing and sorting, for kernels."""

from lazysat.jit.compiler import kernel
from lazysat.jit.machine import shift_right, wrap
from lazysat.jit.memory import Span


@kernel
def code_of(literal: int) -> int:
    """A signed literal as an index: 2v, and 2v + 1 for its negation."""
    return 2 * abs(literal) + (literal < 0)


@kernel
def scramble(number: int) -> int:
    """A 64-bit hash. Sums of these hash a set, whatever its order."""
    number = wrap(number * 0x2545F4914F6CDD1D + 0x14057B7EF767814F)
    number = wrap((number ^ shift_right(number, 31)) * 0x5851F42D4C957F2D)
    return number ^ shift_right(number, 29)


@kernel
def sort(items: Span[int]) -> None:
    """Shell sort: in place, and an insertion sort for a handful of items."""
    gap = 1
    while gap < len(items) // 9:
        gap = 3 * gap + 1
    while gap:
        for end in range(gap, len(items)):
            item, place = items[end], end
            while place >= gap and items[place - gap] > item:
                items[place] = items[place - gap]
                place -= gap
            items[place] = item
        gap //= 3
