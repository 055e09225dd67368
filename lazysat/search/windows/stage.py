"""A stage tries the patterns in one window. It deals them out, and judges by what comes back."""

import attrs

from lazysat.model.arrays import Ints

RETRY = 8  # where attempts ran out, start over once the conflicts have grown so many times
WHOLE_SHARE = 0.1  # the whole formula's conflicts, over those of windows that give lemmas
_LEAST_MISSES = 6
_MOST_MISSES = 0.7, 0.85  # their share of the patterns that ends a cheap stage, and a dear one
_DEAR = 10_000  # conflicts; beside so many, the search for a few more models costs little
_LEAST_LEMMAS = 30  # from here on, each must have cost more conflicts than there are of them
_ATTEMPT_SHARE = 16  # an attempt may cost this part of all conflicts so far


def attempt_budget(window_after: int, conflicts: int) -> int:
    return max(2 * window_after, conflicts // _ATTEMPT_SHARE)


@attrs.define
class Tally:
    """Of trying some patterns, which it knows by their numbers."""

    misses: int = 0  # patterns that a model of the window has
    timeouts: int = 0
    conflicts: int = 0
    cores: list[Ints] = attrs.Factory(list)  # the lemmas, as other solvers take them
    refuted: set[int] = attrs.Factory(set)
    seen: set[int] = attrs.Factory(set)  # all the patterns in those models
    is_void: bool = False  # the window has no model at all


class Stage:
    def __init__(self, widths: list[int], refuted: set[int]) -> None:
        """`refuted` is shared with the other stages."""
        self.lemmas = self.misses = self.timeouts = self.conflicts = 0
        self._widths, self._refuted, self._seen = widths, refuted, set[int]()
        self._next = self._width = 0
        self._before = 0, 0  # the lemmas and misses at the last width
        self._out: list[int] = []  # for each hand that is out: the seen patterns that it skipped

    @property
    def ran_out(self) -> bool:
        return self.timeouts > self.lemmas // 4

    @property
    def tried(self) -> int:
        return self.lemmas + self.misses + self.timeouts

    @property
    def hands_out(self) -> int:
        return len(self._out)

    def _is_failing(self) -> bool:
        gained, missed = self.lemmas - self._before[0], self.misses - self._before[1]
        most = _MOST_MISSES[self.conflicts >= _DEAR]
        lately = missed > most * (gained + missed) and self.misses >= _LEAST_MISSES
        return lately and self.misses > most * (self.lemmas + self.misses)

    def deal(self, count: int) -> tuple[int, ...]:
        """A *hand*: the next patterns to try. It is empty once the stage is over."""
        hand, skipped = list[int](), 0
        while len(hand) < count and (number := self._next) < len(self._widths):
            if self._widths[number] > self._width:
                if self._is_failing():
                    self._end()
                    break
                self._before, self._width = (self.lemmas, self.misses), self._widths[number]
            self._next += 1
            if number in self._refuted:
                continue
            if number not in self._seen:
                hand.append(number)
            elif hand or self._out:  # it must not count before the lemmas that lie ahead of it
                skipped += 1
            else:
                self.misses += 1
        self._out += [skipped] if hand else []
        return tuple(hand)

    def note(self, outcome: Tally) -> None:
        self.lemmas += len(outcome.cores)
        self.misses += outcome.misses + self._out.pop(0)
        self.timeouts += outcome.timeouts
        self.conflicts += outcome.conflicts
        self._refuted |= outcome.refuted
        self._seen |= outcome.seen
        is_cheap = self.lemmas >= _LEAST_LEMMAS and self.lemmas**2 > self.conflicts
        if is_cheap or self.ran_out or outcome.is_void:
            self._end()

    def _end(self) -> None:
        self._next = len(self._widths)
