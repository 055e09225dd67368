"""Find models in plain Python. This shares nothing with the solver, and is for small formulas."""

import functools
from collections.abc import Iterable
from typing import Any

Bounded = Any  # at most so many of the literals are true; or (literals, k, weights)
_MOST_IN_TABLE = 18  # variables


def rows_of(clauses: Iterable[list[int]]) -> list[Bounded]:
    return [([-literal for literal in clause], len(clause) - 1) for clause in clauses]


def _terms(row: Bounded) -> Iterable[tuple[int, int]]:
    return zip(row[0], row[2] if row[2:] else [1] * len(row[0]), strict=True)


def _room(row: Bounded, true: set[int]) -> int:
    return row[1] - sum(weight for literal, weight in _terms(row) if literal in true)


def _is_clause(row: Bounded) -> bool:
    return len(row) == 2 and row[1] == len(row[0]) - 1


def holds(rows: list[Bounded], model: Iterable[int]) -> bool:
    true = set(model)
    return all(_room(row, true) >= 0 for row in rows)


@functools.cache
def _columns(variables: int) -> dict[int, int]:
    """By literal: a bit for each assignment in which it is true. 0 has all of them."""
    columns = {0: (every := (1 << (1 << variables)) - 1)}
    for variable in range(1, variables + 1):
        columns[-variable] = every // ((1 << (1 << variable - 1)) + 1)
        columns[variable] = every ^ columns[-variable]
    return columns


def truth_table(rows: list[Bounded], variables: int, among: int = -1) -> int:
    """A bit for each model."""
    columns = _columns(variables)
    models = columns[0] & among
    for row in rows:
        if row[2:]:
            by_room = {row[1]: models}
            for literal, weight in _terms(row):
                before, by_room = by_room, {r: m & columns[-literal] for r, m in by_room.items()}
                for room, some in (pair for pair in before.items() if pair[0] >= weight):
                    by_room[room - weight] = by_room.get(room - weight, 0) | some & columns[literal]
            models = functools.reduce(int.__or__, by_room.values())
            continue
        literals, most = row
        spare = len(literals) - most  # so many must be false
        false = [models] + [0] * spare  # by count: where at least so many are
        for literal in literals:
            for count in range(spare, 0, -1):
                false[count] |= false[count - 1] & columns[-literal]
        models = false[-1]
    return models


class _Search:
    """Davis, Putnam, Logemann and Loveland's procedure. A set of clauses is a bit for each."""

    def __init__(self, rows: list[Bounded], variables: int) -> None:
        self._names = range(1, variables + 1)
        self._counted = [row for row in rows if not _is_clause(row)]
        self._satisfied = {x: 0 for v in self._names for x in (v, -v)}
        self._all = 0
        for number, row in enumerate(own[0] for own in rows if _is_clause(own)):
            if len(set(row)) == len(set(map(abs, row))):
                self._all |= 1 << number
                for literal in row:
                    self._satisfied[-literal] |= 1 << number

    def _choices(self, true: set[int], free: list[int]) -> list[set[int]]:
        """What to make true next: nothing after a conflict, what is forced, or either sign."""
        satisfied, left, one, two, three = self._satisfied, self._all, 0, 0, 0
        for literal in true:
            left &= ~satisfied[literal]
        for variable in free:
            has = satisfied[variable] | satisfied[-variable]
            one, two, three = one | has, two | one & has, three | two & has
        room = [(row, _room(row, true)) for row in self._counted]
        if left & ~one or any(most < 0 for _, most in room):
            return []
        forced = {-x for row, most in room for x, w in _terms(row) if w > most and abs(x) in free}
        if units := left & ~two:
            forced |= {x for v in free for x in (v, -v) if satisfied[x] & units}
        if forced or not free:
            return [forced] * all(-literal not in forced for literal in forced)
        short = left & ~three or left
        best = max(free, key=lambda v: ((satisfied[v] | satisfied[-v]) & short).bit_count())
        return [{best}, {-best}]

    def model(self, assumed: set[int]) -> list[int] | None:
        waiting = [assumed]
        while waiting:
            true = waiting.pop()
            free = [v for v in self._names if v not in true and -v not in true]
            choices = self._choices(true, free)
            if choices and not free:
                return sorted(true, key=abs)
            waiting += [true | choice for choice in choices]
        return None


class Oracle:
    def __init__(self, rows: list[Bounded], variables: int, before: "Oracle | None" = None) -> None:
        """For these rows, and those of the oracle before."""
        self.rows: list[Bounded] = (before.rows if before else []) + rows
        self._variables, self._is_void = variables, False
        self._table: int = -1
        self._last: list[int] = before._last if before and holds(rows, before._last) else []
        if variables <= _MOST_IN_TABLE:
            self._table = truth_table(rows, variables, before._table if before else -1)

    @functools.cached_property
    def _search(self) -> _Search:
        return _Search(self.rows, self._variables)

    def model(self, assumed: Iterable[int] = ()) -> list[int] | None:
        true, names = set(assumed), range(1, self._variables + 1)
        if self._is_void or any(-literal in true for literal in true):
            return None
        if self._table < 0:
            fits = self._last and true <= set(self._last)
            found = self._last if fits else self._search.model(true)
            self._is_void, self._last = found is None and not true, found or self._last
            return found
        columns, models = _columns(self._variables), self._table
        for literal in true:
            models &= columns[literal]
        last = models.bit_length() - 1
        return [v if last >> v - 1 & 1 else -v for v in names] if models else None
