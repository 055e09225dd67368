"""From annotations to numba types, sizes and field offsets."""

import functools
import typing
from typing import Any

import attrs
import numba
from numba import types

# A vector is its data pointer, then its length and its capacity as 32-bit integers.
VEC_BYTES = 16
LENGTH_OFFSET = 8
CAPACITY_OFFSET = 12
MAX_LENGTH = 2**31 - 1

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.none}


class StructType(types.Type):
    """A pointer to the fields that a class declares."""

    def __init__(self, declaration: type) -> None:
        self.declaration = declaration
        super().__init__(f"{declaration.__module__}.{declaration.__qualname__}")  # numba goes by it

    @property
    def key(self) -> type:
        return self.declaration


class ItemsType(types.IterableType):
    """Items of one type, side by side."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"{type(self).__name__}[{item}]")

    @property
    def iterator_type(self) -> "CursorType":
        return CursorType(self)


class VecType(ItemsType):
    """A pointer to a vector's header."""


class SpanType(ItemsType):
    """A data pointer and a length, passed by value."""


class CursorType(types.SimpleIteratorType):
    """The state of a `for` loop over items."""

    def __init__(self, items: ItemsType) -> None:
        self.items = items
        super().__init__(f"Cursor[{items}]", widened(items.item))


def widened(stored: Any) -> Any:
    """What a kernel sees of a stored value: every integer and float is 64 bits wide."""
    if isinstance(stored, types.Integer):
        return types.int64
    return types.float64 if isinstance(stored, types.Float) else stored


def native_type(annotation: Any) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return numba.from_dtype(arguments[1])
    if origin is tuple:
        return types.BaseTuple.from_types([native_type(part) for part in arguments])
    if origin is not None:
        return origin.native(native_type(arguments[0]))
    return _SCALARS[annotation] if annotation in _SCALARS else StructType(annotation)


def size_of(stored: Any) -> int:
    if isinstance(stored, StructType):
        return _lay_out(stored.declaration)[1]
    if isinstance(stored, VecType):
        return VEC_BYTES
    return 1 if stored == types.boolean else int(stored.bitwidth) // 8


def fields_of(struct: StructType) -> dict[str, tuple[int, Any]]:
    """Each field's offset and type."""
    return _lay_out(struct.declaration)[0]


@functools.cache
def _lay_out(declaration: type) -> tuple[dict[str, tuple[int, Any]], int]:
    hints = typing.get_type_hints(declaration, include_extras=True)
    if attrs.has(declaration):  # options and statistics: their numbers become fields
        hints = {name: hint for name, hint in hints.items() if hint in (int, float, bool)}
    fields, end, widest = {}, 0, 1
    for name, hint in hints.items():
        stored = native_type(hint)
        size = size_of(stored)
        alignment = 8 if isinstance(stored, StructType | VecType) else size
        end += -end % alignment
        fields[name] = (end, stored)
        end += size
        widest = max(widest, alignment)
    return fields, end + -end % widest
