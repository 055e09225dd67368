"""A formula's mapping and symmetries, as they ride in DIMACS comments."""

import logging
import re
from collections.abc import Iterator

from lazysat.errors import InputError
from lazysat.formats.source import integers
from lazysat.formats.symmetries import parse_cycles
from lazysat.formula import Formula
from lazysat.maps import Glide, Mapping, Symmetry, parse_mapping

VERSION = 1
_HINT = re.compile(r"c lazysat ([0-9]{1,9}) (mapping|chain|symmetry) (.*)")
log = logging.getLogger("lazysat")


def hint_lines(formula: Formula) -> Iterator[str]:
    prefix, mapping = f"c lazysat {VERSION}", formula.mapping
    if isinstance(mapping, Glide) and mapping.chains:
        yield from (f"{prefix} chain {' '.join(map(str, chain))}" for chain in mapping.chains)
    elif mapping:
        yield f"{prefix} mapping {mapping}"
    yield from (f"{prefix} symmetry {symmetry}" for symmetry in formula.symmetries)


class Hints:
    """Collects hints. A comment never fails a file, so a bad one only gives a warning."""

    def __init__(self) -> None:
        self.mapping: Mapping | None = None
        self.chains: list[list[int]] = []
        self.symmetries: list[Symmetry] = []

    def read(self, comment: str, name: str, line: int) -> None:
        if not (hint := _HINT.fullmatch(" ".join(comment.lower().split()))):
            return
        try:
            if int(hint[1]) > VERSION:
                raise InputError(f"hints of version {hint[1]} need a newer lazysat")
            if hint[2] == "mapping":
                self.mapping = parse_mapping(hint[3])
            elif hint[2] == "chain":
                self.chains.append(integers(hint[3], name, line))
            else:
                self.symmetries.append(parse_cycles(hint[3], name, line))
        except InputError as error:
            log.warning("%s, line %d: hint ignored: %s", name, line, error.cause)

    def declared(self, name: str) -> tuple[Mapping | None, tuple[Symmetry, ...]]:
        try:
            mapping = Glide(chains=self.chains) if self.chains else self.mapping
        except InputError as error:
            log.warning("%s: chains ignored: %s", name, error.cause)
            mapping = None
        return mapping, tuple(self.symmetries)
