"""The best colouring that `number` has found, as a file: a certificate, and a place to resume."""

import json
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.output import write_text
from lazysat.formats.source import read_text

VERSION = 1
FILE_NAME = "colouring.json"


def save_colouring(
    folder: Path, spec: str, size: int, colouring: list[int], graph: str | None = None
) -> None:
    """`graph` is a digest of the graph, where there is one."""
    fields = {"version": VERSION, "spec": spec, "size": size, "colouring": colouring}
    fields |= {"graph": graph} if graph else {}
    write_text(folder / FILE_NAME, json.dumps(fields) + "\n")


def load_colouring(
    folder: Path, spec: str, graph: str | None = None
) -> tuple[int, list[int]] | None:
    """The size and the colouring, which the caller must verify."""
    path = folder / FILE_NAME
    if not path.exists():
        return None
    try:
        fields = json.loads(read_text(path))
        version, own = fields["version"], fields["spec"]
        size, colouring = fields["size"], fields["colouring"]
        is_whole = all(type(number) is int and number >= 0 for number in (size, *colouring))
    except json.JSONDecodeError as error:
        cause = f"this is no JSON ({error.msg}); move it away"
        raise InputError(cause, path, error.lineno) from None
    except (ValueError, KeyError, TypeError):
        is_whole = False
    if not is_whole:
        needs = "a version, a spec, and whole numbers as size and colouring"
        raise InputError(f"this is no colouring of lazysat's, with {needs}; move it away", path)
    if version != VERSION:
        raise InputError(f"its version is {version!r}, and this lazysat reads {VERSION}", path)
    if own != spec:
        raise InputError(f"it is for {own}, not {spec}; give each number its own folder", path)
    if fields.get("graph", graph) != graph:
        raise InputError("it is for another graph; give each number its own folder", path)
    return size, colouring
