"""Teaches numba the fields, indexing, loops and methods of structs, vectors and spans."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import llvmlite.ir as ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.datamodel import models
from numba.core.typing import templates
from numba.extending import NativeValue, register_model, unbox

from lazysat.jit import access, layout
from lazysat.jit.access import I64, POINTER
from lazysat.jit.layout import CursorType, ItemsType, SpanType, StructType, VecType, widened

_SPAN = ir.LiteralStructType([POINTER, I64])
_METHODS: dict[str, Callable[[Any], Any]] = {}


for _kind, _in_llvm in (StructType, POINTER), (VecType, POINTER), (SpanType, _SPAN):
    register_model(_kind)(functools.partial(models.PrimitiveModel, be_type=_in_llvm))


@register_model(CursorType)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, native: Any) -> None:
        members = [("items", native.items), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, native, members)


def _make_span(builder: Any, data: Any, length: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [data, length], _SPAN)


def _integer_attribute(c: Any, value: Any, name: str) -> Any:
    attribute = c.pyapi.object_getattr_string(value, name)
    number = c.pyapi.long_as_longlong(attribute)
    c.pyapi.decref(attribute)
    return number


@unbox(StructType)
@unbox(SpanType)
def _unbox(native: Any, value: Any, c: Any) -> Any:
    address = c.builder.inttoptr(_integer_attribute(c, value, "address"), POINTER)
    if isinstance(native, StructType):
        return NativeValue(address)
    return NativeValue(_make_span(c.builder, address, _integer_attribute(c, value, "length")))


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: Any, name: str) -> Any:
        field = layout.fields_of(struct).get(name)
        return field and widened(field[1])


@imputils.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: Any, value: Any, name: str) -> Any:
    distance, stored = layout.fields_of(struct)[name]
    address = access.offset(builder, value, distance)
    return access.load(context, builder, address, stored, f"{struct}.{name}")


@imputils.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    distance, stored = layout.fields_of(sig.args[0])[name]
    value = context.cast(builder, args[1], sig.args[1], widened(stored))
    address = access.offset(builder, args[0], distance)
    access.store(context, builder, address, stored, value, f"{sig.args[0]}.{name}")


@templates.infer_getattr
class _Methods(templates.AttributeTemplate):
    key = ItemsType

    def generic_resolve(self, items: Any, name: str) -> Any:
        if name not in _METHODS:
            return None

        class Method(templates.AbstractTemplate):
            key = f"lazysat.{name}"

            def generic(self, args: Any, keywords: Any) -> Any:
                result, *taken = _METHODS[name](items)
                taken *= len(args) if name == "push" else 1  # it takes any number of items
                return templates.signature(result, *taken, recvr=items)

        return types.BoundFunction(Method, items)


def _define(key: Any, typer: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Define a method (by name) or an operator. `typer` gives the result and argument types."""

    class Operator(templates.AbstractTemplate):
        def generic(self, args: Any, keywords: Any) -> Any:
            if not isinstance(args[0], ItemsType):
                return None
            result, *rest = typer(args[0])
            return templates.signature(result, args[0], *rest)

    if isinstance(key, str):
        _METHODS[key] = typer
        key = f"lazysat.{key}"
    else:
        templates.infer_global(key)(Operator)

    def register(emit: Any) -> Any:
        @imputils.lower_builtin(key, ItemsType, types.VarArg(types.Any))
        def lower(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            result = emit(context, builder, sig.args[0], *args)
            return context.get_dummy_value() if result is None else result

        return emit

    return register


@_define(len, lambda items: [types.int64])
def _length(context: Any, builder: Any, items: Any, value: Any) -> Any:
    return access.data_and_length(builder, items, value)[1]


@_define(operator.getitem, lambda items: [widened(items.item), types.int64])
def _get(context: Any, builder: Any, items: Any, value: Any, index: Any) -> Any:
    address = access.locate(context, builder, items, value, index, I64(1))
    return access.load(context, builder, address, items.item, str(items.item))


@_define(operator.setitem, lambda items: [types.none, types.int64, widened(items.item)])
def _set(context: Any, builder: Any, items: Any, value: Any, index: Any, item: Any) -> None:
    address = access.locate(context, builder, items, value, index, I64(1))
    access.store(context, builder, address, items.item, item, str(items.item))


@_define("span", lambda items: [SpanType(items.item)])
def _span(context: Any, builder: Any, items: Any, value: Any) -> Any:
    return _make_span(builder, *access.data_and_length(builder, items, value))


@_define("part", lambda items: [SpanType(items.item), types.int64, types.int64])
def _part(context: Any, builder: Any, items: Any, value: Any, start: Any, length: Any) -> Any:
    return _make_span(builder, access.locate(context, builder, items, value, start, length), length)


@_define("copy_from", lambda items: [types.none, SpanType(items.item)])
def _copy_from(context: Any, builder: Any, items: Any, value: Any, source: Any) -> None:
    data, length = access.data_and_length(builder, SpanType(items.item), source)
    target = access.locate(context, builder, items, value, I64(0), length)
    cgutils.raw_memmove(builder, target, data, length, layout.size_of(items.item))


@_define("truncate", lambda vec: [types.none, types.int64])
def _truncate(context: Any, builder: Any, vec: Any, value: Any, length: Any) -> None:
    access.locate(context, builder, vec, value, I64(0), length)
    access.set_length(builder, value, length)


@_define("clear", lambda vec: [types.none])
def _clear(context: Any, builder: Any, vec: Any, value: Any) -> None:
    access.set_length(builder, value, I64(0))


@_define("resize", lambda vec: [types.none, types.int64])
def _resize(context: Any, builder: Any, vec: Any, value: Any, length: Any) -> None:
    old = _length(context, builder, vec, value)
    access.reserve(context, builder, vec, value, length)
    access.set_length(builder, value, length)
    with builder.if_then(builder.icmp_signed(">", length, old)):
        added = builder.sub(length, old)
        start = access.locate(context, builder, vec, value, old, added)
        cgutils.memset(builder, start, builder.mul(added, I64(layout.size_of(vec.item))), 0)


@_define("set_zeros", lambda vec: [types.none, types.int64])
def _set_zeros(context: Any, builder: Any, vec: Any, value: Any, length: Any) -> None:
    _clear(context, builder, vec, value)
    _resize(context, builder, vec, value, length)


@_define("push_zero", lambda vec: [widened(vec.item)])
def _push_zero(context: Any, builder: Any, vec: Any, value: Any) -> Any:
    length = _length(context, builder, vec, value)
    _resize(context, builder, vec, value, builder.add(length, I64(1)))
    return _get(context, builder, vec, value, length)


@_define("push", lambda vec: [types.none, widened(vec.item)])
def _push(context: Any, builder: Any, vec: Any, value: Any, *items: Any) -> None:
    length = _length(context, builder, vec, value)
    longer = builder.add(length, I64(len(items)))
    access.reserve(context, builder, vec, value, longer)
    access.set_length(builder, value, longer)
    for place, item in enumerate(items):
        _set(context, builder, vec, value, builder.add(length, I64(place)), item)


@_define("extend", lambda vec: [types.none, SpanType(vec.item)])
def _extend(context: Any, builder: Any, vec: Any, value: Any, source: Any) -> None:
    length, more = _length(context, builder, vec, value), builder.extract_value(source, 1)
    access.reserve(context, builder, vec, value, builder.add(length, more))
    access.set_length(builder, value, builder.add(length, more))
    added = _part(context, builder, vec, value, length, more)
    _copy_from(context, builder, SpanType(vec.item), added, source)


@_define("assign", lambda vec: [types.none, SpanType(vec.item)])
def _assign(context: Any, builder: Any, vec: Any, value: Any, source: Any) -> None:
    _clear(context, builder, vec, value)
    _extend(context, builder, vec, value, source)


@_define("pop", lambda vec: [widened(vec.item)])
def _pop(context: Any, builder: Any, vec: Any, value: Any) -> Any:
    last = builder.sub(_length(context, builder, vec, value), I64(1))
    item = _get(context, builder, vec, value, last)
    access.set_length(builder, value, last)
    return item


@imputils.lower_builtin("getiter", ItemsType)
def _begin(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    cursor = context.make_helper(builder, sig.return_type)
    cursor.items = args[0]
    cursor.index = cgutils.alloca_once_value(builder, I64(0))
    return cursor._getvalue()


@imputils.lower_builtin("iternext", CursorType)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _advance(context: Any, builder: Any, sig: Any, args: Any, result: Any) -> None:
    # The length is read at each step, so a vector may grow under its loop, as a list may.
    items = sig.args[0].items
    cursor = context.make_helper(builder, sig.args[0], value=args[0])
    index = builder.load(cursor.index)
    inside = builder.icmp_signed("<", index, _length(context, builder, items, cursor.items))
    result.set_valid(inside)
    with builder.if_then(inside):
        result.yield_(_get(context, builder, items, cursor.items, index))
        builder.store(builder.add(index, I64(1)), cursor.index)
