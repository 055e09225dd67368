"""How many cubes go into a task, for how many conflicts, and how far a worker splits them."""

from collections.abc import Callable

import attrs

from lazysat.cubes.tree import Cube, Tree, parts_of

_MOST_CUBES = 8
_MOST_AHEAD = 32
_STOCK = 2  # waiting cubes for each seat, below which cubes get smaller
_LEAST_SHARE = 10  # the smallest budget is this part of the whole one
_SEATS_SERVED = 128  # by one coordinator, if each task takes the whole budget
_PROBE_SHARE = 40  # a probe is this part of the budget: just enough to stand on some decisions

# It gives the path to split on, and the conflicts.
CubeAttempt = Callable[[Cube, int], tuple[Cube, int]]


def worth_a_task(conflicts: int, seats: int) -> int:
    """The least that a task should cost, so that the coordinator keeps up with so many seats."""
    return min(conflicts * seats // _SEATS_SERVED, conflicts)


@attrs.frozen
class Batch:
    cubes: tuple[Cube, ...]
    conflicts: int  # for each cube. Once they have cost so many together, the rest go back.
    ahead: int = 0  # the parts to make at once of a cube that outlasts them

    def run(self, attempt: CubeAttempt) -> None:
        spent = 0
        for cube in self.cubes:
            path, conflicts = attempt(cube, self.conflicts)
            if path:
                self._split_ahead(parts_of(cube, path), attempt)
            if (spent := spent + conflicts) >= self.conflicts:
                return

    def _split_ahead(self, parts: list[Cube], attempt: CubeAttempt) -> None:
        """The part with the fewest literals is taken for the largest."""
        made = len(parts)
        while parts and made < self.ahead:
            parts.remove(largest := min(parts, key=len))
            if path := attempt(largest, -(-self.conflicts // _PROBE_SHARE))[0]:
                parts += parts_of(largest, path)
                made += len(path)


def next_batch(tree: Tree, seats: int, idle: int, conflicts: int, *, brief: bool) -> Batch | None:
    """For one of the `idle` seats. With `brief`, it is soon needed for other work."""
    if not (waiting := tree.waiting):
        return None
    stock = _STOCK * seats
    share = 0.0 if brief else min(waiting / stock, 1.0)
    least = max(-(-conflicts // _LEAST_SHARE), worth_a_task(conflicts, seats))
    budget = max(int(share * conflicts), least)
    rivals = max(idle, stock // _MOST_CUBES, 2 * _STOCK)  # the seats that will soon want some
    taken = (tree.take() for _ in range(min(-(-waiting // rivals), _MOST_CUBES)))
    ahead = min(_STOCK * idle // waiting, _MOST_AHEAD)
    return Batch(tuple(cube for cube in taken if cube is not None), budget, ahead)
