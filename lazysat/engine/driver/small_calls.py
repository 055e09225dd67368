"""The Python side of `call`. It is on the path of every small call, so each line counts."""

import array

import numpy as np

from lazysat.engine.call import CLOSED, REFUSED, WRONG, advance, close_gate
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
        self.most_variables = -1  # in a call; none while the gate is closed
        self._call = Call()
        self._call.gate.assign([CLOSED])
        self._gate = self._call.gate.array
        self._ticket, self._taken = self._call.cell("ticket"), self._call.cell("taken")
        self._unrecorded: list[Formula] = []

    def open(
        self, engine: Engine, variables: int, most_words: int, pause: int, patience: int
    ) -> None:
        """Allow calls, which hand the search over at `pause` conflicts, or `patience` more."""
        call, self._team = self._call, engine.team
        for formula in self._unrecorded:
            note_clauses(
                call.record, span(np.insert(formula.literals, formula.offsets[1:], 0), np.int32)
            )
        self._unrecorded.clear()
        call.most_words, call.pause, call.patience = most_words, pause, patience
        self._gate[0] = call.ticket = call.ticket % (1 << 30) + 1
        self.most_variables = variables

    def close(self) -> int:
        """The ticket that the gate held."""
        ticket = close_gate(self._call)
        if ticket < 0:
            raise LazysatError(BUSY)
        self.most_variables = -1
        return ticket

    def record(self, formula: Formula) -> None:
        """Later models are to be checked against these clauses too."""
        self._unrecorded.append(formula)

    def drain(self) -> tuple[Formula | None, Formula | None]:
        """With the gate closed: the added clauses that calls have loaded, and the others."""
        words, taken = self.added[:], self._call.taken
        del self.added[: len(words)]
        self._call.taken = 0
        loaded, waiting = words[:taken], words[taken:]
        return from_words(loaded) if loaded else None, from_words(waiting) if waiting else None

    @property
    def began(self) -> int:
        """The conflicts before the last call."""
        return self._call.began

    def solve(
        self, variables: int, assumed: list[int], budget: Budget
    ) -> "tuple[bool, array.array[int]] | int":
        """True and a model, or False and a core. Else the ticket after a pause, or 0 if refused."""
        ticket = self._ticket.value
        added = self.added[self._taken.value :]
        words = array.array("i", [ticket, variables, len(assumed), len(added), *assumed])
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
        return 0 if answer == REFUSED else ticket % (1 << 30) + 1
