"""Write a solver's refutation, check it, or both."""

import importlib
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import attrs

from lazysat.errors import LazysatError
from lazysat.formats.output import is_stream, write_chunks
from lazysat.proof.write import check_proof_path
from lazysat.session.session import Session


@attrs.frozen
class ProofRequest:
    path: str | None
    lrat: bool
    binary: bool
    verify: bool

    def prepare(self, inputs: Iterable[str | Path]) -> Path | None:
        """Refuse a bad path now. Gives the folder for working files, or None for no proof."""
        if self.verify:
            importlib.import_module("lazysat.checker.lrat")  # compiled before any clock starts
        if self.path is None:
            return Path(tempfile.gettempdir()) if self.verify else None
        check_proof_path(self.path, inputs)
        # The proof's own disk has room for it, where the temporary folder may be in memory.
        return (
            Path(tempfile.gettempdir())
            if is_stream(self.path)
            else Path(self.path).resolve().parent
        )

    def fulfil(self, session: Session, progress: Callable[[str], object]) -> list[str]:
        """Lines that say what was done. A proof that fails its check is not written."""
        done = []
        if self.verify:
            from lazysat.checker.lrat import check_chunks

            verdict = check_chunks(
                session.given(), session.proof(lrat=True, binary=False, progress=progress)
            )
            if not verdict:
                raise LazysatError(f"internal error: the proof fails its check: {verdict.reason}")
            done.append(f"proof verified: {verdict.steps} steps")
        if self.path is not None:
            chunks = session.proof(lrat=self.lrat, binary=self.binary, progress=progress)
            write_chunks(self.path, chunks)
            done.append(f"proof written to {self.path}")
        return done
