"""A learned generator and an event of a trace, as experimenters see them."""

from collections.abc import Callable, Iterator

import attrs

from lazysat.model.notebook import html_table

KINDS = "learned", "fired", "deleted"  # of events
ORIGINS = "input", "conflict", "inprocessing", "lemma", "image", "copy"


@attrs.frozen(repr=False)
class Generator:
    """A clause that is stored once and stands for `len(generator)` instantiations.

    Indices count from 0, the lowest instantiation. Under a scale, index i is (i + 1) * c / gcd.
    On a grid they fill a box that is `columns` wide, row by row: index i lies i // columns rows and
    i % columns columns further on than index 0. So it is on a torus, where, as under any other
    maps, index 0 is the clause that was learned. It has `literals`, `range`,
    `base`, `symmetric`, `parked`, its `number`, its `origin` (learned, image or lemma), and its
    `uses` in conflict analysis.

    >>> solver = Solver(problem("vdw:3,5,21").encode(), search="activity")
    >>> solver.solve()
    True
    >>> all(g.instantiate(i) == clause for g in solver.generators() for i, clause in enumerate(g))
    True
    """

    base: int | None  # the index that was learned; an image has none
    symmetric: bool
    parked: bool
    columns: int
    _count: int
    _lowest: tuple[int, ...]
    _at: Callable[[range], list[list[int]]] = attrs.field(eq=False)
    number: int = attrs.field(eq=False)  # as a trace names it
    origin: str = attrs.field(eq=False)  # learned, image or lemma
    uses: int = attrs.field(eq=False)  # by conflict analysis, of all its instantiations

    @property
    def literals(self) -> list[int]:
        """The clause that was learned, or an image's lowest instantiation."""
        return self.instantiate(self.base or 0)

    @property
    def range(self) -> tuple[int, int]:
        """How many instantiations lie below and above `literals`: the paper's [z, n]."""
        return self.base or 0, self._count - 1 - (self.base or 0)

    def instantiate(self, index: int) -> list[int]:
        if not 0 <= index < self._count:
            raise IndexError(f"index {index} lies outside the range 0..{self._count - 1}")
        return self._at(range(index, index + 1))[0]

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self._at(range(self._count)))

    def _shown(self) -> dict[str, object]:
        names = ("literals", "range", "base", "symmetric", "parked", "origin", "uses")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return f"Generator({', '.join(f'{name}={item}' for name, item in self._shown().items())})"

    def _repr_html_(self) -> str:
        return html_table(self._shown(), [self._shown().values()])


@attrs.frozen
class Event:
    """A clause was derived, was unit or false as an instantiation, or was dropped."""

    kind: str
    clause: list[int]
    generator: int | None  # its `number`
    index: int | None  # of the instantiation; for an image under a large group, the element's
    origin: str = "conflict"
    conflict: int = 0  # how many there were so far, in the searches that are traced
    range: tuple[int, int] = (0, 0)  # the instantiations below and above the clause
