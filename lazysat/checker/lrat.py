"""Check an LRAT or SLRAT proof against a formula, streaming the file."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from lazysat.checker import closure, constraints, steps
from lazysat.checker.header import BadHeaderError, Header, read_header
from lazysat.checker.other_formats import other_format
from lazysat.checker.premises import premises_of
from lazysat.checker.reading import (
    BINARY,
    CLAUSES,
    CULPRIT,
    FORM,
    IS_SLRAT,
    LINE,
    POSITION,
    STEP,
    TEXT,
)
from lazysat.formats.source import as_text, byte_chunks, whole_lines
from lazysat.model.formula import Formula, as_formula
from lazysat.model.limits import MAX_VARIABLES

_CAUSES = {
    steps.NEEDS_VARIABLE: "variable {} passes the limit",
    steps.NOT_A_NUMBER: "this is no LRAT (a DRAT proof?)",
    steps.UNFINISHED: "it lacks its hints or its last 0 (a cut file, or a DRAT proof?)",
    steps.OLD_ID: "its id is not above every earlier one (another formula's proof?)",
    steps.NO_SUCH_CLAUSE: "its hint {} is deleted or was never added",
    steps.NOT_UNIT: "its hint {} is neither unit nor false",
    steps.NO_CONFLICT: "its hints lead to no conflict",
    steps.NO_IMAGES: "an image step needs the first line 'slrat 1'",
    steps.NO_SUCH_PERMUTATION: "permutation {} is not declared",
    steps.NOT_PURE: "clause {} rests on input that the permutations do not map onto itself",
    steps.NOT_THE_IMAGE: "it is not the image of clause {}",
    steps.NO_SUCH_CONSTRAINT: "there is no constraint {}; before 'slrat 2' there are none",
    steps.NOT_TOO_MANY: "constraint {} does not imply it",
    steps.NOT_KEPT: "it cites {}, of which a permutation that is broken is no symmetry",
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
    """Whether the LRAT or SLRAT file refutes these clauses, which it numbers from 1."""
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
        premises = premises_of(formula, head)
    except BadHeaderError as error:
        return Verdict(False, "line {}: {}".format(*error.args), 0)
    formula = premises.formula
    count, rest = len(formula), b""
    tally = np.zeros(CULPRIT + 1, np.int64)
    tally[LINE], tally[CLAUSES], tally[IS_SLRAT] = 1 + head.lines, count, head.version
    tally[FORM], unit = (BINARY, "binary record") if binary else (TEXT, "line")
    ids, starts = np.arange(1, count + 1, dtype=np.int64), formula.offsets.astype(np.int64)
    alive, literals = premises.states, formula.literals.astype(np.int32)
    numbers, (false, trail) = np.empty(0, np.int64), _assignment(formula.variables)
    counted = constraints.packed(premises.constraints, premises.constraint_states)
    declared = closure.packed(head.permutations), counted
    for piece in chunks:
        text = rest + piece
        most = len(text) // (1 if binary else 2) + 2
        ids, starts, alive = (_roomy(a, tally[CLAUSES] + most) for a in (ids, starts, alive))
        literals, numbers = (
            _roomy(literals, starts[tally[CLAUSES]] + most),
            _roomy(numbers, 2 * most),
        )
        store, view = (ids, starts, alive, literals), np.frombuffer(text, np.uint8)
        tally[POSITION] = 0
        while (
            stop := steps.check_lines(view, store, declared, false, trail, tally, numbers)
        ) == steps.NEEDS_VARIABLE:
            if tally[CULPRIT] > MAX_VARIABLES:
                break
            false, trail = _assignment(2 * int(tally[CULPRIT]))
        checked, rest = int(tally[CLAUSES]) - count, text[tally[POSITION] :]
        if stop == steps.VERIFIED:
            return Verdict(True, "", checked)
        if stop != steps.MORE:
            step = f", step {tally[STEP]}" if tally[STEP] else ""
            cause = _CAUSES[stop].format(tally[CULPRIT])
            return Verdict(False, f"{unit} {tally[LINE]}{step}: {cause}", checked)
        if progress:
            progress(f"checking the proof: {checked:,} steps")
    cause = f"{unit} {tally[LINE]}: the proof ends before the empty clause"
    return Verdict(False, cause, int(tally[CLAUSES]) - count)


def _assignment(variables: int) -> tuple[Any, Any]:
    return np.zeros(2 * variables + 2, np.int8), np.zeros(2 * variables + 2, np.int32)


def _roomy(array: Any, size: int) -> Any:
    if len(array) >= size:
        return array
    larger = np.zeros(size + size // 2, array.dtype)
    larger[: len(array)] = array
    return larger
