"""Write a solver's refutation, check it, or both."""

import contextlib
import importlib
import logging
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from lazysat.errors import LazysatError, LongProofError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.output import is_stream, write_chunks
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import Formula
from lazysat.portfolio.answer import Answer
from lazysat.proof.wanted import check_proof_path
from lazysat.storage.certificate import write_certificate
from lazysat.tasks.request import ProofRequest


def prepare(request: ProofRequest, inputs: Iterable[str | Path]) -> Path | None:
    """Refuse a bad path now. Gives the folder for working files, or None for no proof."""
    if request.verify:
        importlib.import_module("lazysat.checker.lrat")  # compiled before any clock starts
    if request.path is None:
        return Path(tempfile.gettempdir()) if request.verify else None
    check_proof_path(request.path, inputs)
    # The proof's own disk has room for it, where the temporary folder may be in memory.
    return (
        Path(tempfile.gettempdir())
        if is_stream(request.path)
        else Path(request.path).resolve().parent
    )


def fulfil(
    request: ProofRequest, answer: Answer, formula: Formula, progress: Callable[[str], object]
) -> list[str]:
    """Lines that say what was done. A proof that fails its check is not written."""
    done = []
    if request.verify:
        is_plain = request.path is not None and request.format != "slrat"  # check what is written
        form = "lrat" if is_plain and not answer.search.needs_slrat else "slrat"
        chunks = answer.proof(formula, form, progress=progress).chunks
        done.append(_checked(formula, chunks, progress))
    if request.path is not None:
        chunks = answer.proof(
            formula, request.format, binary=request.binary, progress=progress
        ).chunks
        write_chunks(request.path, chunks)
        done.append(f"proof written to {request.path}")
    return done


def _checked(formula: Formula, chunks: Iterator[bytes], progress: Callable[[str], object]) -> str:
    from lazysat.checker.lrat import check_chunks

    verdict = check_chunks(formula, chunks, progress)
    if not verdict:
        raise LazysatError(f"internal error: the proof fails its check: {verdict.reason}")
    return f"proof verified: {verdict.steps} steps"


def check_refutation(
    answer: Answer | None, formula: Formula, progress: Callable[[str], object]
) -> list[str]:
    assert answer is not None
    return [_checked(formula, answer.proof(formula, "slrat", progress=progress).chunks, progress)]


def leave_certificate(
    answer: Answer | None,
    formula: Formula,
    progress: Callable[[str], object],
    out: Path,
    form: str,
    claim: str,
) -> list[str]:
    """Write the folder, and check its files. The proof is SLRAT where LRAT would be too long."""
    assert answer is not None
    search = answer.search
    cause = "under a large group a plain proof is far too long, as a rule"
    if form == "lrat" and not search.analysis.broken and not search.has_group:
        cause = "a plain proof would be too long"
        with contextlib.suppress(LongProofError):  # it is raised before the first chunk
            chunks = search.proof(formula, form, False, progress, has_fallback=True).chunks
            return _leave(formula, form, chunks, progress, out, claim)
    if form == "lrat":
        logging.getLogger("lazysat").info("%s, so this is SLRAT; check.py checks it", cause)
    chunks = answer.proof(formula, "slrat", progress=progress).chunks
    return _leave(formula, "slrat", chunks, progress, out, claim)


def _leave(
    formula: Formula,
    form: str,
    chunks: Iterator[bytes],
    progress: Callable[[str], object],
    out: Path,
    claim: str,
) -> list[str]:
    clauses, proof = write_certificate(out, formula, form, chunks, claim)
    checked = _checked(read_dimacs(clauses), byte_chunks(proof, math.inf), progress)
    return [checked, f"{proof} refutes {clauses}"]
