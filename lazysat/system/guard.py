"""Keep a solver whole: no signal, second caller or failed allocation may leave it half updated."""

import importlib
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from lazysat.errors import BUSY, FaultError, LazysatError, StoppedError

T = TypeVar("T")

# Ctrl-C, and the signals whose handlers experiments use to raise a time-out.
_NAMES = ("INT", "TERM", "HUP", "ALRM", "VTALRM", "PROF", "XCPU", "USR1", "USR2")
_SIGNALS = [int(getattr(signal, f"SIG{name}")) for name in _NAMES]
# `signal` wraps these two in enum look-ups, which cost more than a small solve.
_handlers: Any = importlib.import_module("_signal")


class _Hold:
    """Stands in for Python's signal handlers, and calls them later.

    A signal mask would not do: another thread then takes the signal, and Python still runs the
    handler in the main one. Once ended it passes signals on, so ending can stop at any line.
    """

    def __init__(self) -> None:
        self.holding, self._ended = True, False
        self._originals: dict[int, Any] = {}
        self._waiting: list[tuple[int, Any]] = []

    def __call__(self, number: int, frame: Any) -> None:
        if self._ended:
            self._originals[number](number, frame)
            return
        self._waiting.append((number, frame))
        if not self.holding:
            self.let_through()

    def start(self) -> None:
        if threading.current_thread() is threading.main_thread():
            try:
                for number in _SIGNALS:
                    if callable(handler := _handlers.getsignal(number)):
                        self._originals[number] = handler
                        _handlers.signal(number, self)
            except BaseException:  # from a handler that was yet to be replaced
                self.end()
                raise

    def let_through(self) -> None:
        """If a handler raises, this holds again, so that a second signal spares the unwinding."""
        self.holding = True
        while self._waiting:
            number, frame = self._waiting.pop(0)
            self._originals[number](number, frame)
        self.holding = False

    def end(self) -> None:
        try:
            self._ended = True
            for number, handler in self._originals.items():
                if _handlers.getsignal(number) is self:
                    _handlers.signal(number, handler)
        finally:
            self.let_through()


class Guard:
    """Every update runs within `with guard`, and signals wait for its end or for `at_rest`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._hold = _Hold()
        self._resting = False
        self._damage, self._owner = "", 0

    @property
    def is_damaged(self) -> bool:
        return bool(self._damage)

    @property
    def is_busy(self) -> bool:
        return self._lock.locked()

    @property
    def is_calling_back(self) -> bool:
        """Whether this thread holds it, and the solver is whole."""
        return self.is_busy and self._resting and self._owner == threading.get_ident()

    def note_damage(self, kind: type[BaseException]) -> None:
        cause = "it ran out of memory" if kind is MemoryError else f"{kind.__name__} struck it"
        self._damage = f"the solver cannot go on, as {cause} within an update; make a new one"

    def __enter__(self) -> None:
        hold = _Hold()
        hold.start()
        if self._damage or not self._lock.acquire(blocking=False):
            hold.end()
            raise LazysatError(self._damage or BUSY)
        self._hold, self._resting, self._owner = hold, False, threading.get_ident()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        hold = self._hold
        is_orderly = not kind or (issubclass(kind, LazysatError) and kind is not FaultError)
        if kind and not self._resting and not is_orderly:
            self.note_damage(kind)
        self._lock.release()
        hold.end()

    def at_rest(self, work: Callable[..., T], *arguments: Any) -> T:
        """Do what changes nothing, at a point where the solver is whole. Signals get through."""
        if self._resting or not self._lock.locked():
            return work(*arguments)
        self._resting = True
        try:
            self._hold.let_through()
            result = work(*arguments)
        except StoppedError:  # its caller goes on with the update
            self._resting = False
            raise
        finally:
            self._hold.holding = True
        self._resting = False
        return result
