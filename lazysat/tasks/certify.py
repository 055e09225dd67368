"""Check a refutation, write it, or both. A fault that this finds is answered by native search."""

import contextlib
import logging
import math
from pathlib import Path

import attrs

import lazysat.proof.write  # noqa: F401 - it is compiled before any clock starts
from lazysat.checker.drat import check_drat
from lazysat.checker.lrat import Verdict, check_chunks
from lazysat.errors import FaultError, LazysatError, LongProofError, StoppedError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.output import write_checked, write_chunks
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import Formula
from lazysat.portfolio.answer import Answer
from lazysat.proof.proof import Proof
from lazysat.storage.certificate import write_certificate, write_claim
from lazysat.tasks.request import ProofRequest
from lazysat.tasks.watch import Watch

log = logging.getLogger("lazysat")


@attrs.frozen
class Certified:
    verified: bool = False
    lines: list[str] = attrs.Factory(list)  # that say what was done


def _is_to_check(answer: Answer, verify: bool | None) -> bool:
    return answer.search.uses_repetition if verify is None else verify


def _line_for(verdict: Verdict) -> str:
    if not verdict:
        raise FaultError(f"the proof fails its check: {verdict.reason}")
    return f"proof verified: {verdict.steps} steps"


def _check_file(formula: Formula, path: Path, watch: Watch, hints: Proof | None = None) -> str:
    chunks = byte_chunks(path, math.inf)
    if hints is None:
        return _line_for(check_chunks(formula, chunks, watch.announce))
    return _line_for(check_drat(formula, chunks, hints.chunks(), watch.announce))


def check_refutation(
    answer: Answer | None, formula: Formula, watch: Watch, verify: bool | None
) -> Certified:
    """Unless `verify` asks for the check, one that cannot be made ends nothing."""
    assert answer is not None
    if not _is_to_check(answer, verify):
        return Certified()
    with watch.checking():
        cause = answer.search.no_log
        try:
            if answer.search.log is not None:
                proof = answer.proof(formula, "slrat", progress=watch.announce)
                return Certified(True, [_line_for(proof.checked(formula).verdict())])
        except (LazysatError, MemoryError) as error:
            if verify or isinstance(error, FaultError | StoppedError):
                raise
            cause = str(error) or "the check ran out of memory"
        answer.check_premises(lambda: formula)
    line = f"the refutation was not checked: {cause}; --verify checks it at any cost"
    log.warning(line)
    return Certified(False, [line])


def write_proof(answer: Answer, formula: Formula, watch: Watch, request: ProofRequest) -> Certified:
    """If it is to be checked, that is done on the file itself, before it gets its name."""
    assert request.path is not None
    lines = []

    def check(path: Path) -> None:
        lines.append(_check_file(formula, path, watch, proof.hints))

    with watch.checking():
        proof = answer.proof(
            formula, request.format, binary=request.binary, progress=watch.announce
        )
        if is_checked := _is_to_check(answer, request.verify):
            write_checked(request.path, proof.chunks(), check)
        else:
            write_chunks(request.path, proof.chunks())
    return Certified(is_checked, [*lines, f"proof written to {request.path}"])


def _folder_proof(answer: Answer, formula: Formula, watch: Watch, form: str) -> tuple[Proof, str]:
    """It is SLRAT where LRAT would be too long."""
    search = answer.search
    cause = "under a large group a plain proof is far too long, as a rule"
    if form == "lrat" and not search.analysis.broken and not search.has_group:
        cause = "a plain proof would be too long"
        with contextlib.suppress(LongProofError):
            return search.proof(formula, form, False, watch.announce, has_fallback=True), form
    if form == "lrat":
        log.info("%s, so this is SLRAT; check.py checks it", cause)
    return answer.proof(formula, "slrat", progress=watch.announce), "slrat"


def leave_certificate(
    answer: Answer | None, formula: Formula, watch: Watch, out: Path, form: str, claim: str
) -> Certified:
    """Write the folder. Its files are checked before the proof gets its name."""
    assert answer is not None
    lines = []

    def check(clauses: Path, proof: Path) -> None:
        lines.append(_check_file(read_dimacs(clauses), proof, watch))

    with watch.checking():
        proof, form = _folder_proof(answer, formula, watch, form)
        clauses, path = write_certificate(out, formula, form, proof.chunks(), check)
        write_claim(out, claim)
    return Certified(True, [*lines, f"{path} refutes {clauses}"])
