"""Many bits at once, with `&` and `|`. LLVM splits them into whatever vectors the processor has.

Without the compiler they are one integer.
"""

import ctypes
import operator
from typing import Any

import llvmlite.ir as ir
from numba import types
from numba.core import imputils
from numba.core.datamodel import models
from numba.core.typing import templates
from numba.extending import register_model

from lazysat.jit import access
from lazysat.jit.access import I64, primitive

WIDTH = 256
BYTES = WIDTH // 8
_WORDS = ir.VectorType(I64, WIDTH // 64)


class _BitsType(types.Type):
    pass


@register_model(_BitsType)
class _BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, native: Any) -> None:
        super().__init__(manager, native, _WORDS)


_bits = _BitsType("Bits")


class _Operator(templates.ConcreteTemplate):
    cases = (templates.signature(_bits, _bits, _bits),)


for _key, _instruction in (operator.and_, "and_"), (operator.or_, "or_"):
    templates.infer_global(_key)(_Operator)
    imputils.lower_builtin(_key, _bits, _bits)(
        lambda context, builder, signature, args, name=_instruction: getattr(builder, name)(*args)
    )


def _read(octets: Any, start: int) -> int:
    return int.from_bytes(ctypes.string_at(octets.address_of(start, BYTES), BYTES), "little")


@primitive(_read)
def load_bits(_: Any, octets: Any, start: Any) -> Any:
    """From this byte on, the lowest bit first."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = access.locate(context, builder, octets, args[0], args[1], I64(BYTES))
        return access.raw_load(builder, address, _WORDS, "int8")

    return _bits(octets, types.int64), emit


@primitive(lambda bits, others: bits & ~others)
def without(_: Any, bits: Any, others: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.and_(args[0], builder.not_(args[1]))

    return _bits(_bits, _bits), emit


@primitive(bool)
def has_any(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], whole), whole(0))

    return types.boolean(_bits), emit


@primitive(lambda bits, number: ctypes.c_int64(bits >> 64 * number).value)
def word_of(_: Any, bits: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_element(*args)

    return types.int64(_bits, types.int64), emit
