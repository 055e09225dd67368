"""Check an LRAT or SLRAT proof against a formula, streaming the file."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from lazysat.checker import closure, constraints, steps, store
from lazysat.checker.header import BadHeaderError, Header, read_header
from lazysat.checker.moves import moves_in
from lazysat.checker.other_formats import other_format
from lazysat.checker.premises import premises_of
from lazysat.checker.reading import (
    BINARY,
    CLAUSES,
    CULPRIT,
    FORM,
    IS_SLRAT,
    LAST_ID,
    LINE,
    POSITION,
    STEP,
    STEPS,
    TEXT,
)
from lazysat.formats.source import as_text, byte_chunks, whole_lines
from lazysat.model.formula import Formula, as_formula, select
from lazysat.model.limits import MAX_VARIABLES

_LEAST_DROPPED = 50_000  # steps between two looks for deleted clauses
_CAUSES = {
    store.NEEDS_VARIABLE: "variable {} passes the limit",
    store.NOT_A_NUMBER: "this is no LRAT (a DRAT proof?)",
    store.UNFINISHED: "it lacks its hints or its last 0 (a cut file, or a DRAT proof?)",
    store.OLD_ID: "its id is not above every earlier one (another formula's proof?)",
    store.NO_SUCH_CLAUSE: "its hint {} is deleted or was never added",
    store.NOT_UNIT: "its hint {} is neither unit nor false",
    store.NO_CONFLICT: "its hints lead to no conflict",
    store.NO_IMAGES: "this step needs the first line 'slrat 1'",
    store.NO_SUCH_PERMUTATION: "permutation {} is not declared",
    store.NOT_PURE: "clause {} rests on input that the permutations do not map onto itself",
    store.NOT_THE_IMAGE: "it is not the image of clause {}",
    store.NO_SUCH_CONSTRAINT: "there is no constraint {}; before 'slrat 2' there are none",
    store.NOT_TOO_MANY: "constraint {} does not imply it",
    store.NOT_KEPT: "it cites {}, of which a permutation that is broken is no symmetry",
    store.OUT_OF_RANGE: "this instantiation of clause {} is outside its range",
    store.NO_RUN: "it is no unit whose hints are units that follow it up its chain",
}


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
    formula: Formula, chunks: Iterator[bytes], progress: Callable[[str], object] | None = None
) -> Verdict:
    first = next(chunks, b"")
    verdict = _check(formula, first, chunks, progress)
    if verdict or not (other := other_format(first)):
        return verdict
    return attrs.evolve(verdict, reason=f"{verdict.reason.partition(':')[0]}: {other}")


def _check(
    formula: Formula,
    first: bytes,
    chunks: Iterator[bytes],
    progress: Callable[[str], object] | None,
) -> Verdict:
    chunks, binary, head = itertools.chain([first], chunks), first[:1] in (b"a", b"d"), Header()
    try:
        if not binary:
            head, chunks = read_header(whole_lines(as_text(chunks)))
        premises, moves = premises_of(formula, head), moves_in(head)
    except BadHeaderError as error:
        return Verdict(False, "line {}: {}".format(*error.args), 0)
    formula, (ranges, constraint_ranges) = premises.formula, premises.ranges(moves)
    tally, rest = np.zeros(CULPRIT + 1, np.int64), b""
    tally[LINE], tally[IS_SLRAT] = 1 + head.lines, head.version
    tally[CLAUSES] = tally[LAST_ID] = len(formula)
    tally[FORM], unit = (BINARY, "binary record") if binary else (TEXT, "line")
    clauses, numbers = _Clauses(formula, premises.states, ranges), np.empty(0, np.int64)
    false, trail = _assignment(max(formula.variables, int(moves.variables.max())))
    counted = constraints.packed(premises.constraints, constraint_ranges)
    declared = closure.packed(head.permutations), counted, moves.packed()
    for piece in chunks:
        text = rest + piece
        most = len(text) // (1 if binary else 2) + 2
        tally[CLAUSES], tally[POSITION] = clauses.make_room(tally[CLAUSES], most), 0
        numbers, view = _roomy(numbers, 2 * most), np.frombuffer(text, np.uint8)
        while (
            stop := steps.check_lines(view, clauses.store, declared, false, trail, tally, numbers)
        ) == store.NEEDS_VARIABLE:
            if tally[CULPRIT] > MAX_VARIABLES:
                break
            false, trail = _assignment(2 * int(tally[CULPRIT]))
        checked, rest = int(tally[STEPS]), text[tally[POSITION] :]
        if stop == store.VERIFIED:
            return Verdict(True, "", checked)
        if stop != store.MORE:
            step = f", step {tally[STEP]}" if tally[STEP] else ""
            cause = _CAUSES[stop].format(tally[CULPRIT])
            return Verdict(False, f"{unit} {tally[LINE]}{step}: {cause}", checked)
        if progress:
            progress(f"checking the proof: {checked:,} steps")
    cause = f"{unit} {tally[LINE]}: the proof ends before the empty clause"
    return Verdict(False, cause, int(tally[STEPS]))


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
            _roomy(ids, most),
            _roomy(starts, most),
            _roomy(alive, most),
            _roomy(literals, starts[count] + numbers),
            _roomy(ranges, 2 * most),
        )
        return count


def _assignment(variables: int) -> tuple[Any, Any]:
    return np.zeros(2 * variables + 2, np.int8), np.zeros(2 * variables + 2, np.int32)


def _roomy(array: Any, size: int) -> Any:
    if len(array) >= size:
        return array
    larger = np.zeros(size + size // 2, array.dtype)
    larger[: len(array)] = array
    return larger
