"""Atomic access to a vector's 64-bit items, all sequentially consistent, for two threads."""

import operator
import threading
import time
from typing import Any

from numba import boolean, int64, void

from lazysat.jit.access import I32, I64, call_c, primitive

_lock = threading.Lock()  # without the compiler


def _store(cells: Any, index: int, value: int) -> None:
    with _lock:
        cells[index] = value


def _swap(cells: Any, index: int, old: int, new: int) -> bool:
    with _lock:
        if holds := cells[index] == old:
            cells[index] = new
    return holds


def _cell(builder: Any, address: Any) -> Any:
    return builder.bitcast(address, I64.as_pointer())


@primitive(operator.getitem, int64, items=1)
def atomic_load(builder: Any, address: Any) -> Any:
    return builder.load_atomic(_cell(builder, address), "seq_cst", 8)


@primitive(_store, void, int64, items=1)
def atomic_store(builder: Any, address: Any, value: Any) -> None:
    builder.atomic_rmw("xchg", _cell(builder, address), value, "seq_cst")


@primitive(_swap, boolean, int64, int64, items=1)
def compare_and_swap(builder: Any, address: Any, old: Any, new: Any) -> Any:
    """Store `new` if the cell holds `old`, and tell whether it did."""
    return builder.extract_value(builder.cmpxchg(_cell(builder, address), old, new, "seq_cst"), 1)


@primitive(lambda: time.sleep(0), void)
def yield_core(builder: Any) -> None:
    """Let another thread run. A wait that does this ends even when both share one core."""
    call_c(builder, I32, "sched_yield")
