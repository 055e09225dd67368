"""The derivation log on disk. It has no name there, so it vanishes however the process ends."""

import contextlib
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Literal

import numpy as np

from lazysat.errors import LazysatError
from lazysat.model.arrays import Ints


@contextlib.contextmanager
def disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LazysatError(f"cannot write the proof's working file: {error.strerror}") from error


class Log:
    """A forked child shares the file, so it moves to a copy before it writes.

    The parent only appends, and readers get private pages, so what the child copies is its own.
    """

    def __init__(self, folder: str | Path | None = None, megabytes: int | None = None) -> None:
        """With a limit, it also leaves half of the disk's free space."""
        self.folder, self._most = folder, math.inf
        if megabytes is not None:
            with disk_errors():
                free = shutil.disk_usage(folder or tempfile.gettempdir()).free
            self._most = min(megabytes * 10**6, free // 2)
        self._file, self._owner = self._new_file(), os.getpid()
        self.size = 0
        self.is_in_order = True  # see `order.py`

    def _new_file(self) -> IO[bytes]:
        with disk_errors():
            return tempfile.TemporaryFile(dir=self.folder, buffering=0)

    def close(self) -> None:
        with contextlib.suppress(OSError, AttributeError):  # the file may have failed to open
            self._file.close()

    __del__ = close

    def write(self, words: Ints, position: int) -> None:
        if 4 * (position + len(words)) > self._most:
            raise LazysatError(f"its log passed {self._most // 10**6:,} MB")
        if self._owner != os.getpid():
            own = self._new_file()
            _write_at(own, self.words(), 0)
            self._file.close()
            self._file, self._owner = own, os.getpid()
        _write_at(self._file, words, position)
        self.size = position + len(words)

    def words(self, mode: Literal["r", "c"] = "c") -> Ints:
        """To read, or to change in private."""
        if not self.size:
            return np.empty(0, np.int32)
        return np.memmap(self._file, np.int32, mode, shape=(self.size,))


def _write_at(file: IO[bytes], words: Ints, position: int) -> None:
    data, done = words.view(np.uint8).data, 0
    with disk_errors():
        while done < len(data):
            done += os.pwrite(file.fileno(), data[done:], 4 * position + done)
