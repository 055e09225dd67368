"""`@kernel` and `@entry`: compile a function for the one signature that its annotations give.

There are three builds. The shipped one drops every `assert`. With NUMBA_BOUNDSCHECK=1 they stay,
and every access is checked. With NUMBA_DISABLE_JIT=1 the functions stay plain Python.
"""

import dis
import functools
import importlib
import inspect
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import typeof_impl

from lazysat.errors import logger
from lazysat.jit import cache, lowering  # noqa: F401 - it registers our types
from lazysat.jit.layout import native_type

F = TypeVar("F", bound=Callable[..., Any])

_ENTRY = {"nogil": True, "no_cfunc_wrapper": True}
_KERNEL = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
_failures: list[Exception] = []  # of `whole`; after one, only numba's public interfaces are used


def kernel(function: F) -> F:
    """A function that only compiled code calls. It is compiled when a caller first is."""
    return function if numba.config.DISABLE_JIT else typing.cast(F, _Kernel(function))


def entry(function: F) -> F:
    """A function or a kernel for Python to call, without the GIL. It is compiled on import."""
    function = getattr(function, "function", function)
    return _compiled(function, _signature(function), has_kernels=True)


def plain_entry(function: F, signature: Any) -> F:
    """The same for plain numba on numpy arrays."""
    return _compiled(function, signature, has_kernels=False)


def direct(function: F) -> F:
    """An entry point without numba's look at the arguments' types, which must be right."""
    dispatcher: Any = function
    if numba.config.DISABLE_JIT or _failures:
        return function
    return typing.cast(F, dispatcher.get_overload(dispatcher.signatures[0]))


def _compiled(function: F, signature: Any, *, has_kernels: bool) -> F:
    if numba.config.DISABLE_JIT:
        return function
    built, options = _as_built(function), _ENTRY | {"error_model": "numpy"}
    if _failures:
        return _compiled_publicly(built, signature, options)
    try:
        return _whole().compile_entry(built, signature, has_kernels, options)
    except (numba.TypingError, MemoryError):
        raise  # the fault is the kernel's, or the machine's
    except Exception as error:
        _failures.append(error)
    try:
        dispatcher = _compiled_publicly(built, signature, options)
    except Exception:  # the kernel's after all
        raise _failures.pop() from None
    note = "numba %s is not as expected (%s), so compiling takes longer"
    logger.warning(note, numba.__version__, repr(_failures[0])[:80])
    return dispatcher


def _compiled_publicly(function: F, signature: Any, options: dict[str, Any]) -> F:
    with cache.for_numba(function) as is_writable:
        return numba.njit(signature, cache=is_writable, **options)(function)


def _whole() -> Any:
    return importlib.import_module("lazysat.jit.whole")


def _signature(function: Callable[..., Any]) -> Any:
    hints = typing.get_type_hints(function, include_extras=True)
    result = native_type(hints.pop("return"))
    return result(*map(native_type, hints.values()))


def _as_built(function: Any) -> Any:
    """Without its assertions, unless this build checks."""
    code = function.__code__
    if numba.config.BOUNDSCHECK or dis.opmap["RAISE_VARARGS"] not in code.co_code[::2]:
        return function
    module = compile(Path(code.co_filename).read_bytes(), code.co_filename, "exec", optimize=1)
    bare = (c for c in module.co_consts if inspect.iscode(c) and c.co_name == code.co_name)
    return types.FunctionType(next(bare, code), function.__globals__)


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    @functools.cached_property
    def own_type(self) -> Any:
        return _whole().compile_kernel(self, _as_built(self.function), _signature(self.function))

    @functools.cached_property
    def public_type(self) -> Any:
        built, signature = _as_built(self.function), _signature(self.function)
        self._dispatcher = numba.njit(signature, **_KERNEL)(built)  # its type holds it weakly
        return numba.typeof(self._dispatcher)


@typeof_impl.register(_Kernel)
def _type_of_kernel(value: _Kernel, _: Any) -> Any:
    return value.public_type if _failures else value.own_type
