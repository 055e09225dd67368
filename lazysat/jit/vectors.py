"""Many bits or floats at once. LLVM splits them into whatever vectors the processor has.

Bits have `&` and `|`, and without the compiler they are one integer. *Lanes* of floats have `+` and
`*`, and are then an array.
"""

import ctypes
import operator
from typing import Any

import llvmlite.ir as ir
import numpy as np
from numba import boolean, int64, types, void
from numba.core import imputils
from numba.core.datamodel import models
from numba.core.typing import templates
from numba.extending import register_model

from lazysat.jit.access import I64, primitive, raw_load, raw_store

WIDTH, LANES = 256, 16
BYTES = WIDTH // 8
_IN_LLVM = {"Bits": ir.VectorType(I64, WIDTH // 64), "Lanes": ir.VectorType(ir.FloatType(), LANES)}


class _VectorType(types.Type):
    pass


@register_model(_VectorType)
def _model(manager: Any, native: _VectorType) -> Any:
    return models.PrimitiveModel(manager, native, _IN_LLVM[native.name])


def _define(key: Any, vector: _VectorType, instruction: str) -> None:
    class Operator(templates.ConcreteTemplate):
        cases = (templates.signature(vector, vector, vector),)

    @imputils.lower_builtin(key, vector, vector)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    templates.infer_global(key)(Operator)


_bits, _lanes = _VectorType("Bits"), _VectorType("Lanes")
_define(operator.and_, _bits, "and_")
_define(operator.or_, _bits, "or_")
_define(operator.add, _lanes, "fadd")
_define(operator.mul, _lanes, "fmul")


def _read(octets: Any, start: int) -> int:
    return int.from_bytes(ctypes.string_at(octets.address_of(start, BYTES), BYTES), "little")


@primitive(_read, _bits, items=BYTES)
def load_bits(builder: Any, address: Any) -> Any:
    """From this byte on, the lowest bit first."""
    return raw_load(builder, address, _IN_LLVM["Bits"], "int8")


@primitive(lambda bits, others: bits & ~others, _bits, _bits, _bits)
def without(builder: Any, bits: Any, others: Any) -> Any:
    return builder.and_(bits, builder.not_(others))


@primitive(bool, boolean, _bits)
def has_any(builder: Any, bits: Any) -> Any:
    whole = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(bits, whole), whole(0))


@primitive(lambda bits, number: ctypes.c_int64(bits >> 64 * number).value, int64, _bits, int64)
def word_of(builder: Any, bits: Any, number: Any) -> Any:
    return builder.extract_element(bits, number)


def _view(floats: Any, start: int) -> Any:
    address = floats.address_of(start, LANES)
    return np.ctypeslib.as_array((ctypes.c_float * LANES).from_address(address))


@primitive(lambda floats, start: _view(floats, start).copy(), _lanes, items=LANES)
def load_lanes(builder: Any, address: Any) -> Any:
    return raw_load(builder, address, _IN_LLVM["Lanes"], "float32")


@primitive(lambda floats, at, new: np.copyto(_view(floats, at), new), void, _lanes, items=LANES)
def store_lanes(builder: Any, address: Any, lanes: Any) -> None:
    raw_store(builder, address, lanes, "float32")
