"""Local search over whole constraints. It finds models, and can refute nothing.

Every clause and constraint is a row that says "the true ones of these literals weigh at most k",
and its violation is the excess. A step takes a violated row, and flips the true literal of it that
lowers the penalised violation most. Where that lowers nothing, the violated rows' penalties grow.
"""

import numpy as np

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.jit.algorithms import scramble
from lazysat.model.arrays import Ints, distinct, offsets_of
from lazysat.model.formula import Formula, all_literals

_TABU = 2  # the last flips, which are not undone at once
_FIRST_RUN, _LONGEST_RUN = 5000, 200_000  # flips between fresh starts; each run is twice as long
_FIXED = 1 << 62  # as the time of a variable's last flip


class Inequality(Struct):
    start: Int32
    size: Int32
    place: Int32  # among the violated rows
    bound: int
    load: int  # the weight of its true literals
    heaviest: int
    step: float  # of its penalty: one over its mean weight, so that all rows count alike
    penalty: float


class Term(Struct):
    row: Int32
    literal: Int32
    weight: int


class LocalState(Struct):
    rows: Vec[Inequality]
    terms: Vec[Term]  # row after row
    occurrences: Vec[Term]  # the same, variable after variable
    starts: Vec[int]  # by variable, into those
    first_values: Vec[Int8]  # by variable, as are the next three
    values: Vec[Int8]
    costs: Vec[float]  # what a flip adds to the penalised violation
    flipped: Vec[int]  # when
    violated: Vec[Int32]
    flips: int
    run_end: int
    run_length: int
    draws: int
    work: int


@kernel
def _is_true(s: LocalState, literal: int) -> bool:
    return s.values[literal >> 1] != literal & 1


@kernel
def _add_costs(s: LocalState, row: Inequality, penalty: float) -> None:
    """What the row, with this penalty, adds to the costs of its variables."""
    excess = row.load - row.bound
    if excess + row.heaviest > 0:
        s.work += row.size
        for place in range(row.start, row.start + row.size):
            term = s.terms[place]
            after = excess - term.weight if _is_true(s, term.literal) else excess + term.weight
            s.costs[term.literal >> 1] += penalty * (max(after, 0) - max(excess, 0))


@kernel
def _set_load(s: LocalState, number: int, load: int) -> None:
    row = s.rows[number]
    if load > row.bound >= row.load:
        row.place = len(s.violated)
        s.violated.push(number)
    elif row.load > row.bound >= load:
        last = s.violated.pop()
        if last != number:
            s.violated[row.place], s.rows[last].place = last, row.place
    row.load = load


@kernel
def _flip(s: LocalState, variable: int) -> None:
    for place in range(s.starts[variable], s.starts[variable + 1]):
        term = s.occurrences[place]
        row = s.rows[term.row]
        change = -term.weight if _is_true(s, term.literal) else term.weight
        if row.load + max(change, 0) + row.heaviest <= row.bound:  # far from its bound, as most are
            row.load += change
        else:
            _add_costs(s, row, -row.penalty)
            _set_load(s, term.row, row.load + change)
            s.values[variable] ^= 1
            _add_costs(s, row, row.penalty)
            s.values[variable] ^= 1
    s.values[variable] ^= 1
    s.work += 8 + s.starts[variable + 1] - s.starts[variable]
    s.flipped[variable] = s.flips


@kernel
def _count_again(s: LocalState) -> None:
    """From the values as they are, with every penalty at its first step."""
    s.violated.clear()
    s.costs.set_zeros(len(s.values))
    for number in range(len(s.rows)):
        row, load = s.rows[number], 0
        for place in range(row.start, row.start + row.size):
            load += s.terms[place].weight * _is_true(s, s.terms[place].literal)
        row.load, row.penalty = row.bound, row.step
        _set_load(s, number, load)
        _add_costs(s, row, row.step)
    s.work += len(s.terms) + len(s.values)


@kernel
def _best_in(s: LocalState, row: Inequality) -> int:
    """The variable to flip, or 0. The oldest wins a tie."""
    best = 0
    for place in range(row.start, row.start + row.size):
        literal = s.terms[place].literal
        variable = literal >> 1
        if _is_true(s, literal) and s.flipped[variable] < s.flips - _TABU:
            gain = s.costs[best] - s.costs[variable]
            if not best or gain > 0 or (not gain and s.flipped[variable] < s.flipped[best]):
                best = variable
    s.work += 4 + row.size
    return best


@entry
def _search(s: LocalState, work: int) -> bool:
    """Until no row is violated, or for so much work. Calling again goes straight on."""
    last = s.work + work
    while s.work < last and (len(s.violated) or not s.run_end):
        if s.flips >= s.run_end:
            s.values.copy_from(s.first_values.span())
            s.run_end, s.run_length = s.flips + s.run_length, min(2 * s.run_length, _LONGEST_RUN)
            _count_again(s)
            continue
        s.flips, s.draws = s.flips + 1, s.draws + 1
        drawn = (scramble(s.draws) & 0xFFFFFFFF) * len(s.violated) >> 32
        variable = _best_in(s, s.rows[s.violated[drawn]])
        if not variable or s.costs[variable] >= 0:
            for number in s.violated:
                s.rows[number].penalty += s.rows[number].step
                _add_costs(s, s.rows[number], s.rows[number].step)
            s.work += len(s.violated)
        if variable:
            _flip(s, variable)
    return s.run_end > 0 and not len(s.violated)


@entry
def _polish(s: LocalState) -> None:
    """In a model, make false each literal of the last row that no other row needs."""
    last = s.rows[len(s.rows) - 1]
    for own in range(last.start, last.start + last.size):
        variable, is_free = s.terms[own].literal >> 1, _is_true(s, s.terms[own].literal)
        for place in range(s.starts[variable], s.starts[variable + 1]):
            term = s.occurrences[place]
            row = s.rows[term.row]
            is_free &= _is_true(s, term.literal) or row.load + term.weight <= row.bound
        for place in range(s.starts[variable], s.starts[variable + 1] if is_free else 0):
            term = s.occurrences[place]
            s.rows[term.row].load += -term.weight if _is_true(s, term.literal) else term.weight
        s.values[variable] ^= is_free
    _count_again(s)


@entry
def _tighten(s: LocalState, by: int) -> None:
    s.rows[len(s.rows) - 1].bound -= by
    _count_again(s)
    s.run_end = s.flips + s.run_length


@entry
def _build(
    s: LocalState, literals: Span[Int32], offsets: Span[int], bounds: Span[int], weights: Span[int]
) -> None:
    """Repeats of a literal add up, and a literal cancels against its negation."""
    for number in range(len(bounds)):
        row = s.rows.push_zero()
        own = literals.part(offsets[number], offsets[number + 1] - offsets[number])
        row.start, row.bound = len(s.terms), bounds[number]
        for place in range(offsets[number], offsets[number + 1]):
            literal = literals[place]
            s.flipped[literal >> 1] += weights[place] * (1 - 2 * (literal & 1))
            row.bound -= weights[place] * (literal & 1)
        for literal in own:
            weight, s.flipped[literal >> 1] = s.flipped[literal >> 1], 0
            if weight:
                term = s.terms.push_zero()
                term.row, term.weight = number, abs(weight)
                term.literal = literal & -2 | (weight < 0)
                row.bound += max(-weight, 0)
                row.heaviest = max(row.heaviest, abs(weight))
                row.load += abs(weight)
                s.starts[literal >> 1] += 1
        row.size = len(s.terms) - row.start
        row.step = row.size / max(row.load, 1)
    for variable in range(1, len(s.starts)):
        s.starts[variable] += s.starts[variable - 1]
    s.occurrences.resize(len(s.terms))
    for term in s.terms:
        s.starts[term.literal >> 1] -= 1
        copy = s.occurrences[s.starts[term.literal >> 1]]
        copy.row, copy.literal, copy.weight = term.row, term.literal, term.weight
    s.work += 4 * len(literals)


class LocalSearch:
    def __init__(self, formula: Formula, seed: int = 0) -> None:
        sizes = np.diff(formula.offsets)
        _, ends, most, weights = formula.counted
        bounds, offsets = np.append(sizes - 1, most), offsets_of(np.append(sizes, np.diff(ends)))
        weights = np.pad(weights, (len(formula.literals), 0), constant_values=1)
        literals = all_literals(formula).copy()
        literals[: len(formula.literals)] *= -1
        self._names = distinct(np.append(np.abs(literals), 0))
        self._state = s = LocalState()
        s.draws = seed << 40 & 2**62 - 1
        s.starts.assign(np.zeros(len(self._names) + 1))
        s.flipped.assign(np.zeros(len(self._names)))
        wide = (span(part, np.int64) for part in (offsets, bounds, weights))
        _build(s, span(self._inner(literals), np.int32), *wide)
        self.begin([], [])

    def _inner(self, literals: Ints) -> Ints:
        return 2 * np.searchsorted(self._names, np.abs(literals)) + (literals < 0)

    def begin(self, assumptions: list[int], phases: list[int]) -> None:
        """Each run starts from the phases, and else from false. Assumptions are never flipped."""
        s, values = self._state, np.zeros(len(self._names), np.int8)
        s.flipped.assign(np.full(len(values), -_TABU - 1))
        for chosen, time in (phases, -_TABU - 1), (assumptions, _FIXED):
            literals = np.array(chosen, np.int32)
            inner = self._inner(literals[np.isin(np.abs(literals), self._names)])
            values[inner >> 1], s.flipped.array[inner >> 1] = 1 - (inner & 1), time
        s.first_values.assign(values)
        s.values.assign(values)
        s.flips, s.run_end, s.run_length = 0, 0, _FIRST_RUN

    def polish(self) -> None:
        """Take all the free steps of a model at once. To search for each would be quadratic."""
        _polish(self._state)

    def tighten(self, by: int) -> None:
        """Lower the bound of the formula's last constraint, and go on from where it stands."""
        _tighten(self._state, by)

    def run(self, work: int) -> bool:
        """Whether it has a model."""
        return bool(_search(self._state, work))

    @property
    def work(self) -> int:
        return self._state.work

    def model(self) -> list[int]:
        """The literals of the variables that its formula holds."""
        return np.where(self._state.values.array > 0, self._names, -self._names)[1:].tolist()
