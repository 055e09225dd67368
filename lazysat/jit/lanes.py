"""Sixteen floats at once. LLVM splits them into whatever vector registers the processor has."""

import ctypes
from typing import Any

import llvmlite.ir as ir
import numpy as np
from numba import types
from numba.core.datamodel import models
from numba.extending import register_model

from lazysat.jit import access
from lazysat.jit.access import I64, primitive

LANES = 16
_FLOATS = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, native: Any) -> None:
        super().__init__(manager, native, _FLOATS)


_lanes = _LanesType("Lanes")


def _view(floats: Any, start: int) -> Any:
    return np.ctypeslib.as_array(
        (ctypes.c_float * LANES).from_address(floats.address_of(start, LANES))
    )


@primitive(lambda floats, start: _view(floats, start).copy())
def load_lanes(_: Any, floats: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = access.locate(context, builder, floats, args[0], args[1], I64(LANES))
        return access.raw_load(builder, address, _FLOATS, "float32")

    return _lanes(floats, types.int64), emit


@primitive(lambda floats, start, lanes: np.copyto(_view(floats, start), lanes))
def store_lanes(_: Any, floats: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = access.locate(context, builder, floats, args[0], args[1], I64(LANES))
        access.raw_store(builder, address, args[2], "float32")
        return context.get_dummy_value()

    return types.none(floats, types.int64, _lanes), emit


@primitive(np.add)
def add_lanes(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, args: builder.fadd(*args)


@primitive(np.multiply)
def multiply_lanes(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, args: builder.fmul(*args)
