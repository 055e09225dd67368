"""Turn a derivation log into a proof, in two streamed passes."""

import contextlib
from collections.abc import Iterator

import numpy as np

from lazysat.errors import LongProofError
from lazysat.jit import span
from lazysat.mappings.groups.elements import swap_of
from lazysat.mappings.symmetry import images_of
from lazysat.model.formula import offsets_of
from lazysat.model.log_format import ELEMENT, RECORD_HEAD
from lazysat.proof import expand
from lazysat.proof.encode_steps import Writer, write_steps
from lazysat.proof.log import Log
from lazysat.proof.premises import Numbered, Premises
from lazysat.proof.records import Expansion, find_records
from lazysat.proof.wanted import Progress, Wanted

_MOST_GROWTH = 1000  # steps for each one that the log holds
_STEPS_AT_ONCE = 1 << 19
_BYTES_AT_ONCE = 1 << 22


def _lay_out_constraints(e: Expansion, numbered: Numbered) -> None:
    c, order, derivations = e.counted, numbered.symmetric_first(), numbered.derivations()
    rows, bounds = zip(*(numbered.constraints[number] for number in order), strict=True)
    literals = np.concatenate([np.array(row, np.int64) for row in rows])
    codes, places = 2 * np.abs(literals) + (literals < 0), np.arange(len(rows))
    c.numbers.assign(order)
    c.bounds.assign([min(bound, len(row)) for row, bound in zip(rows, bounds, strict=True)])
    c.tallies.assign(0 * places)
    c.holders.assign(np.repeat(places, list(map(len, rows)))[np.argsort(codes, kind="stable")])
    c.holder_starts.assign(offsets_of(np.bincount(codes, minlength=len(e.marks))))
    if not c.are_steps:
        c.derivations.assign(np.concatenate([derivations[number] for number in order]))
        c.derivation_starts.assign(offsets_of([len(derivations[number]) for number in order]))
        c.literals.assign(numbered.clauses.literals)
        c.offsets.assign(numbered.clauses.offsets)


def _expansion(numbered: Numbered, wanted: Wanted) -> Expansion:
    e, numbering, formula = Expansion(), numbered.premises.numbering, numbered.clauses
    e.scale, e.counted.are_steps = numbering.scales, wanted.format == "slrat"
    e.image_steps = wanted.image_steps
    e.all_pure = wanted.image_steps and not wanted.has_non_symmetric
    e.steps.assign(numbering.steps())
    if table := numbering.table:
        e.rows = table.rows
        e.table.assign(table.images.ravel())
        e.products.assign(table.products.ravel())
    e.outer.assign(numbered.outer())
    e.permutation.assign(np.arange(len(e.outer)))
    e.marks.assign(np.zeros(2 * max(formula.variables, int(e.outer.array.max())) + 2, np.int8))
    expand.number_inputs(e, span(formula.literals, np.int32), span(formula.offsets, np.int64))
    if numbered.constraints:
        _lay_out_constraints(e, numbered)
    return e


def _declarations(e: Expansion, log: Log, numbered: Numbered) -> Iterator[bytes]:
    """Version 1 is written where it suffices."""
    lines, numbering = list(numbered.header()), numbered.premises.numbering
    yield "\n".join([f"slrat {2 if lines or numbered.constraints else 1}", *lines, ""]).encode()
    words = log.words()
    for number, (permutation, detail) in enumerate(e.declared.array.reshape(-1, 2).tolist(), 1):
        start = e.starts[permutation]
        kind, columns, size, _ = words[start : start + RECORD_HEAD]
        cells = words[start + RECORD_HEAD :][:size].reshape(-1, columns or 2)
        element = cells if kind == ELEMENT else swap_of(cells[:, 0], cells[:, detail])
        pairs = " ".join(f"{a} {b}" for a, b in images_of(element, numbering).items())
        yield f"p {number} {pairs} 0\n".encode()


def _check_growth(e: Expansion, most_steps: int) -> None:
    steps, records = e.last_id - e.inputs, e.derived
    if steps > max(most_steps, _MOST_GROWTH * records):
        raise LongProofError(
            f"the formula is refuted, but its plain proof passes {most_steps:,} steps, for a log "
            f"of {records:,}; use --proof-format slrat, or raise --proof-limit"
        )


def proof_bytes(
    log: Log,
    goal: int,
    premises: Premises,
    wanted: Wanted,
    progress: Progress | None = None,
) -> Iterator[bytes]:
    """The proof of the log's record `goal`. Nothing comes before the expansion is whole."""
    numbered = Numbered(premises, is_slrat=wanted.format == "slrat")
    e, words = _expansion(numbered, wanted), span(log.words(), np.int32)
    find_records(e, words)
    with contextlib.closing(Log(log.folder)) as steps:
        state = expand.GOING
        while state == expand.GOING:
            state = expand.expand(e, words, goal, _STEPS_AT_ONCE)
            steps.write(e.steps_out.array, steps.size)
            e.steps_out.clear()
            _check_growth(e, wanted.most_steps)
            if progress:
                progress(f"expanding the proof: {e.last_id - e.inputs:,} steps")
        if state == expand.BROKEN:
            raise AssertionError("internal error: the derivation log does not add up to a proof")
        if wanted.format == "slrat":
            yield from _declarations(e, log, numbered)
        writer, lrat = Writer(), wanted.format != "drat"
        writer.lrat, writer.binary, writer.inputs = lrat, wanted.binary and not lrat, e.inputs
        written, last_use = span(steps.words(), np.int32), span(e.last_use.array, np.int32)
        while writer.position < steps.size:
            write_steps(writer, written, last_use, _BYTES_AT_ONCE)
            yield writer.text.array.tobytes()
            if progress:
                progress(f"writing the proof: {writer.position / steps.size:.0%}")
