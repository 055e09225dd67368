"""Structs, vectors and spans, as kernels declare them and as Python reads and fills them."""

import array
import ctypes
import functools
import weakref
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Generic, Self, TypeVar

import numba
import numpy as np
from numba.np.numpy_support import as_dtype
from numpy.typing import ArrayLike, NDArray

from lazysat.jit import layout
from lazysat.jit.layout import SpanType, StructType, VecType

Int8 = Annotated[int, np.dtype(np.int8)]
Int32 = Annotated[int, np.dtype(np.int32)]
Float32 = Annotated[float, np.dtype(np.float32)]
T = TypeVar("T")

_reallocate = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t)(
    ("PyMem_RawRealloc", ctypes.pythonapi)
)
_release = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(("PyMem_RawFree", ctypes.pythonapi))


def _view(address: int, dtype: Any, count: int, owner: object = None) -> NDArray[Any]:
    if not count:
        return np.empty(0, dtype)
    memory = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    memory.__dict__["owner"] = owner
    return np.frombuffer(memory, dtype)


@functools.cache
def _ctype(stored: Any) -> Any:
    """How ctypes reads it, if it is a number."""
    if isinstance(stored, StructType | VecType):
        return None
    return np.ctypeslib.as_ctypes_type(_dtype(stored))


_dtype: Any = functools.cache(as_dtype)
_struct_type: Any = functools.cache(StructType)
_span_type: Any = functools.cache(SpanType)
_item_type: Any = functools.cache(numba.from_dtype)


def part_at(address: int, stored: Any, owner: object) -> Any:
    """The struct or the vector that lies there."""
    if type(stored) is StructType:
        return Struct.__new__(Struct)._point_at(address, stored, owner)
    return Vec(address, stored.item, owner)


@functools.cache
def _vectors_in(struct: StructType) -> tuple[list[int], list[tuple[int, Any]]]:
    """The words at which its vectors start; and again, with the item's type, those of vectors."""
    every, nested = [], []
    for offset, field in layout.fields_of(struct).values():
        if isinstance(field, StructType):
            own, own_nested = _vectors_in(field)
            every += [offset // 8 + word for word in own]
            nested += [(offset // 8 + word, item) for word, item in own_nested]
        elif isinstance(field, VecType):
            every.append(offset // 8)
            if isinstance(field.item, VecType):
                nested.append((offset // 8, None))
            elif isinstance(field.item, StructType) and _vectors_in(field.item)[0]:
                nested.append((offset // 8, field.item))
    return every, nested


def _words_at(address: int, size: int) -> memoryview:
    return memoryview(ctypes.string_at(address, size)).cast("Q")


def _free(address: int, struct: StructType) -> None:
    words, (every, nested) = _words_at(address, layout.size_of(struct)), _vectors_in(struct)
    blocks = [words[word] for word in every]
    for word, item in nested:
        data, length = words[word], words[word + 1] & 0xFFFFFFFF
        if item is None and length:
            blocks += filter(None, _words_at(data, length * layout.VEC_BYTES)[::2])
        for index in range(length if item else 0):
            _free(data + index * layout.size_of(item), item)
    for block in filter(None, blocks):
        _release(block)


class _Memory:
    """A struct's bytes. Its vectors are freed once no part of it and no view of one is left."""

    def __init__(self, native: StructType) -> None:
        self._bytes = ctypes.create_string_buffer(layout.size_of(native))
        self.address = ctypes.addressof(self._bytes)
        release = weakref.finalize(self, _free_whole, self._bytes, native)
        release.atexit = False


def _free_whole(memory: Any, native: StructType) -> None:
    _free(ctypes.addressof(memory), native)


class Struct:
    """Zeroed memory with the annotated fields of a subclass. Parts and vectors lie inline."""

    if TYPE_CHECKING:
        _numba_type_: StructType

    def __init__(self) -> None:
        native = _struct_type(type(self))
        memory = _Memory(native)
        self._point_at(memory.address, native, memory)

    def _point_at(self, address: int, native: StructType, owner: object) -> Self:
        self.__dict__.update(address=address, _numba_type_=native, _owner=owner, _cells={})
        return self

    def __repr__(self) -> str:
        fields = layout.fields_of(self._numba_type_)
        shown = (f"{n}={getattr(self, n)}" if _ctype(fields[n][1]) else n for n in fields)
        return f"{self._numba_type_}({', '.join(shown)})"

    def to_bytes(self) -> bytes:
        """For a struct of numbers only."""
        return ctypes.string_at(self.__dict__["address"], layout.size_of(self._numba_type_))

    def from_bytes(self, data: bytes) -> None:
        ctypes.memmove(self.__dict__["address"], data, len(data))

    def _look_up(self, name: str) -> None:
        """A field never moves, so each is found once: many short solves read them often."""
        known = self.__dict__
        fields = layout.fields_of(self._numba_type_)
        if name not in fields:
            raise AttributeError(name)
        offset, stored = fields[name]
        if (number := _ctype(stored)) is None:
            known[name] = part_at(known["address"] + offset, stored, known["_owner"])
        else:
            known["_cells"][name] = number.from_address(known["address"] + offset)

    def cell(self, name: str) -> Any:
        """A number's place, whose `value` is read several times as fast as the field."""
        self._look_up(name)
        return self.__dict__["_cells"][name]

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name not in self._cells:
                self._look_up(name)
            return self._cells[name].value if name in self._cells else self.__dict__[name]

        def __setattr__(self, name, value):
            if name not in self._cells:
                self._look_up(name)
            self._cells[name].value = value


class _Items(Generic[T]):
    """What kernels can do with both vectors and spans. `lowering` has the same for the compiler."""

    _item: Any
    _owner: object

    @property
    def data(self) -> int:
        raise NotImplementedError

    def __len__(self) -> int:
        raise NotImplementedError

    @functools.cached_property
    def _size(self) -> int:
        return layout.size_of(self._item)

    @functools.cached_property
    def _number(self) -> Any:
        return _ctype(self._item)

    def address_of(self, start: int, count: int = 1) -> int:
        if not 0 <= start <= start + count <= len(self):
            raise IndexError(start)
        return self.data + start * self._size

    def __getitem__(self, index: int) -> T:
        if self._number:
            return self._number.from_address(self.address_of(index)).value
        return part_at(self.address_of(index), self._item, self._owner)

    def __setitem__(self, index: int, value: T) -> None:
        if self._number:
            self._number.from_address(self.address_of(index)).value = value
        else:
            ctypes.memmove(self.address_of(index), vars(value)["address"], self._size)

    def __iter__(self) -> Iterator[T]:
        index = 0
        while index < len(self):  # a vector may grow under its loop
            yield self[index]
            index += 1

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self)})"

    def span(self) -> "Span[T]":
        return self.part(0, len(self))

    def part(self, start: int, length: int) -> "Span[T]":
        return Span(self.address_of(start, length), length, self._item, self._owner)

    def copy_from(self, source: "Span[T]") -> None:
        ctypes.memmove(self.address_of(0, len(source)), source.data, len(source) * self._size)


class Span(_Items[T]):
    """Items that something else owns. It dangles once their vector grows."""

    native = SpanType

    def __init__(self, address: int, length: int, item: Any, owner: object) -> None:
        self.address, self.length, self._item, self._owner = address, length, item, owner
        self._numba_type_ = _span_type(item)  # no property: numba would swallow a Ctrl-C in it

    @property
    def data(self) -> int:
        return self.address

    def __len__(self) -> int:
        return self.length


def span(values: ArrayLike, dtype: Any) -> Span[Any]:
    """Lend an array to a kernel. It is copied only if it is not contiguous and of this type."""
    items = np.ascontiguousarray(values, dtype)
    return Span(items.ctypes.data, items.size, _item_type(items.dtype), items)


class _Loan:
    __slots__ = ("address", "length")
    _numba_type_ = SpanType(numba.int32)


def lend(words: "array.array[int]") -> Any:
    """As `span`, at a tenth of its cost. The caller keeps the words alive, and as long."""
    if numba.config.DISABLE_JIT:
        return Span(*words.buffer_info(), numba.int32, words)
    loan: Any = _Loan()
    loan.address, loan.length = words.buffer_info()
    return loan


class Vec(_Items[T]):
    """A vector that starts empty and grows as needed. Items that `resize` adds are zero."""

    native = VecType

    def __init__(self, address: int, item: Any, owner: object) -> None:
        self._item = item
        self._owner = owner
        self._data = ctypes.c_void_p.from_address(address)
        self._length = ctypes.c_int32.from_address(address + layout.LENGTH_OFFSET)
        self._capacity = ctypes.c_int32.from_address(address + layout.CAPACITY_OFFSET)

    @property
    def data(self) -> int:
        return self._data.value or 0

    @property
    def array(self) -> NDArray[Any]:
        """A view of the numbers held, valid until the vector next grows."""
        return _view(self.data, _dtype(self._item), len(self), self._owner)

    def assign(self, values: ArrayLike | Span[T]) -> None:
        """Hold a copy of these numbers. A kernel gives a span."""
        flat = np.ravel(list(values) if isinstance(values, Span) else values)  # type: ignore[arg-type]
        self._reserve(flat.size)
        self._length.value = flat.size
        self.array[:] = flat

    def clear(self) -> None:
        self._length.value = 0

    def __len__(self) -> int:
        return self._length.value

    def _reserve(self, capacity: int) -> None:
        if capacity > self._capacity.value:
            data = capacity <= layout.MAX_LENGTH and _reallocate(self.data, capacity * self._size)
            if not data:
                raise MemoryError("out of memory")
            self._data.value, self._capacity.value = data, capacity

    def resize(self, length: int) -> None:
        old = len(self)
        if length > self._capacity.value:
            self._reserve(length + (length >> 1) + 2)
        self._length.value = length
        if length > old:
            ctypes.memset(self.address_of(old), 0, (length - old) * self._size)

    def set_zeros(self, length: int) -> None:
        self.clear()
        self.resize(length)

    def truncate(self, length: int) -> None:
        self.address_of(0, length)
        self._length.value = length

    def push_zero(self) -> T:
        self.resize(len(self) + 1)
        return self[len(self) - 1]

    def push(self, *items: T) -> None:
        for item in items:
            self.resize(len(self) + 1)
            self[len(self) - 1] = item

    def extend(self, items: Span[T]) -> None:
        """They must lie outside this vector, which may move."""
        self.push(*items)

    def pop(self) -> T:
        item = self[len(self) - 1]
        self._length.value -= 1
        return item
