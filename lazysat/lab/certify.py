"""Write a solver's refutation, check it, or both."""

import importlib
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import attrs

from lazysat.errors import LazysatError
from lazysat.formats.output import whole_file
from lazysat.proof.write import check_proof_path
from lazysat.session import Session


@attrs.frozen
class ProofRequest:
    path: str | None
    lrat: bool
    binary: bool
    verify: bool

    def prepare(self, inputs: Iterable[str | Path]) -> Path | bool:
        """Refuse a bad path now. Gives the folder for working files, or False for no proof."""
        if self.verify:
            importlib.import_module("lazysat.checker.lrat")  # compiled before any clock starts
        if self.path is None:
            return self.verify and Path(tempfile.gettempdir())
        check_proof_path(self.path, inputs)
        target = Path(self.path)
        # The proof's own disk has room for it, where the temporary folder may be in memory.
        return (
            target.resolve().parent
            if target.is_file() or not target.exists()
            else Path(tempfile.gettempdir())
        )

    def fulfil(self, session: Session, progress: Callable[[str], object]) -> list[str]:
        """Lines that say what was done. A proof that fails its check is not written."""
        done = []
        if self.verify:
            from lazysat.checker.lrat import check_text

            verdict = check_text(
                session.given(), session.proof(lrat=True, binary=False, progress=progress)
            )
            if not verdict:
                raise LazysatError(f"internal error: the proof fails its check: {verdict.reason}")
            done.append(f"proof verified: {verdict.steps} steps")
        if self.path is not None:
            with whole_file(self.path) as file:
                file.writelines(
                    session.proof(lrat=self.lrat, binary=self.binary, progress=progress)
                )
            done.append(f"proof written to {self.path}")
        return done
