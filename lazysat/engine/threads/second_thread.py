"""Run the helper of `split` for one slice of the search."""

import contextlib
import threading
from collections.abc import Iterator

import numpy as np

from lazysat.engine.store.team import Team
from lazysat.engine.threads import split


@contextlib.contextmanager
def second_thread(team: Team) -> Iterator[None]:
    s, t = team.main, team.helper
    t.generators.apart, t.generators.first = s.generators.apart, not s.generators.first
    t.phases.frozen = t.order.focused = True
    t.watches.pending.clear()
    team.signals.assign(np.zeros(split.SIGNALS))
    errors: list[BaseException] = []

    def assist() -> None:
        try:
            split.help_out(team)
        except BaseException as error:
            errors.append(error)
            split.dismiss(team)

    thread = threading.Thread(target=assist, daemon=True)
    try:
        thread.start()
        yield
    finally:
        split.dismiss(team)
        if thread.ident is not None:
            thread.join()
    if errors:
        raise errors[0]
