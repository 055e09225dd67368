"""Work on another thread. Python's pools refuse that once the main thread has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


def in_thread(work: Callable[..., T], *arguments: Any) -> "Future[T]":
    """The thread does not keep the process alive."""
    future: Future[T] = Future()

    def attempt() -> None:
        try:
            future.set_result(work(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return future
