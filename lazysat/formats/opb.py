"""Read OPB: linear constraints over named variables, and perhaps an objective."""

import re
from collections.abc import Iterable, Iterator

import attrs

from lazysat.errors import InputError
from lazysat.model.formula import Formula
from lazysat.model.limits import MAX_SPEC_LITERALS
from lazysat.model.literals import AtMost, checked_count
from lazysat.model.weights import Objective, Sum

_NUMBER, _NAME = r"[-+]?\s*+[0-9]{1,100}+", r"[A-Za-z_][\w\[\]{}^.]*+"
_TERM = re.compile(rf"\s*+({_NUMBER})\s*+\*?\s*+(~?)({_NAME})")
LOOKS_LIKE = re.compile(
    rf"\s*+(\*|(min|max|soft)\s*+:|{_NUMBER}\s*+\*?\s*+~?x[0-9])".encode(), re.I
)
_HEADER = re.compile(r"#variable=\s*+([0-9]{1,30})\s++#constraint=\s*+([0-9]{1,30})")
_CONSTRAINT = re.compile(rf"([^<>=]*+)(>=|<=|=)\s*+({_NUMBER})")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,8}")
_REFUSED = {
    r"^soft\s*:|^\[": "this is WBO, with soft constraints; only OPB is read",
    r"(?<!\w)[0-9]++[.,][0-9]": "a weight or a bound must be a whole number",
}
_SPARE, _SLACK = 100_000, 4  # numbers that may be unused, and so many times those in use


def _statements(lines: Iterable[str], name: str) -> Iterator[tuple[int, str]]:
    """Each without its semicolon, and with its first line."""
    parts, first = list[str](), 0
    for number, line in enumerate(lines, 1):
        pieces = [] if line.lstrip().startswith("*") else line.split(";")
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
            raise InputError(
                f"{other} and {name} may be one variable or two; spell them alike or apart"
            )
    most = _SPARE + _SLACK * len(names)
    if all(_NUMBERED.fullmatch(name.lower()) and int(name[1:]) <= most for name in names):
        return {name: int(name[1:]) for name in names}
    return {name: number for number, name in enumerate(names, 1)}


def _is_clause(constraint: AtMost, terms: list[tuple[int, int]], unit: int) -> bool:
    """Whether any one false literal meets it."""
    literals, bound = constraint
    lightest = min((abs(weight) for _, weight in terms if weight), default=0) // unit
    return 0 < len(literals) - bound <= lightest


class _Reader:
    def __init__(self, numbers: dict[str, int]) -> None:
        self._numbers = numbers
        self.clauses, self.atmost = list[list[int]](), list[AtMost]()
        self.objective: Objective | None = None
        self.count = self.highest = self._size = 0

    def _terms(self, text: str) -> list[tuple[int, int]]:
        terms, at = [], 0
        while term := _TERM.match(text, at):
            variable, at = self._numbers[term[3]], term.end()
            terms.append((-variable if term[2] else variable, int("".join(term[1].split()))))
        if terms and re.match(rf"\s*+\*?\s*+~?{_NAME}", text[at:]):
            raise InputError("a product of literals is not linear, and is not read")
        if rest := text[at:].split():
            raise InputError(f"expected terms such as '+2 x1' or '-1 ~x3', not {rest[0][:40]!r}")
        return terms

    def _sum(self, text: str) -> tuple[list[tuple[int, int]], Sum]:
        found = Sum.of(terms := self._terms(text))
        self.highest = max([self.highest, *(abs(literal) for literal, _ in terms)])
        self._size += len(found.literals)
        if self._size > MAX_SPEC_LITERALS:
            raise InputError(f"all weights together pass the limit of {MAX_SPEC_LITERALS:,}")
        return terms, found

    def take(self, text: str) -> None:
        for pattern, cause in _REFUSED.items():
            if re.search(pattern, text, re.IGNORECASE):
                raise InputError(cause)
        if goal := re.match(r"(min|max)\s*:", text, re.IGNORECASE):
            if self.objective:
                raise InputError("a second objective")
            cost = self._sum(text[goal.end() :])[1]
            self.objective = (
                Objective(cost, 1) if goal[1].lower() == "min" else Objective(cost.negated(), -1)
            )
            return
        if not (parts := _CONSTRAINT.fullmatch(text)):
            raise InputError("expected terms, then >=, <= or =, a whole number, and ';'")
        (terms, total), bound = self._sum(parts[1]), int("".join(parts[3].split()))
        sides = [total.at_least(bound)] * (parts[2] != "<=") + [total.at_most(bound)] * (
            parts[2] != ">="
        )
        for side in sides:
            if _is_clause(side, terms, total.unit):
                self.clauses.append([-literal for literal in dict.fromkeys(side[0])])
            elif side[1] < len(side[0]):
                self.atmost.append(side)
        self.count += 1


def parse_opb(lines: list[str], name: str, *, relaxed: bool) -> Formula:
    statements = list(_statements(lines, name))
    try:
        reader = _Reader(numbers := _numbers_for([text for _, text in statements]))
    except InputError as error:
        raise InputError(error.cause, name) from None
    for line, text in statements:
        try:
            reader.take(text)
        except InputError as error:
            raise InputError(error.cause, name, line) from None
    header = next(filter(None, map(_HEADER.search, lines[:20])), None)
    variables, count = map(int, header.groups()) if header else (reader.highest, reader.count)
    if not relaxed and (count != reader.count or variables < reader.highest):
        cause = f"the header declares {variables} variables and {count} constraints, but the file "
        cause += f"has {reader.highest} and {reader.count} (a cut file?); --relaxed accepts this"
        raise InputError(cause, name)
    names = {number: word for word, number in numbers.items()}
    is_numbered = all(word.lower() == f"x{number}" for number, word in names.items())
    variables = checked_count(max(variables * is_numbered, reader.highest))
    formula = Formula.of(reader.clauses, variables=variables, atmost=reader.atmost)
    return attrs.evolve(formula, objective=reader.objective, names=names)
