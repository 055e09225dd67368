"""Read OPB: linear constraints over x1, x2 and so on, and perhaps an objective."""

import re
from collections.abc import Iterable, Iterator

import attrs

from lazysat.errors import InputError
from lazysat.model.formula import AtMost, Formula, checked_count, checked_literals
from lazysat.model.limits import MAX_SPEC_LITERALS
from lazysat.model.weights import Objective, Sum

_TERM = r"([-+]?\s*[0-9]{1,100})\s*\*?\s*(~?)x([0-9]{1,30})\b"
LOOKS_LIKE = re.compile(rf"\s*(\*|(min|max|soft)\s*:|{_TERM})".encode(), re.IGNORECASE)
_HEADER = re.compile(r"\*.*#variable=\s*([0-9]{1,30})\s+#constraint=\s*([0-9]{1,30})")
_CONSTRAINT = re.compile(r"([^<>=]*)(>=|<=|=)\s*([-+]?\s*[0-9]{1,100})")
_REFUSED = {
    r"x[0-9]+\s*\*?\s*~?x[0-9]": "a product of literals is not linear, and is not read",
    r"^soft\s*:|^\[": "this is WBO, with soft constraints; only OPB is read",
    r"[0-9][.,][0-9]": "a weight or a bound must be a whole number",
}


def _statements(lines: Iterable[str], name: str) -> Iterator[tuple[int, str]]:
    """Each without its semicolon, and with its first line."""
    parts, first = list[str](), 0
    for number, line in enumerate(lines, 1):
        pieces = [] if line.lstrip().startswith("*") else line.lower().split(";")
        for place, piece in enumerate(pieces, 1):
            first = first or number * bool(piece.strip())
            parts.append(piece)
            if place < len(pieces) and first:
                yield first, " ".join(parts).strip()
                parts, first = [], 0
    if first:
        raise InputError("this lacks its ';' (a cut file?)", name, first)


def _terms(text: str) -> list[tuple[int, int]]:
    if rest := re.sub(_TERM, " ", text).split():
        raise InputError(f"expected terms such as '+2 x1' or '-1 ~x3', not {rest[0][:40]!r}")
    found = re.findall(_TERM, text)
    literals = checked_literals(-int(number) if sign else int(number) for _, sign, number in found)
    return [(x, int("".join(term[0].split()))) for x, term in zip(literals, found, strict=True)]


def _is_clause(constraint: AtMost, terms: list[tuple[int, int]], unit: int) -> bool:
    """Whether any one false literal meets it."""
    literals, bound = constraint
    lightest = min((abs(weight) for _, weight in terms if weight), default=0) // unit
    return 0 < len(literals) - bound <= lightest


class _Reader:
    def __init__(self) -> None:
        self.clauses, self.atmost = list[list[int]](), list[AtMost]()
        self.objective: Objective | None = None
        self.count = self.highest = self._size = 0

    def _sum(self, text: str) -> tuple[list[tuple[int, int]], Sum]:
        found = Sum.of(terms := _terms(text))
        self.highest = max([self.highest, *(abs(literal) for literal, _ in terms)])
        self._size += len(found.literals)
        if self._size > MAX_SPEC_LITERALS:
            raise InputError(f"all weights together pass the limit of {MAX_SPEC_LITERALS:,}")
        return terms, found

    def take(self, text: str) -> None:
        for pattern, cause in _REFUSED.items():
            if re.search(pattern, text):
                raise InputError(cause)
        if goal := re.match(r"(min|max)\s*:", text):
            if self.objective:
                raise InputError("a second objective")
            cost = self._sum(text[goal.end() :])[1]
            self.objective = (
                Objective(cost, 1) if goal[1] == "min" else Objective(cost.negated(), -1)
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
    reader = _Reader()
    for line, text in _statements(lines, name):
        try:
            reader.take(text)
        except InputError as error:
            raise InputError(error.cause, name, line) from None
    header = next(filter(None, (_HEADER.match(line.strip()) for line in lines[:20])), None)
    variables, count = map(int, header.groups()) if header else (reader.highest, reader.count)
    if not relaxed and (count != reader.count or variables < reader.highest):
        cause = f"the header declares {variables} variables and {count} constraints, but the file "
        cause += f"has {reader.highest} and {reader.count} (a cut file?); --relaxed accepts this"
        raise InputError(cause, name)
    variables = checked_count(max(variables, reader.highest))
    formula = Formula.of(reader.clauses, variables=variables, atmost=reader.atmost)
    return attrs.evolve(formula, objective=reader.objective)
