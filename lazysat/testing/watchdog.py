"""Run work in a child process, since only the end of its process stops a kernel that hangs."""

import multiprocessing
import traceback
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from typing import TypeVar

T = TypeVar("T")


def _serve(work: Callable[[int], object], seeds: range, pipe: Connection) -> None:
    try:
        for seed in seeds:
            pipe.send((work(seed), None))
    except Exception:
        pipe.send((None, traceback.format_exc()))


def watched(work: Callable[[int], T], seeds: range, timeout: float) -> Iterator[T]:
    """Each seed's result. An error, a crash or a wait of so many seconds is an `AssertionError`.

    The child is forked, so it has the caller's compiled code, and any fault that a test planted.
    """
    context = multiprocessing.get_context("fork")
    results, pipe = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(work, seeds, pipe))
    child.start()
    pipe.close()
    try:
        for seed in seeds:
            if not results.poll(timeout):
                raise AssertionError(f"seed {seed} hangs: no answer in {timeout:g} s")
            try:
                result, error = results.recv()
            except EOFError:
                raise AssertionError(f"seed {seed} ends the process") from None
            if error:
                raise AssertionError(f"seed {seed} fails:\n{error}")
            yield result
    finally:
        child.kill()
        child.join()
        results.close()
