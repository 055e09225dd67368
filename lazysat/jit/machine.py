"""What kernels need of the machine: bit operations, a clock, and structs laid over words."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import llvmlite.ir as ir
from numba import int64, void
from numba.core import cgutils

from lazysat.jit import layout
from lazysat.jit.access import I1, I32, I64, POINTER, call_c, primitive
from lazysat.jit.compiler import kernel
from lazysat.jit.memory import Int32, Vec, part_at

S = TypeVar("S")


@primitive(lambda number: (number + (1 << 63)) % (1 << 64) - (1 << 63), int64, int64)
def wrap(builder: Any, number: Any) -> Any:
    """The number in 64 bits. Compiled code has no more, so this is for plain Python alone."""
    return number


@kernel
def without_lowest_bit(word: int) -> int:
    return wrap(word & word - 1)


@primitive(lambda word: (word & -word).bit_length() - 1, int64, int64)
def lowest_bit(builder: Any, word: Any) -> Any:
    """The position of the lowest set bit."""
    return builder.cttz(word, I1(0))


@primitive(lambda word: (word % (1 << 64)).bit_count(), int64, int64)
def bit_count(builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


@primitive(lambda word: (word % (1 << 64)).bit_length(), int64, int64)
def bit_length(builder: Any, word: Any) -> Any:
    return builder.sub(I64(64), builder.ctlz(word, I1(0)))


@primitive(lambda word, count: wrap(word % (1 << 64) >> count), int64, int64, int64)
def shift_right(builder: Any, word: Any, count: Any) -> Any:
    """`word >> count`, filling with zeros."""
    return builder.lshr(word, count)


@primitive(time.time_ns, int64)
def nanoseconds(builder: Any) -> Any:
    """The time of day, by C11's `timespec_get`."""
    slot = cgutils.alloca_once_value(builder, ir.LiteralStructType([I64, I64])([0, 0]))
    call_c(builder, I32, "timespec_get", builder.bitcast(slot, POINTER), I32(1))
    seconds, rest = cgutils.unpack_tuple(builder, builder.load(slot), 2)
    return builder.add(builder.mul(seconds, I64(10**9)), rest)


@primitive(lambda items, index: None, void, items=0)
def prefetch(builder: Any, address: Any) -> None:
    """Start loading this item into the cache."""
    kind = ir.FunctionType(ir.VoidType(), [POINTER, I32, I32, I32])
    function = builder.module.declare_intrinsic("llvm.prefetch", [POINTER], kind)
    builder.call(function, [address, I32(0), I32(3), I32(1)])


def overlay(declaration: type[S]) -> Callable[[Vec[Int32], int], S]:
    """A function for kernels that reads the words from an offset on as this struct."""
    struct, size = layout.StructType(declaration), words_in(declaration)

    def at(words: Vec[Int32], start: int) -> S:
        return part_at(words.address_of(start, size), struct, words)

    return primitive(at, struct, items=size)(lambda builder, address: address)


def words_in(declaration: type) -> int:
    return layout.size_of(layout.StructType(declaration)) // 4
