"""LLVM code for one access to native memory: loads, stores, bounds checks and growth."""

import functools
from typing import Any

import llvmlite.ir as ir
from numba import config, types
from numba.core import cgutils, imputils
from numba.core.typing import templates

from lazysat.jit import layout
from lazysat.jit.layout import StructType, VecType

I1, I8, I32, I64 = (ir.IntType(bits) for bits in (1, 8, 32, 64))
POINTER = I8.as_pointer()
GROW = "lazysat_grow"


def primitive(plain: Any, result: Any, *taken: Any, items: int | None = None) -> Any:
    """Make a function for kernels of one that emits its code, given a builder and the arguments.

    `plain` does the same without the compiler. With `items`, the first two arguments are a vector
    or a span and an index, and the code gets the address of so many items in their place.
    """

    def register(emit: Any) -> Any:
        function, key = functools.partial(plain), f"lazysat.{emit.__name__}.{result}"

        class Typing(templates.AbstractTemplate):
            def generic(self, args: Any, keywords: Any) -> Any:
                place = () if items is None else (args[0], types.int64)
                return templates.signature(result, *place, *taken)

        @imputils.lower_builtin(key, types.VarArg(types.Any))
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            if items is not None:
                address = locate(context, builder, signature.args[0], args[0], args[1], I64(items))
                args = address, *args[2:]
            value = emit(builder, *args)
            return context.get_dummy_value() if value is None else value

        templates.infer_global(function, typing_key=key)(Typing)
        return function

    return register


def call_c(builder: Any, result: Any, name: str, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _tag(builder: Any, instruction: Any, kind: str) -> Any:
    """Tell LLVM that accesses of different kinds never overlap, as C's aliasing rule does."""
    node = builder.module.add_metadata
    scalar = node([kind, node(["lazysat"]), I64(0)])
    instruction.set_metadata("tbaa", node([scalar, scalar, I64(0)]))
    return instruction


def raw_load(builder: Any, address: Any, llvm_type: Any, kind: str) -> Any:
    pointer = builder.bitcast(address, llvm_type.as_pointer())
    return _tag(builder, builder.load(pointer, align=1), kind)


def raw_store(builder: Any, address: Any, value: Any, kind: str) -> None:
    pointer = builder.bitcast(address, value.type.as_pointer())
    _tag(builder, builder.store(value, pointer, align=1), kind)


def offset(builder: Any, address: Any, distance: Any) -> Any:
    return builder.gep(address, [I64(distance) if isinstance(distance, int) else distance])


def load(context: Any, builder: Any, address: Any, stored: Any, kind: str) -> Any:
    if isinstance(stored, StructType | VecType):
        return address
    value = raw_load(builder, address, context.get_data_type(stored), kind)
    if stored == types.boolean:
        return builder.icmp_unsigned("!=", value, I8(0))
    return context.cast(builder, value, stored, layout.widened(stored))


def store(context: Any, builder: Any, address: Any, stored: Any, value: Any, kind: str) -> None:
    if isinstance(stored, StructType):
        cgutils.raw_memmove(builder, address, value, I64(layout.size_of(stored)), 1)
    elif stored == types.boolean:
        raw_store(builder, address, builder.zext(value, I8), kind)
    else:
        narrow = context.cast(builder, value, layout.widened(stored), stored)
        raw_store(builder, address, narrow, kind)


def data_and_length(builder: Any, items: Any, value: Any) -> tuple[Any, Any]:
    if not isinstance(items, VecType):
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    length = raw_load(builder, offset(builder, value, layout.LENGTH_OFFSET), I32, "length")
    return raw_load(builder, value, POINTER, "data"), builder.zext(length, I64)


def set_length(builder: Any, vec: Any, length: Any) -> None:
    address = offset(builder, vec, layout.LENGTH_OFFSET)
    raw_store(builder, address, builder.trunc(length, I32), "length")


def require(context: Any, builder: Any, condition: Any) -> None:
    """Raise IndexError unless the condition holds, if NUMBA_BOUNDSCHECK asks for checks."""
    if config.BOUNDSCHECK:
        with cgutils.if_unlikely(builder, builder.not_(condition)):
            context.call_conv.return_user_exc(builder, IndexError, (builder.function.name,))


def locate(context: Any, builder: Any, items: Any, value: Any, index: Any, count: Any) -> Any:
    """The address of `count` items from `index` on."""
    data, length = data_and_length(builder, items, value)
    if config.BOUNDSCHECK:
        require(context, builder, builder.icmp_unsigned("<=", index, length))
        require(context, builder, builder.icmp_unsigned("<=", count, builder.sub(length, index)))
    return offset(builder, data, builder.mul(index, I64(layout.size_of(items.item))))


def reserve(context: Any, builder: Any, vec_type: VecType, vec: Any, length: Any) -> None:
    """Make room for `length` items, or raise MemoryError."""
    capacity = raw_load(builder, offset(builder, vec, layout.CAPACITY_OFFSET), I32, "capacity")
    is_full = builder.icmp_signed(">", length, builder.zext(capacity, I64))
    with cgutils.if_unlikely(builder, is_full):
        size = I64(layout.size_of(vec_type.item))
        grown = builder.call(_grow_function(builder.module), [vec, length, size])
        with cgutils.if_unlikely(builder, builder.not_(grown)):
            context.call_conv.return_user_exc(builder, MemoryError, ("out of memory",))


def _grow_function(module: Any) -> Any:
    signature = ir.FunctionType(I1, [POINTER, I64, I64])
    function = cgutils.get_or_insert_function(module, signature, GROW)
    if not function.is_declaration:
        return function
    function.linkage = "linkonce_odr"
    function.attributes.add("noinline")
    function.attributes.add("cold")
    builder = ir.IRBuilder(function.append_basic_block())
    vec, length, size = function.args
    limit = I64(layout.MAX_LENGTH)
    with builder.if_then(builder.icmp_signed(">", length, limit)):
        builder.ret(I1(0))
    roomy = builder.add(builder.add(length, builder.lshr(length, I64(1))), I64(2))
    capacity = builder.select(builder.icmp_signed("<", roomy, limit), roomy, limit)
    old = raw_load(builder, vec, POINTER, "data")
    data = call_c(builder, POINTER, "PyMem_RawRealloc", old, builder.mul(capacity, size))
    with builder.if_then(cgutils.is_null(builder, data)):
        builder.ret(I1(0))
    raw_store(builder, vec, data, "data")
    address = offset(builder, vec, layout.CAPACITY_OFFSET)
    raw_store(builder, address, builder.trunc(capacity, I32), "capacity")
    builder.ret(I1(1))
    return function
