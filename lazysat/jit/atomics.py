"""Atomic access to a vector's 64-bit items, all sequentially consistent, for two threads."""

import operator
import threading
import time
from typing import Any

import llvmlite.ir as ir
from numba import types
from numba.core import cgutils

from lazysat.jit import access
from lazysat.jit.access import I32, I64, primitive

_lock = threading.Lock()  # without the compiler


def _store(cells: Any, index: int, value: int) -> None:
    with _lock:
        cells[index] = value


def _swap(cells: Any, index: int, old: int, new: int) -> bool:
    with _lock:
        if holds := cells[index] == old:
            cells[index] = new
    return holds


def _cell(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = access.locate(context, builder, signature.args[0], args[0], args[1], I64(1))
    return builder.bitcast(address, I64.as_pointer())


@primitive(operator.getitem)
def atomic_load(_: Any, cells: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(_cell(context, builder, signature, args), "seq_cst", 8)

    return types.int64(cells, types.int64), emit


@primitive(_store)
def atomic_store(_: Any, cells: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.atomic_rmw("xchg", _cell(context, builder, signature, args), args[2], "seq_cst")
        return context.get_dummy_value()

    return types.none(cells, types.int64, types.int64), emit


@primitive(_swap)
def compare_and_swap(_: Any, cells: Any, index: Any, old: Any, new: Any) -> Any:
    """Store `new` if the cell holds `old`, and tell whether it did."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cell = _cell(context, builder, signature, args)
        return builder.extract_value(builder.cmpxchg(cell, args[2], args[3], "seq_cst"), 1)

    return types.boolean(cells, types.int64, types.int64, types.int64), emit


@primitive(lambda: time.sleep(0))
def yield_core(_: Any) -> Any:
    """Let another thread run. A wait that does this ends even when both share one core."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(I32, [])
        function = cgutils.get_or_insert_function(builder.module, kind, "sched_yield")
        builder.call(function, [])
        return context.get_dummy_value()

    return types.none(), emit
