"""What a proof may cite: clauses, cardinality constraints, and the counters that go with them."""

from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.mappings.numbering import Numbering
from lazysat.model.counter import Counter, Recovered, helper_count, with_counters
from lazysat.model.formula import AtMost, Formula, Ints

Key = tuple[tuple[int, ...], int]


def _key(constraint: AtMost) -> Key:
    return tuple(constraint[0]), constraint[1]


@attrs.frozen(eq=False)
class Premises:
    formula: Formula  # as it was given
    numbering: Numbering
    with_counter: list[AtMost]  # the constraints that the engine has a counter for
    helpers: Ints  # the engine's variables of those counters
    recovered: list[Recovered]
    symmetric: list[AtMost]  # those that an image may rest on


class Numbered:
    """The premises as one format numbers them. SLRAT has only the counters that the engine had."""

    def __init__(self, premises: Premises, *, is_slrat: bool) -> None:
        self.premises, given = premises, premises.formula.atmost
        self._numbers = {_key(pair): number for number, pair in reversed(list(enumerate(given)))}
        used = sorted({self._numbers[_key(pair)] for pair in premises.with_counter})
        chosen = used if is_slrat else range(len(given))
        self.clauses, places = with_counters(premises.formula, [given[n] for n in chosen])
        self._counters: dict[int, Counter] = dict(zip(chosen, places, strict=True))
        self.constraints = given + [part.constraint for part in premises.recovered]

    def outer(self) -> Ints:
        """By the engine's literal: the proof's, or 0 for the activation literal."""
        numbering, helpers = self.premises.numbering, self.premises.helpers
        outer = numbering.outer(np.arange(2 * numbering.size + 2))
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
        own = [
            np.array(self._counters[n].clauses if n in self._counters else (), int) for n in given
        ]
        return own + [part.derivation for part in self.premises.recovered]

    def symmetric_first(self) -> list[int]:
        """The constraints' numbers from 0, in the order in which to prefer them."""
        symmetric = set(map(_key, self.premises.symmetric))
        numbers = range(len(self.constraints))
        return sorted(numbers, key=lambda number: _key(self.constraints[number]) not in symmetric)

    def header(self) -> Iterator[str]:
        """SLRAT's lines for counters and for recovered constraints."""
        yield from (f"s {number + 1} 0" for number in self._counters)
        for part in self.premises.recovered:
            literals, bound = part.constraint
            yield " ".join(map(str, ["r", bound, *literals, 0, *(part.derivation + 1), 0]))
