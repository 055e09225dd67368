"""Look for the whole symmetry group, once a short search has failed.

The moment is set in conflicts and work, never by the clock, so that runs repeat.
"""

import logging
from collections.abc import Callable

from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import LazysatError, StoppedError
from lazysat.mappings.choose import Symmetries
from lazysat.mappings.larger_group import GroupSearch
from lazysat.mappings.structure import clause_set
from lazysat.model.formula import Formula
from lazysat.session.loader import Loader
from lazysat.session.plan import may_detect_group

log = logging.getLogger("lazysat")
_WORK_A_LITERAL = 300  # so that the look costs a small share of the search before it
_SAMPLE = 200  # learned clauses
_MOST = 0.9  # of the clauses
_LONG_RUN = 4  # times the short search


class GroupDetection:
    def __init__(self, loader: Loader, conflicts: int = 0) -> None:
        """The short search begins at so many conflicts."""
        options = loader.options
        self._loader, self._advice = loader, ""
        self._due = options.detect_after if may_detect_group(options) else NO_LIMIT
        self._due += conflicts

    @property
    def due(self) -> int:
        """The conflicts at which the search is to call `act`."""
        loader = self._loader
        is_moot = loader.inputs.horizon or (loader.counted and loader.inputs.constraints)
        return NO_LIMIT if is_moot else self._due

    def cancel(self) -> None:
        self._due = NO_LIMIT

    def act(self, should_stop: Callable[[], bool]) -> None:
        loader = self._loader
        conflicts, work = loader.engine.effort
        if loader.first is None or work < _WORK_A_LITERAL * len(loader.first.formula.literals):
            self._due = conflicts + conflicts // 8 + 1
        else:
            self.look(should_stop)

    def look(self, should_stop: Callable[[], bool]) -> None:
        """With a larger group the loader starts again. After a `StoppedError` it is still due."""
        loader = self._loader
        if self._advice or loader.first is None:
            log.info("this formula looks symmetric, and its group might help; %s", self._advice)
            self._due = NO_LIMIT
            return
        formula, known, batch = (
            loader.first.formula,
            loader.first.symmetries,
            loader.inputs.first_batch,
        )
        clauses = clause_set(formula, loader.numbering)
        size, busy = 2 * loader.numbering.size + 2, loader.engine.last_learned(_SAMPLE)
        has_mapping = bool(loader.numbering.mapping)
        search = GroupSearch(clauses, known, size, busy, has_mapping=has_mapping)
        found = loader.guard.at_rest(self._attempt, search, should_stop)
        if _MOST * len(formula) <= batch < len(formula):  # a few later clauses may hide its group
            first = Formula(
                formula.literals[: formula.offsets[batch]],
                formula.offsets[: batch + 1],
                formula.variables,
            )
            search = GroupSearch(clauses, found or known, size, busy, has_mapping=has_mapping)
            search = search.among_the_first(len(clause_set(first, loader.numbering)))
            found = loader.guard.at_rest(self._attempt, search, should_stop) or found
        self._due = _LONG_RUN * self._due if self._advice else NO_LIMIT
        if found is not None:
            loader.adopt(clauses, found)

    def _attempt(self, search: GroupSearch, should_stop: Callable[[], bool]) -> Symmetries | None:
        """Nobody asked for this, so a failure ends nothing. A long run tells of it."""
        try:
            return search.run(self._loader.options, should_stop) if search.is_promising() else None
        except StoppedError:
            raise
        except (LazysatError, OSError) as error:
            self._advice = str(error)
            return None
