"""What a stored run says about where it came from."""

import functools
import hashlib
import json
import os
import platform
import re
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from lazysat.errors import LazysatError
from lazysat.model.declarations import Map, chains_of
from lazysat.model.formula import Formula
from lazysat.model.grid import Grid
from lazysat.storage.released import as_stored
from lazysat.system.version import PACKAGE, __version__


@functools.cache
def source_version() -> str:
    """The release, and a hash of the source, since researchers change the code between runs."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:10]}"


def check_version(worker: str, version: str) -> None:
    if version != source_version():
        raise LazysatError(f"{worker} has lazysat {version}, not {source_version()}")


@functools.cache
def describe_machine() -> str:
    cpuinfo, processor = Path("/proc/cpuinfo"), platform.processor()
    for line in cpuinfo.read_text().splitlines() if cpuinfo.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    return f"{platform.node()}: {processor or platform.machine()}, {os.cpu_count()} cores"


def formula_hash(formula: Formula) -> str:
    """Of the clauses in their order, and of what the formula declares."""
    digest = hashlib.sha256(repr((formula.variables, formula.mapping, formula.symmetries)).encode())
    digest.update(np.ascontiguousarray(formula.literals, "<i4").data)
    digest.update(np.ascontiguousarray(formula.offsets, "<i8").data)
    if formula.atmost:
        digest.update(repr(formula.atmost).encode())
    return digest.hexdigest()[:32]


def digest_of(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:24]


def _plain(value: Any) -> Any:
    if isinstance(value, Formula):
        return f"clauses {formula_hash(value)}"
    if isinstance(value, Map):
        return f"map {digest_of(value.images())}"
    if isinstance(value, Grid) and value.listed:
        return f"{value} {digest_of(value.listed)}"
    if chains := chains_of(value):
        return f"chains {digest_of(chains)}"
    if isinstance(value, str):
        flag, path = value.split("=", 1) if re.match(r"-[-\w]+=/", value) else ("", value)
        if "/" in path and os.path.isfile(path):
            content = hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]
            return f"{flag and flag + '='}{Path(path).name} {content}"
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def described(solver: Any) -> dict[str, Any]:
    """All that decides what a configuration does, in JSON's terms. A file counts by its content."""
    given = as_stored(attrs.asdict(solver, recurse=False))
    fields = {name: _plain(value) for name, value in given.items()}
    described: dict[str, Any] = json.loads(json.dumps(fields, default=str))
    return described


def without_names(value: Any) -> Any:
    """A described value, with each file known by its content alone."""
    if isinstance(value, list):
        return list(map(without_names, value))
    if not isinstance(value, str):
        return value
    return re.sub(r"^(-[-\w]+=)?.* ([0-9a-f]{16})$", r"\1\2", value)
