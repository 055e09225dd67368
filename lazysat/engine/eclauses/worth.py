"""Count what generators cost and what they give, and let them fade by that count.

They fade a literal at a time: first the watched ones are parked, so that only the instantiations
where the search is have watchers; then the longest are no longer kept. Dense formulas are
exempt, in either search, as there one use of an image may close half of the tree.
"""

from lazysat.engine.store.state import Search
from lazysat.native import kernel

_SHORTEST = 2  # units and binary clauses are always watched
# Circuits use a few generators all the time, and yet are spared few conflicts by them.
_MOST_USES = 2  # that count, for each new generator


@kernel
def longest_watched(s: Search) -> int:
    return s.options.watch_size - min(s.generators.worth.faded, _parking_steps(s))


@kernel
def longest_generator(s: Search) -> int:
    return s.options.generator_size - max(s.generators.worth.faded - _parking_steps(s), 0)


@kernel
def _parking_steps(s: Search) -> int:
    return max(s.options.watch_size - _SHORTEST, 0)


@kernel
def weigh_worth(s: Search) -> None:
    """Fade by one step, or take one back. The counts then halve."""
    worth = s.generators.worth
    conflicts, work = s.count.conflicts - worth.since_conflicts, s.work - worth.since_work
    saved = min(worth.uses, _MOST_USES * worth.made)  # conflicts, at a guess
    gain = saved * work / max(conflicts, 1)
    asked = worth.cost * s.options.generator_worth * (not s.watch_all)
    if gain < asked and longest_generator(s) > _SHORTEST:
        worth.faded += 1
    elif gain >= 2 * asked and worth.faded:
        worth.faded -= 1
    worth.uses, worth.made, worth.cost = worth.uses >> 1, worth.made >> 1, worth.cost >> 1
    worth.since_conflicts += conflicts >> 1
    worth.since_work += work >> 1
