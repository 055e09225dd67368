"""Sixteen floats at once. LLVM splits them into whatever vector registers the processor has."""

from typing import Any

import llvmlite.ir as ir
from numba import types
from numba.core.datamodel import models
from numba.extending import intrinsic, register_model

from lazysat.native import access
from lazysat.native.access import I64

LANES = 16
_FLOATS = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, native: Any) -> None:
        super().__init__(manager, native, _FLOATS)


_lanes = _LanesType("Lanes")


@intrinsic
def load_lanes(_: Any, floats: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = access.locate(context, builder, floats, args[0], args[1], I64(LANES))
        return access.raw_load(builder, address, _FLOATS, "float32")

    return _lanes(floats, types.int64), emit


@intrinsic
def store_lanes(_: Any, floats: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = access.locate(context, builder, floats, args[0], args[1], I64(LANES))
        access.raw_store(builder, address, args[2], "float32")
        return context.get_dummy_value()

    return types.none(floats, types.int64, _lanes), emit


@intrinsic
def add_lanes(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, args: builder.fadd(*args)


@intrinsic
def multiply_lanes(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, args: builder.fmul(*args)
