"""Where compiled code is kept between runs.

numba's own cache misses a change in a callee's file or in its settings, and needs a writable
package. This one lies in the user's cache folder, under a hash of everything that was compiled.
"""

import functools
import hashlib
import logging
import os
import tempfile
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core.caching import FunctionCache

from lazysat.errors import LazysatError
from lazysat.system.version import PACKAGE

_COMMON = ["native/*.py", "model/log_format.py", "options.py", "statistics.py"]
# numba's settings that change the code. Its own index adds the processor and Python's version.
_SETTINGS = ["BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "CPU_NAME"]
_SETTINGS += ["CPU_FEATURES", "DEBUGINFO_DEFAULT", "EXTEND_VARIABLE_LIFETIMES", "ENABLE_PROFILING"]
_SETTINGS += ["DEBUG_NRT", "LLVM_REFPRUNE_PASS", "LLVM_REFPRUNE_FLAGS", "DISABLE_INTEL_SVML"]
log = logging.getLogger("lazysat")


def compile_cached(dispatcher: Any, signature: Any) -> None:
    """Load the dispatcher's code for this one signature, or compile it and keep it."""
    if numba.config.DISABLE_JIT:
        raise LazysatError("the solver runs compiled only; unset NUMBA_DISABLE_JIT")
    source = Path(dispatcher.py_func.__code__.co_filename)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_folder(_room(source)))
    try:
        dispatcher._cache = _Cache(dispatcher.py_func)
    except RuntimeError:
        _say_once(logging.WARNING, "no cache folder is writable; set LAZYSAT_CACHE_DIR to one")
    finally:
        numba.config.CACHE_DIR = usual
    dispatcher.compile(signature)
    dispatcher.disable_compile()


def _room(source: Path) -> Path:
    """The package whose files a kernel may call into, besides the common ones."""
    if not source.is_relative_to(PACKAGE):
        return source.parent
    return PACKAGE / source.relative_to(PACKAGE).parts[0]


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        # The base class first imports all of numba's numpy support, which is a third of a
        # short run. Cached code needs only the runtime.
        numba.core.runtime.rtsys.initialize(context)
        found = None
        with self._guard_against_spurious_io_errors():
            found = self._load_overload(signature, context)
        if found is None:
            _say_once(logging.INFO, "compiling the solver, once; this takes up to a minute")
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except OSError as error:
            _say_once(logging.WARNING, f"cannot keep the compiled solver: {error.strerror}")


@functools.cache
def _say_once(level: int, message: str) -> None:
    log.log(level, message)


@functools.cache
def _folder(package: Path) -> Path:
    settings = [getattr(numba.config, name, None) or None for name in _SETTINGS]
    digest = hashlib.sha256(repr([numba.__version__, llvmlite.__version__, *settings]).encode())
    sources = [path for pattern in _COMMON for path in PACKAGE.glob(pattern)]
    if not package.is_relative_to(PACKAGE):  # a test's kernel may call any of ours
        sources = list(PACKAGE.rglob("*.py"))
    for path in sorted({*sources, *package.rglob("*.py")}):
        digest.update(path.read_bytes())
    root = os.environ.get("LAZYSAT_CACHE_DIR") or platformdirs.user_cache_dir("lazysat")
    folder = Path(root, digest.hexdigest()[:20])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        _say_once(logging.WARNING, f"cannot write to {root}; set LAZYSAT_CACHE_DIR")
    return folder
