"""Dask workers on loopback, as plain programs in sessions of their own.

Dask's own way, by multiprocessing, fails within a pool, runs the user's script again, and lets
Ctrl-C reach every worker.
"""

import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path

from lazysat.errors import LazysatError
from lazysat.system.children import last_words, start_python

_FLAGS = "--no-nanny --nthreads 1 --memory-limit 0 --death-timeout 60 --host 127.0.0.1"
_FLAGS += " --protocol tls"
_FLAGS += " --no-dashboard --dashboard-address 127.0.0.1:0"
_TICK = 0.05


class LocalWorkers:
    """One that ends is replaced, until `close`."""

    def __init__(self, count: int, scheduler: str, folder: Path, settings: str) -> None:
        self._count, self._errors, self._ended = count, folder / "errors", 0
        self._arguments = ["-m", "distributed.cli.dask_worker", scheduler, *_FLAGS.split()]
        self._variables = {"TMPDIR": str(folder), "DASK_INTERNAL_INHERIT_CONFIG": settings}
        self._closing = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True)
        self._keeper.start()

    def _start(self) -> "subprocess.Popen[bytes]":
        return start_python(self._arguments, self._errors, **self._variables)

    def _keep(self) -> None:
        """A worker dies with the thread that started it, so this one starts them all."""
        workers: list[subprocess.Popen[bytes]] = []
        try:
            while not self._closing.is_set():
                alive = [worker for worker in workers if worker.poll() is None]
                self._ended += len(workers) - len(alive)
                workers = alive + [self._start() for _ in range(self._count - len(alive))]
                self._closing.wait(_TICK)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()

    def wait(self, connected: Callable[[], int]) -> None:
        while connected() < self._count:
            if self._ended > self._count or not self._keeper.is_alive():
                last = last_words(self._errors) or "they end without a word"
                raise LazysatError(f"the workers do not start: {last}")
            time.sleep(_TICK)

    def close(self) -> None:
        self._closing.set()
        self._keeper.join()
