"""Look for the whole symmetry group, once a short search has failed.

The moment is set in conflicts and work, never by the clock, so that runs repeat.
"""

import logging
from collections.abc import Callable

from lazysat.mappings.groups.automorphisms import has_igraph
from lazysat.mappings.larger_group import GroupSearch
from lazysat.session.loader import Loader

log = logging.getLogger("lazysat")
_WORK_A_LITERAL = 300  # so that the look costs a small share of the search before it
_SAMPLE = 200  # learned clauses
_LONG_RUN = 8  # times the short search


class Scout:
    def __init__(self, loader: Loader) -> None:
        options = loader.options
        self._loader, self._conflicts = loader, options.detect_after
        self._done = options.symmetry != "auto" or options.break_symmetry or not self._conflicts
        self._lacks_igraph = False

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
        loader, found = self._loader, None
        if self._lacks_igraph:
            log.info("this formula looks symmetric, so this may help: pip install '.[symmetry]'")
            self._done = True
            return False
        clauses, known = loader.first_clauses()
        numbering, busy = loader.numbering, loader.engine.last_learned(_SAMPLE)
        search = GroupSearch(
            clauses, known, 2 * numbering.size + 2, busy, has_mapping=bool(numbering.mapping)
        )
        if loader.guard.at_rest(search.is_promising):
            if not has_igraph():
                self._lacks_igraph, self._conflicts = True, _LONG_RUN * self._conflicts
                return False
            found = loader.guard.at_rest(search.run, loader.options, should_stop)
        self._done = True
        if found is not None:
            loader.adopt(clauses, found)
        return found is not None
