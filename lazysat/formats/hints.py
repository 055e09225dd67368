"""A formula's mapping and symmetries, as they ride in DIMACS comments."""

import logging
import re
from collections.abc import Iterator

from lazysat.errors import InputError
from lazysat.formats.source import integers
from lazysat.formats.symmetry_file import parse_cycles
from lazysat.model.declarations import Glide, Mapping, Symmetry, checked_mapping
from lazysat.model.formula import Formula

VERSION = 1
_HINT = re.compile(r"c lazysat ([0-9]{1,9}) (mapping|chain|symmetry) (.*)")
_PIECE = re.compile(r"\S.{0,75}(?<! )(?= |$)")
_GOES_ON = " \\"
log = logging.getLogger("lazysat")


def _wrapped(kind: str, text: str) -> Iterator[str]:
    """Some tools refuse long comments. A line that ends in a backslash goes on in the next."""
    pieces = _PIECE.findall(text)
    for number, piece in enumerate(pieces, 1):
        yield f"c lazysat {VERSION} {kind} {piece}" + _GOES_ON * (number < len(pieces))


def hint_lines(formula: Formula) -> Iterator[str]:
    mapping = formula.mapping
    if mapping and mapping.chains:
        for chain in mapping.chains:
            yield from _wrapped("chain", " ".join(map(str, chain)))
    elif mapping:
        yield from _wrapped("mapping", str(mapping))
    for symmetry in formula.symmetries:
        yield from _wrapped("symmetry", str(symmetry))


class Hints:
    """Collects hints. A comment never fails a file, so a bad one only gives a warning."""

    def __init__(self) -> None:
        self.mapping: Mapping | None = None
        self.chains: list[list[int]] = []
        self.symmetries: list[Symmetry] = []
        self._pieces: list[str] = []

    def read(self, comment: str, name: str, line: int) -> None:
        if not (hint := _HINT.fullmatch(" ".join(comment.lower().split()))):
            if re.match(r"c\s+lazysat\s+[0-9]+\s", comment):
                log.warning("%s, line %d: hint ignored: it is of no known kind", name, line)
            return
        self._pieces.append(hint[3].removesuffix(_GOES_ON))
        if hint[3].endswith(_GOES_ON):
            return
        text, self._pieces = " ".join(self._pieces), []
        try:
            if int(hint[1]) > VERSION:
                raise InputError(f"hints of version {hint[1]} need a newer lazysat")
            if hint[2] == "mapping":
                self.mapping = checked_mapping(text)
            elif hint[2] == "chain":
                self.chains.append(integers(text, name, line))
            else:
                self.symmetries.append(parse_cycles(text, name, line))
        except InputError as error:
            log.warning("%s, line %d: hint ignored: %s", name, line, error.cause)

    def declared(self, name: str) -> tuple[Mapping | None, tuple[Symmetry, ...]]:
        if self._pieces:
            log.warning("%s: the last hint is cut off, and ignored", name)
        try:
            mapping = Glide(chains=self.chains) if self.chains else self.mapping
        except InputError as error:
            log.warning("%s: chains ignored: %s", name, error.cause)
            mapping = None
        return mapping, tuple(self.symmetries)
