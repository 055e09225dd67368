"""Find models in plain Python. This shares nothing with the solver, and is for small formulas."""

import functools
from collections.abc import Iterable

Row = tuple[list[int], int]  # at most so many of the literals are true
_MOST_IN_TABLE = 18  # variables


def rows_of(clauses: Iterable[list[int]]) -> list[Row]:
    return [([-literal for literal in clause], len(clause) - 1) for clause in clauses]


def holds(rows: list[Row], model: Iterable[int]) -> bool:
    true = set(model)
    return all(sum(literal in true for literal in literals) <= most for literals, most in rows)


@functools.cache
def _columns(variables: int) -> dict[int, int]:
    """By literal: a bit for each assignment in which it is true. 0 has all of them."""
    columns = {0: (every := (1 << (1 << variables)) - 1)}
    for variable in range(1, variables + 1):
        columns[-variable] = every // ((1 << (1 << variable - 1)) + 1)
        columns[variable] = every ^ columns[-variable]
    return columns


def truth_table(rows: list[Row], variables: int, among: int = -1) -> int:
    """A bit for each model."""
    columns = _columns(variables)
    models = columns[0] & among
    for literals, most in rows:
        spare = len(literals) - most  # so many must be false
        false = [models] + [0] * spare  # by count: where at least so many are
        for literal in literals:
            for count in range(spare, 0, -1):
                false[count] |= false[count - 1] & columns[-literal]
        models = false[-1]
    return models


def _search(rows: list[Row], true: set[int]) -> set[int] | None:
    """Davis, Putnam, Logemann and Loveland's procedure."""
    waiting = [(rows, true)]
    while waiting:
        rows, true = waiting.pop()
        left = [
            (
                [x for x in row if x not in true and -x not in true],
                most - sum(x in true for x in row),
            )
            for row, most in rows
        ]
        left = [(row, most) for row, most in left if len(row) > most]
        if not left:
            return true
        row, most = min(left, key=lambda pair: (min(pair[1], 1), len(pair[0])))
        if most > 0:
            waiting += [(left, true | {row[0]}), (left, true | {-row[0]})]
        elif not most:
            forced = {-x for row, most in left if not most for x in row}
            waiting += [(left, true | forced)] * all(-x not in forced for x in forced)
    return None


class Oracle:
    def __init__(self, rows: list[Row], variables: int) -> None:
        self.rows, self._variables = rows, variables
        self._table = truth_table(rows, variables) if variables <= _MOST_IN_TABLE else None
        self._is_void = False

    def model(self, assumed: Iterable[int] = ()) -> list[int] | None:
        true, names = set(assumed), range(1, self._variables + 1)
        if self._is_void or any(-literal in true for literal in true):
            return None
        if self._table is None:
            found = _search(self.rows, true)
            self._is_void = found is None and not true
            return None if found is None else [v if v in found else -v for v in names]
        columns, models = _columns(self._variables), self._table
        for literal in true:
            models &= columns[literal]
        return (
            [v if models.bit_length() - 1 >> v - 1 & 1 else -v for v in names] if models else None
        )
