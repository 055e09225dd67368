"""Read OPB: constraints over named variables, and perhaps an objective.

A product of literals gets a new variable, which is true exactly if they all are.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from lazysat.errors import InputError, located
from lazysat.formats.source import is_named
from lazysat.model.formula import Formula, with_constraints
from lazysat.model.literals import checked_count
from lazysat.model.weights import AtMost, Objective, Sum, forbids, total_of, weights_of

_NUMBER, _NAME = r"[-+]?\s*+[0-9]{1,100}+(?:\.0*+)?+", r"[^\W\d][\w\[\]{}^.]*+"
_LITERAL = re.compile(rf"(~?)\s*+({_NAME})")
# A weight, or else a sign, which only the first term may lack. Then one literal, or a product.
_TERM = re.compile(rf"\s*+({_NUMBER}|[-+]|^\s*+)((?:\s*+\*?\s*+~?\s*+{_NAME})++)")
_LOOKS_LIKE = re.compile(
    rb"\s*+(\*|(min|max|soft)\s*+:|[-+]?\s*+[0-9.]*+\s*+\*?\s*+~?(?![cpw]\s)[a-z_]\w*+[^\r\n;]*+;"
    rb"|[-+]?\s*+[0-9]++\s*+\*?\s*+~?x[0-9])",
    re.IGNORECASE,
)
_HEADER = re.compile(r"#variable=\s*+([0-9]{1,30})\s++#constraint=\s*+([0-9]{1,30})")
_CONSTRAINT = re.compile(rf"([^<>=!]*+)([<>=]=?)\s*+({_NUMBER})")
_SIGNS = str.maketrans({"\u2265": ">=", "\u2264": "<=", "\u2260": "!=", "\u2212": "-"})
_NUMBERED = re.compile(r"x[1-9][0-9]{0,8}")
_REFUSED = {
    r"^soft\s*:|^\[": "this is WBO, with soft constraints; only OPB is read",
    r"(?<![\w.])[0-9]++(\.0*+[1-9]|,[0-9])": "a weight or a bound must be a whole number",
    "!=": "a constraint with != is not linear, and is not read",
}
_SPARE, _SLACK = 100_000, 4  # numbers that may be unused, and so many times those in use


def is_opb(name: str, pieces: list[bytes]) -> bool:
    """These first pieces of the file hold more than white space, unless it is empty."""
    first = next(filter(bytes.strip, pieces), b"")
    is_dimacs = re.search(rb"(?im)^[ \t]*p[ \t]+w?[ck]nf", first)
    return not is_dimacs and bool(_LOOKS_LIKE.match(first) or is_named(name, "opb"))


def _statements(lines: Iterable[str], name: str) -> Iterator[tuple[int, str]]:
    """Each without its semicolon, and with its first line."""
    parts, first = list[str](), 0
    for number, line in enumerate(lines, 1):
        pieces = [] if line.lstrip().startswith("*") else line.translate(_SIGNS).split(";")
        for place, piece in enumerate(pieces, 1):
            first = first or number * bool(piece.strip())
            parts.append(piece)
            if place < len(pieces) and first:
                yield first, " ".join(parts).strip()
                parts, first = [], 0
    if first:
        raise InputError("this lacks its ';' (a cut file?)", name, first)


def _numbers_for(statements: list[str]) -> dict[str, int]:
    """The name xN is the variable N. If there are other names, all count as they first appear."""
    found = (re.finditer(rf"(?<![A-Za-z_]){_NAME}(?!\s*+:)", text) for text in statements)
    names = dict.fromkeys(name[0] for some in found for name in some)
    spellings: dict[object, str] = {}
    for name in names:
        key = int(name[1:]) if re.fullmatch("[xX][0-9]{1,30}", name) else name
        if (other := spellings.setdefault(key, name)) != name:
            cause = f"{other} and {name} may be one variable or two"
            raise InputError(f"{cause}; spell them alike or apart")
    most = _SPARE + _SLACK * len(names)
    if all(_NUMBERED.fullmatch(name.lower()) and int(name[1:]) <= most for name in names):
        return {name: int(name[1:]) for name in names}
    return {name: number for number, name in enumerate(names, 1)}


def _whole(text: str) -> int:
    """A sign alone, or nothing, stands for 1."""
    digits = "".join(text.split()).partition(".")[0]
    return int(digits if digits.strip("+-") else f"{digits}1")


class _Reader:
    def __init__(self, numbers: dict[str, int], variables: int) -> None:
        self._numbers, self._products, self.last = numbers, dict[frozenset[int], int](), variables
        self.clauses, self.atmost = list[list[int]](), list[AtMost]()
        self.objective: Objective | None = None
        self.unread: dict[str, InputError] = {}
        self.count = 0

    def _product(self, text: str) -> int:
        literals = [(-1 if sign else 1) * self._numbers[x] for sign, x in _LITERAL.findall(text)]
        if len(factors := frozenset(literals)) == 1:
            return literals[0]
        if factors not in self._products:
            self.last = self._products[factors] = own = self.last + 1
            self.clauses += [[own, *(-x for x in literals)], *([-own, x] for x in literals)]
        return self._products[factors]

    def _terms(self, text: str) -> list[tuple[int, int]]:
        terms, at, text = [], 0, text.strip()
        while term := _TERM.match(text, at):
            terms.append((self._product(term[2]), _whole(term[1])))
            at = term.end()
        if rest := text[at:].split():
            raise InputError(f"expected terms such as '+2 x1' or '-1 ~x3', not {rest[0][:40]!r}")
        return terms

    def _take_objective(self, sense: str, text: str, name: str, line: int) -> None:
        """One that is too heavy fails only what needs it."""
        if self.objective or self.unread:
            raise InputError("a second objective")
        terms = self._terms(text)
        try:
            self.objective = Objective.of(Sum.of(terms), 1 if sense == "min" else -1)
        except InputError as error:
            self.unread["objective"] = InputError(error.cause, name, line)

    def take(self, text: str, name: str, line: int) -> None:
        for pattern, cause in _REFUSED.items():
            if re.search(pattern, text, re.IGNORECASE):
                raise InputError(cause)
        if goal := re.match(r"(min|max)\s*:", text, re.IGNORECASE):
            self._take_objective(goal[1].lower(), text[goal.end() :], name, line)
            return
        if not (parts := _CONSTRAINT.fullmatch(text)):
            raise InputError("expected terms, then >=, <=, =, > or <, a whole number, and ';'")
        total, relation, bound = Sum.of(self._terms(parts[1])), parts[2], _whole(parts[3])
        sides = [total.at_least(bound + (relation == ">"))] * (relation[0] != "<")
        sides += [total.at_most(bound - (relation == "<"))] * (relation[0] != ">")
        for side in filter(forbids, sides):
            is_clause = total_of(side) - side[1] <= min(weights_of(side), default=0)
            if is_clause:
                self.clauses.append([-literal for literal in side[0]])
            else:
                self.atmost.append(side)
        self.count += 1


def parse_opb(lines: list[str], name: str, *, relaxed: bool) -> Formula:
    statements = list(_statements(lines, name))
    header = next(filter(None, map(_HEADER.search, lines[:20])), None)
    if not header and not statements:
        raise InputError("the file has no header and no constraint (a cut file?)", name)
    with located(name):
        numbers = _numbers_for([text for _, text in statements])
        names, highest = {n: word for word, n in numbers.items()}, max([0, *numbers.values()])
        is_numbered = all(word.lower() == f"x{number}" for number, word in names.items())
        declared = int(header[1]) if header else highest
        reader = _Reader(numbers, shown := checked_count(max(declared * is_numbered, highest)))
    for line, text in statements:
        with located(name, line):
            reader.take(text, name, line)
    count = int(header[2]) if header else reader.count
    if not relaxed and (count != reader.count or declared < highest):
        cause = f"the header declares {declared} variables and {count} constraints, but the file "
        cause += f"has {highest} and {reader.count} (a cut file?); --relaxed accepts this"
        raise InputError(cause, name)
    formula = with_constraints(Formula.of(reader.clauses, variables=reader.last), *reader.atmost)
    projection = tuple(range(1, shown + 1)) if reader.last > shown else None
    read: Any = {"objective": reader.objective, "unread": reader.unread, "names": names}
    return attrs.evolve(formula, projection=projection, **read)
