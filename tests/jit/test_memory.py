import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazysat.jit import Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import sort


class Box(Struct):
    flag: bool
    numbers: Vec[int]
    small: Vec[Int32]


@entry
def sort_into(box: Box, numbers: Span[int]) -> None:
    for number in numbers:
        box.numbers.push(number)
    sort(box.numbers.span())


@entry
def read(box: Box, index: int) -> int:
    return box.small[index]


@given(st.lists(st.integers(-(2**63), 2**63 - 1), max_size=300))
def test_a_vector_grows_and_sorts_as_a_list_does(numbers):
    box = Box()
    sort_into(box, span(numbers, "int64"))
    view = box.numbers.array
    del box
    assert view.tolist() == sorted(numbers)


@pytest.mark.skipif(os.environ["NUMBA_BOUNDSCHECK"] == "0", reason="bounds checks are off")
@pytest.mark.parametrize("index", [-1, 2])
def test_bounds_are_really_checked(index):
    box = Box()
    box.small.assign([5, -6])
    assert read(box, 1) == -6
    with pytest.raises(IndexError):
        read(box, index)


@kernel
def _push_small(box: Box) -> None:
    box.small.push(7)


@entry
def push_small(box: Box) -> None:
    _push_small(box)


@entry
def push_large(box: Box) -> None:
    box.numbers.push(1)


def test_one_entry_never_grows_a_vector_by_the_item_size_of_another():
    box = Box()
    for _ in range(5000):
        push_small(box)
        push_large(box)
    assert (box.small.array == 7).all() and (box.numbers.array == 1).all()
