"""What a stored run says about where it came from."""

import functools
import hashlib
import json
import os
import platform
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import lazysat
from lazysat.formula import Formula


@functools.cache
def source_version() -> str:
    """The release, and a hash of the source, since researchers change the code between runs."""
    digest = hashlib.sha256()
    for path in sorted(Path(lazysat.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{lazysat.__version__}+{digest.hexdigest()[:10]}"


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
    return digest.hexdigest()[:32]


def described(solver: Any) -> dict[str, Any]:
    """All that decides what a configuration does, in JSON's terms. A file counts by its content."""

    def plain(value: Any) -> Any:
        if isinstance(value, Formula):
            return f"clauses {formula_hash(value)}"
        if isinstance(value, str) and "/" in value and Path(value).is_file():
            return f"{Path(value).name} {hashlib.sha256(Path(value).read_bytes()).hexdigest()[:16]}"
        return list(map(plain, value)) if isinstance(value, tuple) else value

    fields = {name: plain(value) for name, value in attrs.asdict(solver, recurse=False).items()}
    described: dict[str, Any] = json.loads(json.dumps(fields, default=str))
    return described
