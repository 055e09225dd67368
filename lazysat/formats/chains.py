"""A mapping file: one chain of variables a line, after an optional `lazysat chains 1`."""

import re
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.source import integers, numbered_lines
from lazysat.model.declarations import Glide
from lazysat.model.limits import MAX_VARIABLES

VERSION = 1


def read_chains(path: str | Path) -> Glide:
    chains, first_seen = [], dict[int, int]()
    for line, text in numbered_lines(path, "[#cC]"):
        if version := re.fullmatch(r"lazysat\s+chains\s+([0-9]{1,9})", text, re.IGNORECASE):
            if int(version[1]) > VERSION:
                raise InputError(f"format version {version[1]} needs a newer lazysat", path, line)
            continue
        chain = integers(text, path, line)
        if chain[-1:] == [0]:
            chain.pop()
        for variable in chain:
            if not 0 < variable <= MAX_VARIABLES:
                raise InputError(f"{variable} is not a variable", path, line)
            if variable in first_seen:
                cause = f"variable {variable} already stands in line {first_seen[variable]}"
                raise InputError(cause, path, line)
            first_seen[variable] = line
        chains.append(chain)
    if not any(chains):
        raise InputError("the file lists no chain", path)
    return Glide(chains=chains)
