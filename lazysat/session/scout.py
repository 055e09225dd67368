"""Look for the whole symmetry group, once a short search has failed.

The moment is set in conflicts and work, never by the clock, so that runs repeat.
"""

import logging
from collections.abc import Callable

from lazysat.errors import LazysatError, StoppedError
from lazysat.mappings.choose import Symmetries
from lazysat.mappings.larger_group import GroupSearch
from lazysat.session.loader import Loader

log = logging.getLogger("lazysat")
_WORK_A_LITERAL = 300  # so that the look costs a small share of the search before it
_SAMPLE = 200  # learned clauses
_LONG_RUN = 4  # times the short search


class Scout:
    def __init__(self, loader: Loader) -> None:
        options = loader.options
        self._loader, self._conflicts = loader, options.detect_after
        self._done = options.symmetry != "auto" or options.break_symmetry or not self._conflicts
        self._advice = ""

    def pause(self) -> tuple[int, int] | None:
        """The conflicts and the work after which the search is to call `look`."""
        if self._done or self._loader.inputs.horizon:
            return None
        return self._conflicts, _WORK_A_LITERAL * self._loader.first_literals

    def is_due(self) -> bool:
        pause, effort = self.pause(), self._loader.engine.effort
        return pause is not None and effort[0] >= pause[0] and effort[1] >= pause[1]

    def look(self, should_stop: Callable[[], bool]) -> bool:
        """True if the loader starts again. After a `StoppedError` it is still due."""
        loader = self._loader
        if self._advice:
            log.info("this formula looks symmetric, and its group might help; %s", self._advice)
            self._done = True
            return False
        clauses, known = loader.first_clauses()
        size, busy = 2 * loader.numbering.size + 2, loader.engine.last_learned(_SAMPLE)
        search = GroupSearch(clauses, known, size, busy, has_mapping=bool(loader.numbering.mapping))
        found = loader.guard.at_rest(self._attempt, search, should_stop)
        self._done, self._conflicts = not self._advice, _LONG_RUN * self._conflicts
        if found is not None:
            loader.adopt(clauses, found)
        return found is not None

    def _attempt(self, search: GroupSearch, should_stop: Callable[[], bool]) -> Symmetries | None:
        """Nobody asked for this, so a failure ends nothing. A long run tells of it."""
        try:
            return search.run(self._loader.options, should_stop) if search.is_promising() else None
        except StoppedError:
            raise
        except (LazysatError, OSError) as error:
            self._advice = str(error)
            return None
