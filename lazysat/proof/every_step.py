"""Have the checker verify every record of a log, with the range that the engine gave it.

The steps go to the checker as SLRAT. It works out their ranges as ever, and each of the engine's
must lie within the checker's. That needs no refutation, so it works on satisfiable formulas too.
"""

from collections.abc import Iterator

import numpy as np

from lazysat.checker.lrat import Checker
from lazysat.errors import FaultError
from lazysat.model.arrays import Ints
from lazysat.model.log_format import COUNTED, DERIVED, GIVEN, IMAGE
from lazysat.proof.log import Log
from lazysat.proof.premises import Premises
from lazysat.proof.wanted import Wanted
from lazysat.proof.write import Replay

_ANY_LENGTH = Wanted("slrat", False, 1 << 62)


def check_every_step(
    log: Log, premises: Premises, group: list[Ints], first: int, claims: Ints
) -> None:
    """`claims` has a row for each record from `first` on. The first bad one raises."""
    replay, done = Replay(log, premises, _ANY_LENGTH, str), 0
    t, records = replay.transcript, np.arange(first, first + len(claims))
    t.every_from, t.moves = first, premises.numbering.mapping is not None
    short = replay.transcribed(int(records[-1]), group)

    def compare(checker: Checker) -> None:
        nonlocal done
        for record in np.flatnonzero(t.ids.array == checker.bad_step) if checker.bad_step else ():
            raise replay.fault(int(record))
        written = slice(done, done := max(t.record + 1 - first, 0))
        _compare(checker, replay, records[written], claims[written])

    if short is None:
        replay.expanded(_instantiations(replay, records, claims)).checked(premises.formula)
    else:
        short.checked(premises.formula, compare)


def _compare(checker: Checker, replay: Replay, records: Ints, claims: Ints) -> None:
    ids = replay.transcript.ids.array[records]
    for place in np.flatnonzero(claims[:, 1]) if replay.has_activation else ():
        if not replay.literals(int(records[place])).all():  # it stands in for the symmetric bit
            claims[place, 1] = 0
    is_read = (ids > 0) & (ids <= checker.last_id)
    if excess := checker.excess(ids[is_read], claims[is_read]):
        raise FaultError(excess)
    for record in records[(ids == 0) & (claims[:, 0] > 0)].tolist():
        if replay.head(record)[0] == GIVEN:
            raise FaultError(f"the clause {replay.literals(record).tolist()} is not in the input")


def _instantiations(replay: Replay, records: Ints, claims: Ints) -> Iterator[tuple[int, int]]:
    """Where the symmetries have changed with the horizon, each is derived from the input."""
    for record, count in zip(records.tolist(), claims[:, 0].tolist(), strict=True):
        if replay.head(record)[0] in (GIVEN, DERIVED, IMAGE, COUNTED):
            yield from ((record, index) for index in range(count))
