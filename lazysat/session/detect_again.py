"""Look for mappings and symmetries in all the clauses so far, once a search has proved hard.

The solver starts again only if they repeat clearly more than it knew. It then forgets what it had
learned: those clauses rest on narrower ranges, and would narrow all that is learned from them.
"""

import logging
import threading
from collections.abc import Callable

from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import LazysatError, StoppedError
from lazysat.mappings import structure
from lazysat.mappings.counting import Counted
from lazysat.model.formula import Formula, only_clauses
from lazysat.session.loader import Loader

log = logging.getLogger("lazysat")
_CLEARLY = 1.1
_LONGEST_GAP = 25  # times `look_after`


def _is_clearly_more(new: Counted | None, old: Counted | None) -> bool:
    if new is None or old is None:
        return new is not None
    more_rows = len(new.formula.atmost) > _CLEARLY * len(old.formula.atmost)
    return more_rows or new.structure.repetition() > _CLEARLY * old.structure.repetition()


class Redetection:
    def __init__(self, loader: Loader, *, is_side: bool) -> None:
        self._loader, self._gap = loader, max(loader.options.look_after, 1)
        self._due = NO_LIMIT if loader.options.break_symmetry or is_side else self._gap
        self._seen = self._work = 0  # the clauses and the work at the last look
        self._price = self._gap / 2  # work for each literal; it doubles with each look in vain

    @property
    def due(self) -> int:
        """The conflicts at which the search is to call `act`."""
        return NO_LIMIT if self._loader.inputs.horizon else self._due

    def act(self, should_stop: Callable[[], bool]) -> bool:
        """True if it has looked. After a `StoppedError` it is still due."""
        conflicts, work = self._loader.engine.effort
        is_paid = work - self._work >= self._price * self._loader.inputs.literals
        looked = is_paid and self.look(should_stop)
        self._due = conflicts + min(max(conflicts // 2, self._gap), _LONGEST_GAP * self._gap)
        return looked

    def look(self, should_stop: Callable[[], bool]) -> bool:
        """False if no clause has come since the last time."""
        loader = self._loader
        inputs, first = loader.inputs, len(loader.first.formula) if loader.first else 0
        counted = len(loader.counted.source.atmost) if loader.counted else 0
        if inputs.clauses + len(inputs.constraints) <= max(self._seen, first + counted):
            return False
        formula = inputs.given()
        found, counted_now = loader.guard.at_rest(self._attempt, formula, should_stop)
        self._seen, self._work = len(formula) + len(inputs.constraints), loader.engine.effort[1]
        if _is_clearly_more(counted_now, loader.counted):
            loader.counted = counted_now
        if found is not None and found.repetition() > _CLEARLY * loader.repetition:
            loader.start_with(formula, found)
            self._work = 0
            return True
        self._price *= 2
        if found is not None and not loader.repetition:
            loader.first = structure.Analysed(only_clauses(formula), found.symmetries)
        return True

    def _attempt(
        self, formula: Formula, should_stop: Callable[[], bool]
    ) -> tuple[structure.Structure | None, Counted | None]:
        """Nobody asked for this, so a failure ends nothing, and it gives no warnings."""
        thread = threading.get_ident()

        def is_of_others(record: logging.LogRecord) -> bool:
            return record.thread != thread

        log.addFilter(is_of_others)
        try:
            return self._loader.analyse(formula, should_stop)
        except StoppedError:
            raise
        except (LazysatError, OSError):
            return None, None
        finally:
            log.removeFilter(is_of_others)
