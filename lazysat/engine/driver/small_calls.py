"""The Python side of `call`. It is on the path of every small call, so each line counts."""

import array
import threading

import numpy as np

from lazysat.engine.call import CLOSED, REFUSED, WRONG, advance, take_lock
from lazysat.engine.check_model import note_clauses
from lazysat.engine.driver.engine import Budget, Engine
from lazysat.engine.store.state import SATISFIABLE, UNSATISFIABLE
from lazysat.engine.store.team import Call
from lazysat.errors import BUSY, WRONG_MODEL, FaultError, LazysatError
from lazysat.jit import span
from lazysat.jit.compiler import direct
from lazysat.jit.memory import lend
from lazysat.model.formula import Formula, from_words

_advance = direct(advance)


class SmallCalls:
    """`added` has the clauses since the last `close`, each ending in 0. Anyone may append to it."""

    def __init__(self) -> None:
        self.added = array.array("i")
        self.most_variables = -1  # in a call; none while they are closed
        self._call = Call()
        self._call.lock.assign([CLOSED])
        self._lock = self._call.lock.array
        self._turn, self._taken = self._call.cell("turn"), self._call.cell("taken")
        self._unrecorded: list[Formula] = []
        self._last_turn, self._paused = CLOSED, dict[int, int]()  # by thread: the next turn

    def open(
        self, engine: Engine, variables: int, most_words: int, pause: int, longest: int
    ) -> None:
        """Allow calls, which hand the search over at `pause` conflicts, or `longest` more."""
        call, self._team = self._call, engine.team
        for formula in self._unrecorded:
            words = np.insert(formula.literals, formula.offsets[1:], 0)
            note_clauses(call.record, span(words, np.int32))
        self._unrecorded.clear()
        call.most_words, call.pause, call.longest = most_words, pause, longest
        self._lock[0] = call.turn = call.turn % (1 << 30) + 1
        self.most_variables = variables

    def close(self) -> None:
        """Until the next `open`. It raises while another thread's call is running."""
        self._last_turn = take_lock(self._call)
        if self._last_turn < 0:
            raise LazysatError(BUSY)
        self.most_variables = -1

    def record(self, formula: Formula) -> None:
        """Later models are to be checked against these clauses too."""
        self._unrecorded.append(formula)

    def drain(self) -> tuple[Formula | None, Formula | None]:
        """After `close`: the added clauses that calls have loaded, and the others."""
        words, taken = self.added[:], self._call.taken
        del self.added[: len(words)]
        self._call.taken = 0
        loaded, waiting = words[:taken], words[taken:]
        return from_words(loaded) if loaded else None, from_words(waiting) if waiting else None

    def paused_call(self) -> int | None:
        """After `close`: the conflicts before this thread's call, if it paused and was the last."""
        turn = self._paused.pop(threading.get_ident(), None)
        return self._call.began if turn == self._last_turn else None

    def solve(
        self, variables: int, assumed: list[int], budget: Budget
    ) -> "tuple[bool, array.array[int]] | None":
        """True and a model, or False and a core. None if it has paused, or was refused."""
        turn = self._turn.value
        added = self.added[self._taken.value :]
        words = array.array("i", [turn, variables, len(assumed), len(added), *assumed])
        words += added
        start = len(words)
        words.frombytes(bytes(4 * (variables + 1 + len(assumed))))
        answer = _advance(self._team, self._call, lend(words), *budget)
        if answer == SATISFIABLE:
            return True, words[start : start + variables]
        if answer == UNSATISFIABLE:
            return False, words[start + 1 : start + 1 + words[start]]
        if answer == WRONG:
            raise FaultError(WRONG_MODEL)
        if answer != REFUSED:
            self._paused[threading.get_ident()] = turn % (1 << 30) + 1
        return None
