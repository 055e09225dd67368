"""Where compiled code is kept between runs.

numba's own cache misses a change in a callee's file or in its settings, and falls back on the
package's folder. This one has a folder for each hash of all that the code depends on, and a file
for each entry point. A file that is missing, unreadable or damaged is compiled again.
"""

import contextlib
import functools
import hashlib
import logging
import pickle
import secrets
import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from lazysat.errors import LazysatError
from lazysat.system.folders import cache_roots, tidying
from lazysat.system.version import PACKAGE

_COMMON = ["native/*.py", "model/log_format.py", "options.py", "statistics.py"]
# numba's settings that change the code.
_SETTINGS = ["BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "CPU_NAME"]
_SETTINGS += ["CPU_FEATURES", "DEBUGINFO_DEFAULT", "EXTEND_VARIABLE_LIFETIMES", "ENABLE_PROFILING"]
_SETTINGS += ["DEBUG_NRT", "LLVM_REFPRUNE_PASS", "LLVM_REFPRUNE_FLAGS", "DISABLE_INTEL_SVML"]

log = logging.getLogger("lazysat")


def compile_cached(dispatcher: Any, signature: Any) -> None:
    """Load the dispatcher's code for this one signature, or compile it and keep it."""
    if numba.config.DISABLE_JIT:
        raise LazysatError("the solver runs compiled only; unset NUMBA_DISABLE_JIT")
    function = dispatcher.py_func
    folder = _folder(_room(Path(function.__code__.co_filename)))
    dispatcher._cache = _Cache(folder / f"{function.__module__}.{function.__qualname__}")
    dispatcher.compile(signature)
    dispatcher.disable_compile()


def _room(source: Path) -> Path:
    """The package whose files a kernel may call into, besides the common ones."""
    if not source.is_relative_to(PACKAGE):
        return source.parent
    return PACKAGE / source.relative_to(PACKAGE).parts[0]


class _Cache(NullCache):
    """The file is a SHA-256 digest, and then the pickle that it is of."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's would first import all its numpy support, which is a third of a short run.
        numba.core.runtime.rtsys.initialize(context)
        with contextlib.suppress(OSError):
            data = self._path.read_bytes()
            if hashlib.sha256(data[32:]).digest() == data[:32]:
                return CompileResult._rebuild(context, *pickle.loads(data[32:]))
        _say_once(logging.INFO, "compiling the solver, once; this takes up to a minute")
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        data, folder = serialize.dumps(result._reduce()), self._path.parent
        partial = folder / f".{secrets.token_hex(6)}.partial"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with tidying(partial.unlink):
                partial.write_bytes(hashlib.sha256(data).digest() + data)
                partial.replace(self._path)
        except OSError as error:
            cause = f"cannot keep the compiled solver in {folder.parent}: {error.strerror}"
            _say_once(logging.WARNING, f"{cause}; set LAZYSAT_CACHE_DIR")


@functools.cache
def _say_once(level: int, message: str) -> None:
    log.log(level, message)


@functools.cache
def _folder(package: Path) -> Path:
    settings = [getattr(numba.config, name, None) or None for name in _SETTINGS]
    processor = cpu_target.target_context.codegen().magic_tuple()
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__
    digest = hashlib.sha256(repr([versions, processor, settings]).encode())
    sources = [path for pattern in _COMMON for path in PACKAGE.glob(pattern)]
    if not package.is_relative_to(PACKAGE):  # a test's kernel may call any of ours
        sources = list(PACKAGE.rglob("*.py"))
    for path in sorted({*sources, *package.rglob("*.py")}):
        digest.update(path.read_bytes())
    return cache_roots()[0] / digest.hexdigest()[:20]
