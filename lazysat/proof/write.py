"""Turn a derivation log into a proof: SLRAT is a transcript of it, and a plain one an expansion."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lazysat.engine.ranges import describe
from lazysat.errors import FaultError, LongProofError, Progress, logger
from lazysat.groups.elements import element_of
from lazysat.jit import span
from lazysat.model.arrays import Ints, offsets_of
from lazysat.model.formula import Formula, with_constraints
from lazysat.model.log_format import RECORD_HEAD
from lazysat.proof import expand
from lazysat.proof.declarations import at_last_horizon, cited_elements, head_of
from lazysat.proof.encode_steps import Writer, write_steps
from lazysat.proof.log import Log
from lazysat.proof.premises import Numbered, Premises
from lazysat.proof.proof import Proof
from lazysat.proof.records import Expansion, find_records
from lazysat.proof.transcribe import Transcript, mark_needed, write_records
from lazysat.proof.wanted import Wanted

_MOST_GROWTH = 1000  # steps for each one that the log holds
_STEPS_AT_ONCE = 1 << 19
_RECORDS_AT_ONCE = 1 << 14
_WRITTEN_AT_ONCE = 1 << 18  # words, so that they are still in the cache when they are read
_WORDS_AT_ONCE = 1 << 23
_KEPT_WORDS = 1 << 26


class Pages:
    """Lends the log to kernels that only read it. Of a long one it keeps no page between calls."""

    def __init__(self, log: Log) -> None:
        self.words, self._log = log.words("r"), log

    def lend(self) -> Any:
        is_short = len(self.words) < _KEPT_WORDS
        return span(self.words if is_short else self._log.words("r")[: len(self.words)], np.int32)


def _lay_out_constraints(e: Expansion, numbered: Numbered) -> None:
    c, order, derivations = e.counted, numbered.symmetric_first(), numbered.derivations()
    chosen = with_constraints(Formula.of([]), *(numbered.constraints[number] for number in order))
    literals, offsets, bounds, weights = chosen.counted
    codes, places = 2 * np.abs(literals) + (literals < 0), np.arange(len(order))
    by_literal = np.argsort(codes, kind="stable")
    c.numbers.assign(order)
    c.bounds.assign(bounds)
    c.tallies.assign(0 * places)
    c.holders.assign(np.repeat(places, np.diff(offsets))[by_literal])
    c.weights.assign(weights[by_literal])
    c.holder_starts.assign(offsets_of(np.bincount(codes, minlength=len(e.marks))))
    sides = {number - 1: own for _, number, *own in numbered.boxes()}
    c.sides.assign([side for number in order for side in sides.get(number, (1, 1))])
    if not c.are_steps:
        c.derivations.assign(np.concatenate([derivations[number] for number in order]))
        c.derivation_starts.assign(offsets_of([len(derivations[number]) for number in order]))
        c.literals.assign(numbered.clauses.literals)
        c.offsets.assign(numbered.clauses.offsets)


def _expansion(numbered: Numbered, pages: Pages) -> Expansion:
    e, numbering, formula = Expansion(), numbered.premises.numbering, numbered.clauses
    describe(e.mapping, numbering.shape)
    e.mapping.steps.assign(numbering.steps())
    e.counted.are_steps = numbered.is_slrat
    e.outer.assign(numbered.outer())
    e.permutation.assign(np.arange(len(e.outer)))
    e.marks.assign(np.zeros(2 * max(formula.variables, int(e.outer.array.max())) + 2, np.int8))
    expand.number_inputs(e, span(formula.literals, np.int32), span(formula.offsets, np.int64))
    if numbered.constraints:
        _lay_out_constraints(e, numbered)
    while e.read < len(pages.words):
        find_records(e, pages.lend(), _WORDS_AT_ONCE)
    return e


def _check_growth(e: Expansion, wanted: Wanted, before: int) -> None:
    """It had so many steps at the last check."""
    steps, growth = e.last_id - e.inputs, wanted.most_growth or _MOST_GROWTH
    if steps > (most := max(wanted.most_steps, growth * e.derived)):
        raise LongProofError(
            f"the formula is refuted, but its plain proof passes {most:,} steps, for a log "
            f"of {e.derived:,}; use --proof-format slrat, or raise --proof-limit"
        )
    if not wanted.most_growth and before <= max(wanted.most_steps, 10 * e.derived) < steps:
        note = "the plain proof has %s steps so far, and ends in an error at %s; slrat needs %s"
        logger.warning(note, *(f"{n:,}" for n in (steps, most, e.derived)))


class Replay:
    """One reading of a log, which gives one proof."""

    def __init__(self, log: Log, premises: Premises, wanted: Wanted, progress: Progress) -> None:
        self._log, self._wanted, self._tell, self._pages = log, wanted, progress, Pages(log)
        self._numbered = Numbered(premises, is_slrat=wanted.format == "slrat")
        self._e, self.transcript = _expansion(self._numbered, self._pages), Transcript()
        self.transcript.is_in_order = log.is_in_order
        self.has_activation = bool(premises.numbering.activation)

    def head(self, record: int) -> Ints:
        """Its kind, its index, and its two counts."""
        return self._pages.words[self._e.starts[record] :][:RECORD_HEAD]

    def literals(self, record: int) -> Ints:
        """As the proof has them, with 0 for the activation literal."""
        start = self._e.starts[record] + RECORD_HEAD
        return self._e.outer.array[self._pages.words[start : start + self.head(record)[2]]]

    def fault(self, record: int) -> FaultError:
        clause = self.literals(record)
        return FaultError(f"the clause {clause[clause != 0].tolist()} does not follow as logged")

    def expanded(self, goals: Iterable[tuple[int, int]]) -> Proof:
        """Of these records at these indices. It is whole before this returns."""
        e, words, steps = self._e, span(self._log.words(), np.int32), Log(self._log.folder)
        for goal in goals:
            state = expand.GOING
            while state == expand.GOING:
                before = e.last_id - e.inputs
                state = expand.expand(e, words, *goal, _STEPS_AT_ONCE)
                steps.write(e.steps_out.array, steps.size)
                e.steps_out.clear()
                _check_growth(e, self._wanted, before)
                self._tell(f"expanding the proof: {e.last_id - e.inputs:,} steps")
            if state == expand.BROKEN:
                raise self.fault(e.needs[len(e.needs) - 1].record if len(e.needs) else goal[0])
        head = head_of(self._numbered, (), e, moves=False) if self._numbered.is_slrat else b""
        with_hints = Proof(head, self._lines_of(steps, lrat=True))
        if self._wanted.format != "drat":
            return with_hints
        return Proof(b"", self._lines_of(steps, lrat=False), self._wanted.binary, with_hints)

    def _lines_of(self, steps: Log, *, lrat: bool) -> Iterator[Ints]:
        writer, e = Writer(), self._e
        writer.lrat, writer.inputs = lrat, e.inputs
        written, last_use = span(steps.words(), np.int32), span(e.last_use.array.copy(), np.int32)
        while writer.position < steps.size:
            write_steps(writer, written, last_use, _WRITTEN_AT_ONCE)
            yield writer.words.array
            self._tell(f"going through the proof: {writer.position / steps.size:.0%}")

    def transcribed(self, goal: int, group: Iterable[Ints] = ()) -> Proof | None:
        """As SLRAT, with this group declared too. None if no symmetries of one horizon will do."""
        e, t = self._e, self.transcript
        while t.record or not len(t.last_use):
            mark_needed(e, t, self._pages.lend(), goal, _RECORDS_AT_ONCE)
            self._tell(f"trimming the proof: {1 - t.record / goal:.0%}")
        if (elements := self._permutations()) is None:
            return None
        head = head_of(self._numbered, [*elements, *group], e, moves=t.moves)
        return Proof(head, self._steps_up_to(goal))

    def _permutations(self) -> list[Ints] | None:
        t, premises = self.transcript, self._numbered.premises
        elements = list(cited_elements(self._e, self._pages.words))
        tables = premises.last_symmetries
        stand_ins: list[Any] = [(number, 0) for number in range(1, len(elements) + 1)]
        if tables is not None and elements:
            stride = premises.numbering.stride
            stand_ins = [at_last_horizon(own, tables, stride) for own in elements]
            if None in stand_ins:
                return None
            elements = list(map(element_of, tables))
        numbers, shifts = zip((0, 0), *stand_ins, strict=True)
        t.renumbered.assign(numbers)
        t.shifts.assign(shifts)
        t.moves |= any(shifts)
        return elements

    def _steps_up_to(self, goal: int) -> Iterator[Ints]:
        t, state = self.transcript, expand.GOING
        while state == expand.GOING:
            state = write_records(self._e, t, self._pages.lend(), goal, _WRITTEN_AT_ONCE)
            if state == expand.BROKEN:
                raise self.fault(t.record)
            yield t.writer.words.array
            self._tell(f"going through the proof: {t.record / goal:.0%}")


def proof_of(log: Log, goal: int, premises: Premises, wanted: Wanted, progress: Progress) -> Proof:
    """Of the log's record `goal`."""
    replay = Replay(log, premises, wanted, progress)
    short = replay.transcribed(goal) if wanted.format == "slrat" else None
    return short or replay.expanded([(goal, int(replay.head(goal)[1]))])
