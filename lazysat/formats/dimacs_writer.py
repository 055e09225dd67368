"""Write DIMACS CNF, KNF if there are cardinality constraints, or CNF+ if any has weights."""

import collections
from collections.abc import Iterable, Iterator
from pathlib import Path

import attrs
import numpy as np

from lazysat.formats.hints import hint_lines
from lazysat.formats.output import write_chunks
from lazysat.model.formula import Formula, as_formula, join, only_clauses
from lazysat.model.weights import AtMost, is_weighted, weights_of

_CLAUSES_AT_ONCE = 1 << 16


def form_of(formula: Formula) -> str:
    return "cnf+" if any(map(is_weighted, formula.atmost)) else "knf" if formula.atmost else "cnf"


def _constraint_line(constraint: AtMost, form: str) -> str:
    literals, bound = constraint[:2]
    if form == "knf":
        return " ".join(map(str, ["k", max(len(literals) - bound, 0), *(-x for x in literals), 0]))
    if is_weighted(constraint) or not literals:
        terms = zip(weights_of(constraint), literals, strict=True)
        return " ".join(["w", *(f"{weight}*{x}" for weight, x in terms), "<=", str(bound)])
    return " ".join(map(str, [*literals, "<=", bound]))


def dimacs_text(formula: Formula) -> Iterator[str]:
    yield from (line + "\n" for line in hint_lines(formula))
    kind, count = form_of(formula), len(formula) + len(formula.atmost)
    yield f"p {kind} {formula.variables} {count}\n"
    for first in range(0, len(formula), _CLAUSES_AT_ONCE):
        offsets = formula.offsets[first : first + _CLAUSES_AT_ONCE + 1]
        numbers = np.insert(formula.literals[offsets[0] : offsets[-1]], offsets[1:] - offsets[0], 0)
        yield "".join([f"{number} " if number else "0\n" for number in numbers.tolist()])
    yield from (_constraint_line(constraint, kind) + "\n" for constraint in formula.atmost)


def _portable(formula: Formula) -> Formula:
    """Other readers of KNF want a bound from 1 to the length, and each variable once a line.

    A literal cancels against its negation, and each repeat becomes a new, equivalent variable.
    """
    clauses, constraints, last = list[list[int]](), [], formula.variables
    for literals, bound in (constraint[:2] for constraint in formula.atmost):
        counts = collections.Counter(literals)
        counts -= collections.Counter({-literal: count for literal, count in counts.items()})
        bound -= (len(literals) - counts.total()) // 2
        if bound < 0:
            clauses.append([])
        elif bound < counts.total():
            row = list(counts)
            for literal in (counts - collections.Counter(row)).elements():
                row.append(last := last + 1)
                clauses += [[-last, literal], [last, -literal]]
            constraints.append((row, bound))
    whole = join([only_clauses(formula), Formula.of(clauses, variables=last, atmost=constraints)])
    if last == formula.variables or formula.projection is not None:
        return whole
    return attrs.evolve(whole, projection=tuple(range(1, formula.variables + 1)))


def write_verbatim(formula: Formula, path: str | Path) -> None:
    """Each clause and constraint as it stands, which is how a proof numbers them."""
    write_chunks(path, (text.encode() for text in dimacs_text(formula)))


def write_dimacs(formula: Formula | Iterable[Iterable[int]], path: str | Path) -> None:
    """Write the formula, with its mapping, its symmetries and its objective in comments.

    Constraints are written in the strict KNF that other readers take: each variable once in a
    line, and a bound from 1 to its length. A repeated literal gets a new variable. If any has
    weights, the file is PySAT's CNF+.

    >>> write_dimacs(Formula.of([[1, 2], [2, 3]], mapping=Glide(1)), "glide.cnf")
    >>> print(read_dimacs("glide.cnf").mapping)
    glide:1
    """
    whole = as_formula(formula)
    write_verbatim(_portable(whole) if form_of(whole) == "knf" else whole, path)
