"""Check an LRAT or SLRAT proof against a formula, streaming the file."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from lazysat.checker import closure, constraints, steps, stops, store
from lazysat.checker.grids import headings_of, on_grid
from lazysat.checker.header import BadHeaderError, ProofHead, read_header
from lazysat.checker.moves import BOX, MAPS, WIDTH, moves_in
from lazysat.checker.other_formats import other_format
from lazysat.checker.premises import premises_of
from lazysat.checker.reading import BINARY, TALLY, TEXT, WORDS, Array
from lazysat.errors import Progress
from lazysat.formats.source import as_utf8, byte_chunks, whole_lines
from lazysat.model.arrays import select
from lazysat.model.formula import Formula, as_formula
from lazysat.model.limits import MAX_VARIABLES

_LEAST_DROPPED = 50_000  # steps between two looks for deleted clauses


@attrs.frozen
class Verdict:
    """True if the proof holds. If not, `reason` names the first bad step."""

    verified: bool
    reason: str
    steps: int

    def __bool__(self) -> bool:
        return self.verified


def check_proof(clauses: Iterable[Iterable[int]], path: str | Path) -> Verdict:
    """Whether the LRAT or SLRAT file refutes these clauses, which it numbers from 1.

    The verdict is true or false, and has `reason` and `steps`.

    >>> _ = solve("vdw:3,3,9", proof="w.lrat", proof_format="lrat")
    >>> bool(check_proof(problem("vdw:3,3,9").encode(), "w.lrat"))
    True
    """
    formula = as_formula(clauses)
    return check_chunks(formula, byte_chunks(path, limit=np.inf))


def check_chunks(
    formula: Formula,
    chunks: Iterator[bytes],
    progress: Progress | None = None,
    after_piece: Callable[["Checker"], object] | None = None,
) -> Verdict:
    """`after_piece` may look at the checker whenever it has taken some more steps."""
    first = next(chunks, b"")
    chunks, binary, head = itertools.chain([first], chunks), first[:1] in (b"a", b"d"), ProofHead()
    try:
        if not binary:
            head, chunks = read_header(whole_lines(as_utf8(chunks)))
        checker = Checker(formula, head, BINARY if binary else TEXT)
    except BadHeaderError as error:
        return Verdict(False, "line {}: {}".format(*error.args), 0)
    for piece in chunks:
        checker.take(piece)
        if after_piece:
            after_piece(checker)
        if not checker.wants_more:
            break
        if progress:
            progress(f"checking the proof: {checker.verdict().steps:,} steps")
    verdict = checker.verdict()
    if verdict or not (other := other_format(first)):
        return verdict
    return attrs.evolve(verdict, reason=f"{verdict.reason.partition(':')[0]}: {other}")


class Checker:
    """It takes the steps of one proof piece by piece, up to the empty clause or a bad step."""

    def __init__(self, formula: Formula, head: ProofHead, form: int = WORDS) -> None:
        premises, self._moves = premises_of(formula, head), on_grid(moves_in(head), head)
        formula, (ranges, constraint_ranges) = premises.formula, premises.ranges(self._moves, head)
        self.tally = tally = np.zeros(1, TALLY)[0]
        tally.line, tally.is_slrat = 1 + head.lines, head.version
        tally.clauses = tally.last_id = len(formula)
        tally.form, self._unit = form, "binary record" if form == BINARY else "line"
        self.clauses = _Clauses(formula, premises.states, ranges)
        self._assignment = _assignment(max(formula.variables, int(self._moves.variables.max())))
        counted = constraints.packed(premises.constraints, constraint_ranges)
        headings = headings_of(self._moves, head.permutations)
        permutations = *closure.packed(head.permutations), headings
        self._declared = permutations, counted, self._moves.packed()
        self._numbers, self._rest, self._stop = np.empty(0, np.int64), b"", stops.MORE
        self.accepted = b""  # of the last piece

    @property
    def wants_more(self) -> bool:
        """Whether every step so far holds, and none is the empty clause."""
        return self._stop == stops.MORE

    @property
    def bad_step(self) -> int:
        """Its id, or 0."""
        return 0 if self._stop in (stops.MORE, stops.VERIFIED) else int(self.tally.step)

    @property
    def last_id(self) -> int:
        return int(self.tally.last_id)

    def take(self, piece: bytes) -> None:
        tally, text = self.tally, self._rest + piece
        most = len(text) // (2 if tally.form == TEXT else 1) + 2
        self._numbers = _roomy(self._numbers, 2 * most)
        self._check(text, self._numbers, most)
        self.accepted, self._rest = text[: tally.position], text[tally.position :]

    def take_words(self, words: Array) -> None:
        """Whole lines, as `model/log_format.py` has them."""
        self._check(b"", words, len(words))

    def _check(self, text: bytes, numbers: Array, most: int) -> None:
        tally = self.tally
        tally.clauses, tally.position = self.clauses.make_room(tally.clauses, most), 0
        given = np.frombuffer(text, np.uint8), self.clauses.store, self._declared
        while True:
            self._stop = steps.check_lines(*given, *self._assignment, tally, numbers)
            if self._stop != stops.NEEDS_VARIABLE or tally.culprit > MAX_VARIABLES:
                return
            self._assignment = _assignment(2 * int(tally.culprit))

    def verdict(self) -> Verdict:
        tally, checked = self.tally, int(self.tally.steps)
        if self._stop == stops.VERIFIED:
            return Verdict(True, "", checked)
        place = f"{self._unit} {tally.line}"
        step = f", step {tally.step}" if self.bad_step else ""
        cause = stops.CAUSES[self._stop].format(tally.culprit)
        return Verdict(False, f"{place}{step}: {cause}", checked)

    def excess(self, ids: Array, claims: Array) -> str | None:
        """The first claim that goes beyond what the checker has worked out, in words.

        Each clause has a row of claims: a range, and a pure range. It must be of the input or of
        the last piece.
        """
        known, starts, _, literals, ranges = self.clauses.store
        places: Array = np.searchsorted(known[: self.tally.clauses], ids)
        found = ranges[2 * places[:, None] + [0, 1]]
        is_beyond = claims & ~found != 0 if self._moves.kind == MAPS else claims > found
        if self._moves.kind >= BOX:
            is_beyond |= claims & WIDTH > found & WIDTH
        is_beyond &= (starts[places + 1] > starts[places])[:, None]  # nothing is false of no model
        for row, column in np.argwhere(is_beyond)[:1]:
            clause = literals[starts[places[row]] : starts[places[row] + 1]].tolist()
            claimed, held = (self._in_words(own[row, column]) for own in (claims, found))
            kind = ("range", "symmetric range")[column]
            return f"the clause {clause} has the {kind} {claimed}, where {held} holds"
        return None

    def _in_words(self, range_: int) -> str:
        if self._moves.kind >= BOX and range_:
            return f"{range_ & WIDTH} by {(range_ >> 32) + 1}"
        return format(range_, "#b" if self._moves.kind == MAPS else "d")


class _Clauses:
    """The arrays of a store. Memory follows the clauses that are not deleted."""

    def __init__(self, formula: Formula, states: Any, ranges: Any) -> None:
        ids, starts = np.arange(1, len(formula) + 1), formula.offsets.astype(np.int64)
        self.store = ids, starts, states, formula.literals.astype(np.int32), ranges
        self._inputs = self._kept = len(formula)

    def make_room(self, count: int, numbers: int) -> int:
        """For the steps that so many numbers may make. Gives how many clauses it then holds."""
        ids, starts, alive, literals, ranges = self.store
        if count > 2 * self._kept + _LEAST_DROPPED:
            is_kept = (alive[:count] != store.DELETED) | (np.arange(count) < self._inputs)
            kept = np.flatnonzero(is_kept)
            some, offsets = select(literals, starts[: count + 1], kept)
            count = self._kept = len(kept)
            ids[:count], alive[:count], starts[: count + 1] = ids[kept], alive[kept], offsets
            literals[: len(some)] = some
            ranges[: 2 * count] = ranges[2 * kept[:, None] + [0, 1]].ravel()
        most = count + numbers // 3 + 2
        self.store = (
            _roomy(ids, most, count),
            _roomy(starts, most, count + 1),
            _roomy(alive, most, count),
            _roomy(literals, starts[count] + numbers, starts[count]),
            _roomy(ranges, 2 * most, 2 * count),
        )
        return count


def _assignment(variables: int) -> tuple[Any, Any]:
    return np.zeros(2 * variables + 2, np.int8), np.zeros(2 * variables + 2, np.int32)


def _roomy(array: Any, size: int, used: int = 0) -> Any:
    """Pages that are never touched take no memory."""
    if len(array) >= size:
        return array
    larger = np.empty(3 * size, array.dtype)
    larger[:used] = array[:used]
    return larger
