"""What a proof may cite: clauses, cardinality constraints, and the counters that go with them."""

from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.mappings.clause_set import ClauseSet
from lazysat.mappings.grid_ranges import corners
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints
from lazysat.model.counter import Counter, Recovered, helper_count, with_counters
from lazysat.model.formula import Formula, join
from lazysat.model.lex_leader import Breaking
from lazysat.model.weights import AtMost, weights_of

Key = tuple[tuple[int, ...], int, tuple[int, ...]]


def _key(constraint: AtMost) -> Key:
    return tuple(constraint[0]), constraint[1], tuple(weights_of(constraint))


@attrs.frozen(eq=False)
class Premises:
    formula: Formula  # as it was given
    numbering: Numbering
    with_counter: list[AtMost]  # the constraints that the engine has a counter for
    helpers: Ints  # the engine's variables of those counters
    recovered: list[Recovered]
    symmetric: list[AtMost]  # those that an image may rest on
    broken: Breaking | None
    last_symmetries: list[Ints] | None  # under a horizon: those that keep all symmetric clauses
    searched: ClauseSet  # the first batch, with its ranges
    ranges: Ranges
    counted: list[AtMost]  # its last rows


class Numbered:
    """The premises as one format numbers them. SLRAT has only the counters that the engine had."""

    def __init__(self, premises: Premises, *, is_slrat: bool) -> None:
        formula, broken = premises.formula, premises.broken
        self.premises, self.is_slrat, given = premises, is_slrat, formula.atmost
        self.constraints = given + [part.constraint for part in premises.recovered]
        listed = list(enumerate(self.constraints))
        self._numbers = {_key(pair): number for number, pair in reversed(listed)}
        used = sorted({self._numbers[_key(pair)] for pair in premises.with_counter})
        chosen = used if is_slrat else range(len(given))
        formula = join([formula, broken.clauses(formula.variables)]) if broken else formula
        self.clauses, places = with_counters(formula, [self.constraints[n] for n in chosen])
        self._counters: dict[int, Counter] = dict(zip(chosen, places, strict=True))

    def outer(self) -> Ints:
        """By the engine's literal: the proof's, or 0 for the activation literal."""
        numbering, helpers = self.premises.numbering, self.premises.helpers
        outer = numbering.outer(np.arange(2 * numbering.size + 2))
        if broken := self.premises.broken:  # variables may have come since its helpers were made
            shift = self.premises.formula.variables - broken.variables
            outer += np.sign(outer) * shift * (np.abs(outer) > broken.variables)
        names = [
            self._counters[self._numbers[_key(pair)]].first + np.arange(helper_count(pair))
            for pair in self.premises.with_counter
        ]
        outer[2 * helpers] = np.concatenate([helpers[:0], *names])
        outer[2 * helpers + 1] = -outer[2 * helpers]
        return outer

    def derivations(self) -> list[Ints]:
        """For each constraint, the clauses by which it propagates, numbered from 0."""
        given = range(len(self.premises.formula.atmost))
        counters = (self._counters.get(number) for number in given)
        own = [np.array(counter.clauses if counter else (), int) for counter in counters]
        return own + [part.derivation for part in self.premises.recovered]

    def symmetric_first(self) -> list[int]:
        """The constraints' numbers from 0, in the order in which to prefer them."""
        symmetric = set(map(_key, self.premises.symmetric))
        numbers = range(len(self.constraints))
        return sorted(numbers, key=lambda number: _key(self.constraints[number]) not in symmetric)

    def boxes(self) -> Iterator[tuple[list[int], int, int, int]]:
        """On a grid, each box's first literals, their constraint's number or 0, and its sides."""
        searched, numbering = self.premises.searched, self.premises.numbering
        if numbering.grid is None or numbering.grid.wrap:
            return
        outer, first_counted = self.outer(), len(searched) - len(counted := self.premises.counted)
        for first, width, height in np.transpose(corners(self.premises.ranges)).tolist():
            own = searched.literals[searched.offsets[first] : searched.offsets[first + 1]]
            is_clause = first < first_counted
            number = 0 if is_clause else 1 + self._numbers[_key(counted[first - first_counted])]
            yield outer[own].tolist(), number, width, height

    def header(self) -> Iterator[str]:
        """SLRAT's lines for recovered constraints, static breaking and counters."""
        broken = self.premises.broken
        yield from (part.line() for part in self.premises.recovered)
        if broken or self._counters:
            yield f"v {self.premises.formula.variables} 0"
        yield from broken.header() if broken else ()
        yield from (f"s {number + 1} 0" for number in self._counters)
