"""Count what generators cost and what they give, and throttle them by that count.

Each step takes a literal: first the watched ones are parked, so that only the instantiations
where the search is have watchers; then the longest are no longer kept. Dense formulas are
exempt, in either search, as there one use of an image may close half of the tree.
"""

from lazysat.engine.store.state import Search
from lazysat.jit import kernel

_SHORTEST = 2  # units and binary clauses are always watched
# Circuits use a few generators all the time, and yet are spared few conflicts by them.
_MOST_USES = 2  # that count, for each new generator


@kernel
def longest_watched(s: Search) -> int:
    return s.options.watch_size - min(s.generators.utility.throttle, _parking_steps(s))


@kernel
def longest_generator(s: Search) -> int:
    return s.options.generator_size - max(s.generators.utility.throttle - _parking_steps(s), 0)


@kernel
def _parking_steps(s: Search) -> int:
    return max(s.options.watch_size - _SHORTEST, 0)


@kernel
def weigh_utility(s: Search) -> None:
    """Throttle by one step, or take one back. The counts then halve."""
    utility = s.generators.utility
    conflicts, work = s.count.conflicts - utility.since_conflicts, s.work - utility.since_work
    saved = min(utility.uses, _MOST_USES * utility.made)  # conflicts, at a guess
    gain = saved * work / max(conflicts, 1)
    asked = utility.cost * s.options.least_utility * (not s.watch_all)
    if gain < asked and longest_generator(s) > _SHORTEST:
        utility.throttle += 1
    elif gain >= 2 * asked and utility.throttle:
        utility.throttle -= 1
    utility.uses, utility.made, utility.cost = (
        utility.uses >> 1,
        utility.made >> 1,
        utility.cost >> 1,
    )
    utility.since_conflicts += conflicts >> 1
    utility.since_work += work >> 1
