"""Check a refutation, write it, or both. A fault that this finds is answered by native search."""

import contextlib
import math
from pathlib import Path

import attrs

import lazysat.proof.write  # noqa: F401 - it is compiled before any clock starts
from lazysat.checker.drat import check_drat
from lazysat.checker.lrat import Verdict, check_chunks
from lazysat.errors import FaultError, LazysatError, LongProofError, StoppedError, logger
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.output import write_checked, write_chunks
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import Formula
from lazysat.model.weights import is_weighted
from lazysat.portfolio.answer import Answer
from lazysat.proof.proof import Proof
from lazysat.storage.certificate import write_certificate, write_claim
from lazysat.tasks.monitor import Monitor
from lazysat.tasks.request import Request
from lazysat.tasks.series import Series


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


def _check_file(formula: Formula, path: Path, monitor: Monitor, hints: Proof | None = None) -> str:
    chunks = byte_chunks(path, math.inf)
    if hints is None:
        return _line_for(check_chunks(formula, chunks, monitor.announce))
    return _line_for(check_drat(formula, chunks, hints.chunks(), monitor.announce))


def check_refutation(
    answer: Answer | None, formula: Formula, monitor: Monitor, verify: bool | None
) -> Certified:
    """Unless `verify` asks for the check, one that cannot be made ends nothing."""
    assert answer is not None
    if not _is_to_check(answer, verify):
        return Certified()
    with monitor.checking():
        cause = answer.search.no_log
        try:
            if answer.search.log is not None:
                proof = answer.proof(formula, "slrat", progress=monitor.announce)
                return Certified(True, [_line_for(proof.checked(formula).verdict())])
        except (LazysatError, MemoryError) as error:
            if verify or isinstance(error, FaultError | StoppedError):
                raise
            cause = str(error) or "the check ran out of memory"
        answer.check_premises(lambda: formula)
    line = f"the refutation was not checked: {cause}; --verify checks it at any cost"
    logger.warning(line)
    return Certified(False, [line])


def write_proof(answer: Answer, formula: Formula, monitor: Monitor, request: Request) -> Certified:
    """If it is to be checked, that is done on the file itself, before it gets its name."""
    assert request.proof is not None
    lines = []

    def check(path: Path) -> None:
        lines.append(_check_file(formula, path, monitor, proof.hints))

    with monitor.checking():
        proof = answer.proof(
            formula, request.proof_format, binary=request.binary, progress=monitor.announce
        )
        if is_checked := _is_to_check(answer, request.verify):
            write_checked(request.proof, proof.chunks(), check)
        else:
            write_chunks(request.proof, proof.chunks())
    return Certified(is_checked, [*lines, f"proof written to {request.proof}"])


def _folder_proof(
    answer: Answer, formula: Formula, monitor: Monitor, form: str
) -> tuple[Proof, str]:
    """It is SLRAT where LRAT would be too long."""
    search = answer.search
    cause = "under a large group a plain proof is far too long, as a rule"
    if any(map(is_weighted, formula.atmost)):
        cause = "a plain proof would grow with the weights"
    elif form == "lrat" and not search.analysis.broken and not search.has_group:
        cause = "a plain proof would be too long"
        with contextlib.suppress(LongProofError):
            return search.proof(formula, form, False, monitor.announce, has_fallback=True), form
    if form == "lrat":
        logger.info("%s, so this is SLRAT; check.py checks it", cause)
    return answer.proof(formula, "slrat", progress=monitor.announce), "slrat"


def certify(
    answer: Answer | None, formula: Formula, series: Series, claim: str | None
) -> Certified:
    """Check it. If a certificate is asked for and there is a claim, write the folder.

    Its files are checked before the proof gets its name.
    """
    request, lines = series.request, []
    if not (answer and request.verify and request.out and claim):
        return check_refutation(answer, formula, series, request.verify)

    def check(clauses: Path, proof: Path) -> None:
        lines.append(_check_file(read_dimacs(clauses), proof, series))

    with series.checking():
        proof, form = _folder_proof(answer, formula, series, request.proof_format)
        clauses, path = write_certificate(Path(request.out), formula, form, proof.chunks(), check)
        write_claim(Path(request.out), claim)
    return Certified(True, [*lines, f"{path} refutes {clauses}"])
