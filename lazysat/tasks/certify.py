"""Write a solver's refutation, check it, or both."""

import importlib
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from lazysat.errors import LazysatError
from lazysat.formats.output import is_stream, write_chunks
from lazysat.proof.wanted import check_proof_path
from lazysat.session.session import Session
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


def fulfil(request: ProofRequest, session: Session, progress: Callable[[str], object]) -> list[str]:
    """Lines that say what was done. A proof that fails its check is not written."""
    done = []
    if request.verify:
        from lazysat.checker.lrat import check_chunks

        short = session.loader.has_group or request.format == "slrat"
        chunks = session.proof("slrat" if short else "lrat", progress=progress)
        verdict = check_chunks(session.inputs.whole(), chunks)
        if not verdict:
            raise LazysatError(f"internal error: the proof fails its check: {verdict.reason}")
        done.append(f"proof verified: {verdict.steps} steps")
    if request.path is not None:
        chunks = session.proof(request.format, binary=request.binary, progress=progress)
        write_chunks(request.path, chunks)
        done.append(f"proof written to {request.path}")
    return done
