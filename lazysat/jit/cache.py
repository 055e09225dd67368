"""Where compiled code is kept between runs.

numba's own cache misses a change in a callee's file or in its settings, and falls back on the
package's folder. This one has a folder for each hash of all that the code depends on, and a file
for each entry point. A file that is missing, unreadable or damaged is compiled again.
"""

import ast
import contextlib
import functools
import hashlib
import logging
import os
import secrets
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba

from lazysat.errors import logger
from lazysat.system.children import start_python
from lazysat.system.folders import cache_roots, tidying
from lazysat.system.version import PACKAGE

_COMMON = ["jit/*.py", "engine/ranges/*.py", "model/log_format.py", "options.py", "statistics.py"]
# numba's settings that change the code.
_SETTINGS = ["BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "CPU_NAME"]
_SETTINGS += ["CPU_FEATURES", "DEBUGINFO_DEFAULT", "EXTEND_VARIABLE_LIFETIMES", "ENABLE_PROFILING"]
_SETTINGS += ["DEBUG_NRT", "LLVM_REFPRUNE_PASS", "LLVM_REFPRUNE_FLAGS", "DISABLE_INTEL_SVML"]
# While the search is compiled, from this entry point on, a second process compiles the modules
# that are needed after it. None of them may import that entry point.
FIRST_OF_SEARCH = "lazysat.engine.inspect.probe"
MEANWHILE = (
    "import lazysat.analysis.counters.recover, lazysat.groups.fixing, lazysat.search.local, "
    "lazysat.engine.weighted.window, lazysat.engine.weighted.lemmas, "
    "lazysat.proof.write, lazysat.checker.drat"
)


def load(function: Callable[..., Any]) -> bytes | None:
    if (data := _read(path := _file_of(function))) is None:
        _say_once(logging.INFO, "compiling the solver, once; this takes about a minute")
        if path.name == FIRST_OF_SEARCH:
            _compile_meanwhile()
    return data


def _compile_meanwhile() -> None:
    """Nobody needs it to succeed: whatever it has not kept in time is compiled here."""
    with contextlib.suppress(OSError):
        child = start_python(["-c", MEANWHILE], Path(os.devnull))
        threading.Thread(target=child.wait, daemon=True).start()


def save(function: Callable[..., Any], data: bytes) -> None:
    try:
        _write(_file_of(function), data)
    except OSError as error:
        cause = f"cannot keep the compiled solver in {cache_roots()[0]}: {error.strerror}"
        _say_once(logging.WARNING, f"{cause}; set LAZYSAT_CACHE_DIR")


@contextlib.contextmanager
def for_numba(function: Callable[..., Any]) -> Iterator[bool]:
    """Point numba's own cache at our folder, and tell whether that can be written."""
    folder, usual = _file_of(function).parent, numba.config.CACHE_DIR
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        numba.config.CACHE_DIR = str(folder)
    except OSError:
        _say_once(logging.WARNING, f"cannot write to {folder.parent}; set LAZYSAT_CACHE_DIR")
    try:
        yield str(folder) == numba.config.CACHE_DIR
    finally:
        numba.config.CACHE_DIR = usual


def _read(path: Path) -> bytes | None:
    """A file is a SHA-256 digest, and then the data that it is of."""
    with contextlib.suppress(OSError):
        data = path.read_bytes()
        if hashlib.sha256(data[32:]).digest() == data[:32]:
            return data[32:]
    return None


def _write(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tidying(partial.unlink):
        partial.write_bytes(hashlib.sha256(data).digest() + data)
        partial.replace(path)


@functools.cache
def _say_once(level: int, message: str) -> None:
    logger.log(level, message)


def _file_of(function: Callable[..., Any]) -> Path:
    """A kernel may call into its own package, and into the common files."""
    source = Path(function.__code__.co_filename).absolute()
    is_ours = source.is_relative_to(PACKAGE)
    room = PACKAGE / source.relative_to(PACKAGE).parts[0] if is_ours else source.parent
    return _folder(room) / f"{function.__module__}.{function.__qualname__}"


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:20]


def _without_prose(source: bytes) -> bytes:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node) is not None :]
    return ast.dump(tree).encode()


@functools.cache
def _folder(room: Path) -> Path:
    paths = [path for pattern in _COMMON for path in PACKAGE.glob(pattern)]
    if not room.is_relative_to(PACKAGE):  # a test's kernel may call any of ours
        paths = list(PACKAGE.rglob("*.py"))
    paths += [path for path in room.rglob("*.py") if path.parent != PACKAGE / "engine" / "driver"]
    sources, root = [path.read_bytes() for path in sorted(set(paths))], cache_roots()[0]
    # Parsing takes long, so its result is kept under a hash of the text.
    note = root / "sources" / _digest([sys.version.encode(), *sources])
    if (code := _read(note)) is None:
        code = _digest(map(_without_prose, sources)).encode()
        with contextlib.suppress(OSError):
            _write(note, code)
    settings = [getattr(numba.config, name, None) or None for name in _SETTINGS]
    processor = llvm.get_process_triple(), llvm.get_host_cpu_name(), _features()
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__
    return root / _digest([code, repr([versions, processor, settings]).encode()])


def _features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # some processors do not tell
        return ""
