"""Write a solver's refutation, check it, or both."""

import importlib
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from lazysat.errors import LazysatError
from lazysat.formats.dimacs_writer import write_verbatim
from lazysat.formats.output import is_stream, write_chunks
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import Formula
from lazysat.portfolio.answer import Answer
from lazysat.proof.wanted import check_proof_path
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
        chunks = answer.proof(formula, form, progress=progress)
        done.append(_checked(formula, chunks, progress))
    if request.path is not None:
        chunks = answer.proof(formula, request.format, binary=request.binary, progress=progress)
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
    answer: Answer | None,
    formula: Formula,
    progress: Callable[[str], object],
    out: Path | None = None,
    form: str = "lrat",
) -> list[str]:
    """Check the refutation against this formula, and leave both in `out` for another checker."""
    assert answer is not None
    form = "slrat" if answer.search.needs_slrat or out is None else form
    chunks = answer.proof(formula, form, progress=progress)
    if out is None:
        return [_checked(formula, chunks, progress)]
    clauses, proof = out / "formula.cnf", out / f"refutation.{form}"
    write_verbatim(formula, clauses)
    write_chunks(proof, chunks)
    return [_checked(formula, byte_chunks(proof, math.inf), progress), f"{proof} refutes {clauses}"]
