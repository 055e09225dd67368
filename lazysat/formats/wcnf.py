"""Read WCNF, with the header `p wcnf VARIABLES CLAUSES TOP` or with `h` before each hard clause.

A soft clause of several literals gets a new variable, which is true exactly if the clause is false.
"""

import re
from collections.abc import Iterator

import attrs

from lazysat.errors import InputError, located
from lazysat.model.formula import Formula
from lazysat.model.literals import checked_count, checked_literals
from lazysat.model.weights import Objective, Sum

LOOKS_LIKE = re.compile(rb"(^|[\r\n])[ \t]*(p[ \t]+wcnf\b|h[ \t]+-?[0-9])", re.IGNORECASE)
_HEADER = re.compile(r"p wcnf ([0-9]{1,30}) ([0-9]{1,30})(?: ([0-9]{1,100}))?")
_HARD = -1


def _clauses(
    lines: list[tuple[int, list[str]]], name: str, *, is_counted: bool
) -> Iterator[tuple[int, list[int]]]:
    """Each with its weight. Only a header's count can tell a long clause from a lost 0."""
    numbers: list[int] = []
    for line, words in lines:
        with located(name, line):
            for word in words:
                if not re.fullmatch(
                    r"[-+]?[0-9]{1,100}" if numbers else r"h|\+?[0-9]{1,100}(\.0*)?", word
                ):
                    what = "a literal" if numbers else "'h', or a whole weight of 0 or more"
                    raise InputError(f"expected {what}, not {word[:40]!r}")
                if numbers and not int(word):
                    yield numbers[0], checked_literals(numbers[1:])
                    numbers = []
                else:
                    numbers.append(_HARD if word == "h" else int(word.partition(".")[0]))
            if numbers and not is_counted:
                raise InputError("this clause lacks its 0, or goes on in the next line")
    if numbers:
        raise InputError("the last clause lacks its 0 (a cut file?)", name, lines[-1][0])


def parse_wcnf(texts: list[str], name: str, *, relaxed: bool) -> Formula:
    split = enumerate((text.lower().split() for text in texts), 1)
    lines = [(line, words) for line, words in split if words and not words[0].startswith("c")]
    first = lines[0][1] if lines else []
    has_header = first[:1] == ["p"]
    if not (header := _HEADER.fullmatch(" ".join(first))) and has_header:
        raise InputError("the header must be 'p wcnf VARIABLES CLAUSES TOP'", name, lines[0][0])
    rows = list(_clauses(lines[has_header:], name, is_counted=has_header and not relaxed))
    highest = max((abs(literal) for _, clause in rows for literal in clause), default=0)
    variables, count = map(int, header.groups()[:2]) if header else (highest, len(rows))
    if not relaxed and (count != len(rows) or variables < highest):
        cause = f"the header declares {variables} variables and {count} clauses, but the file has "
        cause += f"{highest} and {len(rows)} (a cut file?); --relaxed accepts this"
        raise InputError(cause, name, lines[0][0])
    shown = last = checked_count(max(variables, highest))
    top, clauses, terms, constant = header and header[3], list[list[int]](), [], 0
    for weight, clause in rows:
        if weight == _HARD or (top and weight >= int(top)):
            clauses.append(clause)
        elif len(clause) > 1:
            terms.append((last := last + 1, weight))
            clauses += [[*clause, last], *([-literal, -last] for literal in clause)]
        else:
            terms += [(-literal, weight) for literal in clause]
            constant += weight * (not clause)
    with located(name):
        objective = Objective(Sum.of(terms, constant), 1)
    formula = Formula.of(clauses, variables=last)
    projection = tuple(range(1, shown + 1)) if last > shown else None
    return attrs.evolve(formula, objective=objective, projection=projection, is_maxsat=True)
