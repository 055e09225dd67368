"""What kernels need of the machine: bit operations, a clock, and structs laid over words."""

import time
import typing
from collections.abc import Callable
from typing import Any, TypeVar

import llvmlite.ir as ir
from numba import types
from numba.core import cgutils

from lazysat.jit import access, layout
from lazysat.jit.access import I1, I32, I64, POINTER, primitive
from lazysat.jit.compiler import kernel
from lazysat.jit.memory import Int32, Vec, part_at

S = TypeVar("S")


@primitive(lambda number: (number + (1 << 63)) % (1 << 64) - (1 << 63))
def wrap(_: Any, number: Any) -> Any:
    """The number in 64 bits. Compiled code has no more, so this is for plain Python alone."""
    return types.int64(types.int64), lambda context, builder, signature, args: args[0]


@kernel
def without_lowest_bit(word: int) -> int:
    return wrap(word & word - 1)


@primitive(lambda word: (word & -word).bit_length() - 1)
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], I1(0))

    return types.int64(types.int64), emit


@primitive(lambda word: (word % (1 << 64)).bit_count())
def bit_count(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(*args)


@primitive(lambda word: (word % (1 << 64)).bit_length())
def bit_length(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sub(I64(64), builder.ctlz(args[0], I1(0)))

    return types.int64(types.int64), emit


@primitive(lambda word, count: wrap(word % (1 << 64) >> count))
def shift_right(_: Any, word: Any, count: Any) -> Any:
    """`word >> count`, filling with zeros."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.lshr(*args)

    return types.int64(types.int64, types.int64), emit


@primitive(time.time_ns)
def nanoseconds(_: Any) -> Any:
    """The time of day, by C11's `timespec_get`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(I32, [POINTER, I32])
        read = cgutils.get_or_insert_function(builder.module, kind, "timespec_get")
        slot = cgutils.alloca_once_value(builder, ir.LiteralStructType([I64, I64])([0, 0]))
        builder.call(read, [builder.bitcast(slot, POINTER), I32(1)])
        seconds, rest = cgutils.unpack_tuple(builder, builder.load(slot), 2)
        return builder.add(builder.mul(seconds, I64(10**9)), rest)

    return types.int64(), emit


@primitive(lambda items: None)
def prefetch(_: Any, items: Any) -> Any:
    """Start loading the first of the items into the cache."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [POINTER, I32, I32, I32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [POINTER], kind)
        data = access.data_and_length(builder, items, args[0])[0]
        builder.call(function, [data, I32(0), I32(3), I32(1)])
        return context.get_dummy_value()

    return types.none(items), emit


def overlay(declaration: type[S]) -> Callable[[Vec[Int32], int], S]:
    """A function for kernels that reads the words from an offset on as this struct."""
    struct = layout.StructType(declaration)

    @primitive(
        lambda words, start: part_at(words.address_of(start, words_in(declaration)), struct, words)
    )
    def at(_: Any, words: Any, start: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return access.locate(
                context, builder, words, args[0], args[1], I64(words_in(declaration))
            )

        return struct(words, types.int64), emit

    return typing.cast(Callable[[Vec[Int32], int], S], at)


def words_in(declaration: type) -> int:
    return layout.size_of(layout.StructType(declaration)) // 4
