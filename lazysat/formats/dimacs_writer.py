"""Write DIMACS CNF, or KNF if there are cardinality constraints."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from lazysat.formats.hints import hint_lines
from lazysat.formats.output import write_chunks
from lazysat.model.formula import Formula, as_formula

_CLAUSES_AT_ONCE = 1 << 16


def dimacs_text(formula: Formula) -> Iterator[str]:
    yield from (line + "\n" for line in hint_lines(formula))
    kind, count = "knf" if formula.atmost else "cnf", len(formula) + len(formula.atmost)
    yield f"p {kind} {formula.variables} {count}\n"
    for first in range(0, len(formula), _CLAUSES_AT_ONCE):
        offsets = formula.offsets[first : first + _CLAUSES_AT_ONCE + 1]
        numbers = np.insert(formula.literals[offsets[0] : offsets[-1]], offsets[1:] - offsets[0], 0)
        yield "".join([f"{number} " if number else "0\n" for number in numbers.tolist()])

    for literals, bound in formula.atmost:
        words = [max(len(literals) - bound, 0), *(-literal for literal in literals), 0]
        yield f"k {' '.join(map(str, words))}\n"


def write_dimacs(formula: Formula | Iterable[Iterable[int]], path: str | Path) -> None:
    """Write the formula, with its mapping and symmetries in comments."""
    write_chunks(path, (text.encode() for text in dimacs_text(as_formula(formula))))
