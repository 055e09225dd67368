"""The cubes that are still to be refuted."""

import heapq

Cube = tuple[int, ...]


def parts_of(cube: Cube, path: Cube) -> list[Cube]:
    """The whole path, and each place where it could have turned off. They cover the cube."""
    turns = [(*cube, *path[:depth], -path[depth]) for depth in reversed(range(len(path)))]
    return [cube + path, *turns]


class Tree:
    """Cubes are handed out depth first, so workers stay close and their lemmas help each other."""

    def __init__(self) -> None:
        self._ready: list[tuple[tuple[int, ...], Cube]] = [((), ())]
        self._rank: dict[Cube, tuple[int, ...]] = {(): ()}  # of each open cube
        self._parent: dict[Cube, Cube] = {}
        self._open_parts: dict[Cube, int] = {}  # of each open cube that was split
        self._waiting: set[Cube] = {()}  # those of `_ready` that no one has taken or settled
        self.refuted = 0
        self.share_done = 0.0  # of the assignments, counting each literal as a half

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self) -> Cube | None:
        while self._ready:
            cube = heapq.heappop(self._ready)[1]
            if cube in self._waiting:
                self._waiting.remove(cube)
                return cube
        return None

    def give_back(self, cube: Cube) -> None:
        self._waiting.add(cube)
        heapq.heappush(self._ready, (self._rank[cube], cube))

    def split(self, cube: Cube, path: Cube) -> None:
        if not path:
            self.give_back(cube)
            return
        self._waiting.discard(cube)
        self._open_parts[cube] = len(path) + 1
        for number, part in enumerate(parts_of(cube, path)):
            self._parent[part], self._rank[part] = cube, (*self._rank[cube], number)
            self.give_back(part)

    def refute(self, cube: Cube) -> None:
        self._waiting.discard(cube)
        del self._rank[cube]
        self.refuted += 1
        if self._open_parts.pop(cube, None) is None:
            self.share_done += 0.5 ** len(cube)
        if (parent := self._parent.pop(cube, None)) is not None:
            self._open_parts[parent] -= 1
            if not self._open_parts[parent]:
                self.give_back(parent)

    def leaves(self) -> list[Cube]:
        return [cube for cube in self._rank if not self._open_parts.get(cube)]
