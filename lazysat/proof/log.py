"""The derivation log on disk. It has no name there, so it vanishes however the process ends."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lazysat.engine.state import Derivation, Mapping
from lazysat.errors import LazysatError
from lazysat.formula import Ints


@contextlib.contextmanager
def disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LazysatError(f"cannot write the proof's working file: {error.strerror}") from error


class Log:
    def __init__(self, folder: str | Path | None = None) -> None:
        self.folder = folder
        with disk_errors():
            self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115 - see `close`
        self.size = 0
        self.symmetries: list[Ints] = []  # every table that an image was taken with

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()

    def set_symmetries(self, mapping: Mapping, tables: list[Ints]) -> None:
        """Record the tables that are about to replace the engine's."""
        self.symmetries[mapping.first_symmetry + len(mapping.directions) :] = tables

    def take(self, derivation: Derivation) -> None:
        """Move the engine's new records here. If this is cut short, it can be done again."""
        if len(derivation.log):
            self.write(derivation.log.array, derivation.logged - len(derivation.log))
            derivation.log.clear()

    def write(self, words: Ints, position: int) -> None:
        with disk_errors():
            self._file.seek(4 * position)
            self._file.write(words.data)
            self._file.flush()
        self.size = position + len(words)

    def words(self) -> Ints:
        return np.memmap(self._file, np.int32, "r+", shape=(self.size,))
