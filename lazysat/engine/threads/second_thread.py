"""Run the helper of `split` for one slice of the search."""

import contextlib
from collections.abc import Iterator

import numpy as np

from lazysat.engine.store.team import Team
from lazysat.engine.threads import split
from lazysat.system.threads import in_thread


@contextlib.contextmanager
def second_thread(team: Team) -> Iterator[None]:
    s, t = team.main, team.helper
    t.generators.apart, t.generators.first = s.generators.apart, not s.generators.first
    t.phases.frozen = t.order.focused = True
    t.watches.pending.clear()
    team.signals.assign(np.zeros(split.SIGNALS))
    helper = in_thread(split.help_out, team)
    # If it fails, the search must not wait for it.
    helper.add_done_callback(lambda done: split.dismiss(team) if done.exception() else None)
    try:
        yield
    finally:
        split.dismiss(team)
        helper.result()
