"""A formula's mapping, symmetries and projection, as they ride in DIMACS comments."""

import re
from collections.abc import Iterator

from lazysat.errors import InputError, logger
from lazysat.formats.source import integers
from lazysat.formats.symmetry_file import parse_cycles
from lazysat.model.declarations import (
    Glide,
    Map,
    Mapping,
    Symmetry,
    as_map,
    checked_mapping,
    is_tabled,
    parts_of,
    together,
)
from lazysat.model.formula import Formula
from lazysat.model.grid import Grid
from lazysat.model.literals import checked_literals
from lazysat.model.weights import Objective, Sum

VERSION = 3  # each hint is written in the lowest that has it
_HINT = re.compile(r"c lazysat ([0-9]{1,9}) (mapping|map|chain|cells|symmetry|objective) (.*)")
_SHOWN = re.compile(r"c\s+(?:ind|p\s+show)((?:\s+[-+]?[0-9]{1,18})+)\s*", re.IGNORECASE)
_PIECE = re.compile(r"\S.{0,75}(?<! )(?= |$)")
_FOR_COUNTERS = {  # what other model counters obey
    r"c\s+p\s+weight\s": "the weights of literals are ignored: a count is of models, unweighted",
    r"c\s+must\s+mul?tiply\s": "this factor is ignored: multiply a count of models by it yourself",
}
_GOES_ON = " \\"


def _wrapped(kind: str, text: str, version: int = 1) -> Iterator[str]:
    """Some tools refuse long comments. A line that ends in a backslash goes on in the next."""
    pieces = _PIECE.findall(text)
    for number, piece in enumerate(pieces, 1):
        yield f"c lazysat {version} {kind} {piece}" + _GOES_ON * (number < len(pieces))


def hint_lines(formula: Formula) -> Iterator[str]:
    mapping = formula.mapping
    if is_tabled(mapping) or isinstance(mapping, Grid):
        for part in parts_of(mapping):
            listed = as_map(part, formula.variables)
            if isinstance(listed, Map):
                pairs = " ".join(f"{a} {b}" for a, b in listed.images().items())
                yield from _wrapped("map", pairs, 2)
            elif isinstance(part, Grid) and part.listed:
                yield from _wrapped("cells", " ".join(map(str, [part, *part.listed])), 3)
            else:
                yield from _wrapped("mapping", str(part), 3 if isinstance(part, Grid) else 2)
    elif mapping and mapping.chains:
        for chain in mapping.chains:
            yield from _wrapped("chain", " ".join(map(str, chain)))
    elif mapping:
        yield from _wrapped("mapping", str(mapping))
    if formula.projection is not None:
        for piece in _PIECE.findall(" ".join(map(str, formula.projection))) or [""]:
            yield f"c p show {piece} 0"
    for symmetry in formula.symmetries:
        yield from _wrapped("symmetry", str(symmetry))
    if (objective := formula.objective) is not None:
        total = objective.cost if objective.sign > 0 else objective.cost.negated()
        terms = (f"{weight} {literal}" for literal, weight in total.terms())
        sense = "min" if objective.sign > 0 else "max"
        yield from _wrapped("objective", " ".join([sense, str(total.constant), *terms]), 3)


def _objective_in(text: str, name: str, line: int) -> Objective:
    sense, _, rest = text.partition(" ")
    numbers = integers(rest, name, line)
    if sense not in ("min", "max") or not len(numbers) % 2:
        raise InputError("an objective is min or max, a constant, and weights with their literals")
    total = Sum.of(zip(checked_literals(numbers[2::2]), numbers[1::2], strict=True), numbers[0])
    return Objective.of(total, 1 if sense == "min" else -1)


def _grid_in(text: str, name: str, line: int) -> Grid:
    word, _, rest = text.partition(" ")
    shape, variables = checked_mapping(word), integers(rest, name, line)
    if not isinstance(shape, Grid) or len(variables) != shape.size:
        raise InputError("cells are a grid or a torus with its sizes, and then all its variables")
    return Grid(shape.shaped(variables), shape.wrap)


class Hints:
    """Collects hints. A comment never fails a file, so a bad one is noted as `unread`."""

    def __init__(self) -> None:
        self.mapping: Mapping | None = None
        self.parts: list[Mapping | None] = []  # of version 2, where each line adds one
        self.chains: list[list[int]] = []
        self.symmetries: list[Symmetry] = []
        self.projection: tuple[int, ...] | None = None
        self.objective: Objective | None = None
        self.unread: dict[str, InputError] = {}  # by kind
        self._kind = ""  # of the pieces
        self._pieces: list[str] = []
        self._unheeded = dict(_FOR_COUNTERS)

    def read(self, comment: str, name: str, line: int) -> None:
        if shown := _SHOWN.fullmatch(comment.strip()):
            listed = (*(self.projection or ()), *filter(None, map(int, shown[1].split())))
            self.projection = tuple(dict.fromkeys(listed))
        elif re.match(r"\s*c\s+(ind\s+[-+~x]?[0-9]|p\s+show\s)", comment, re.IGNORECASE):
            cause = "a projection must list the numbers of variables only; mend or remove it"
            self.unread.setdefault("projection", InputError(cause, name, line))
        for pattern, note in list(self._unheeded.items()):
            if re.match(pattern, comment, re.IGNORECASE):
                logger.warning("%s, line %d: %s", name, line, note)
                del self._unheeded[pattern]
        if not (hint := _HINT.fullmatch(" ".join(comment.lower().split()))):
            if re.match(r"c\s+lazysat\s+[0-9]+\s", comment):
                logger.warning("%s, line %d: hint ignored: it is of no known kind", name, line)
            return
        self._kind = hint[2]
        self._pieces.append(hint[3].removesuffix(_GOES_ON))
        if hint[3].endswith(_GOES_ON):
            return
        text, self._pieces = " ".join(self._pieces), []
        try:
            if int(hint[1]) > VERSION:
                raise InputError(f"hints of version {hint[1]} need a newer lazysat")
            if hint[2] == "map":
                numbers = integers(text, name, line)
                if len(numbers) != 2 * len(set(numbers[::2])) or len(numbers) % 2:
                    raise InputError("a map lists pairs of a variable and its image, each once")
                self.parts.append(Map(dict(zip(numbers[::2], numbers[1::2], strict=True))))
            elif hint[2] == "mapping" and int(hint[1]) > 1:
                self.parts.append(checked_mapping(text))
            elif hint[2] == "mapping":
                self.mapping = checked_mapping(text)
            elif hint[2] == "cells":
                self.parts.append(_grid_in(text, name, line))
            elif hint[2] == "objective":
                self.objective = _objective_in(text, name, line)
            elif hint[2] == "chain":
                self.chains.append(integers(text, name, line))
            else:
                self.symmetries.append(parse_cycles(text, name, line))
        except InputError as error:
            self._ignore(InputError(f"hint ignored: {error.cause}", name, line))

    def _ignore(self, error: InputError) -> None:
        logger.warning("%s", error)
        cause = f"this needs every {self._kind} of the file, and has a {error.cause}"
        self.unread.setdefault(self._kind, InputError(cause, error.file, error.line))

    def declared(self, name: str) -> tuple[Mapping | None, tuple[Symmetry, ...]]:
        if self._pieces:
            self._ignore(InputError("hint ignored: the last one is cut off", name))
        try:
            mapping = Glide(chains=self.chains) if self.chains else self.mapping
        except InputError as error:
            logger.warning("%s: chains ignored: %s", name, error.cause)
            mapping = None
        return together([mapping, *self.parts]), tuple(self.symmetries)
