"""How a formula repeats, as users declare it. A declaration is a hint: all is checked."""

import itertools
import re
from collections.abc import Iterable
from typing import Any, ClassVar

import attrs

from lazysat.errors import InputError
from lazysat.model.grid import Grid
from lazysat.model.limits import MAX_SIDE, MAX_VARIABLES
from lazysat.model.literals import checked_integer, is_list


def _variable(value: Any, what: str, low: int = 1) -> int:
    if not low <= checked_integer(value, what) <= MAX_VARIABLES or value == 0:
        raise InputError(f"{what} must be from {low:,} to {MAX_VARIABLES:,} and not 0: {value}")
    return int(value)


def _stride(value: Any) -> int:
    return _variable(value, "a stride")


def _listed(items: Any, what: str) -> Iterable[Any]:
    if not is_list(items):
        raise InputError(f"expected {what}, not {items!r}")
    return items


def _disjoint(rows: Iterable[Iterable[int]], what: str, low: int) -> tuple[tuple[int, ...], ...]:
    listed = _listed(rows, f"a list of {what}s")
    checked = tuple(
        tuple(_variable(item, f"an item of a {what}", low) for item in _listed(row, f"a {what}"))
        for row in listed
    )
    seen: set[int] = set()
    for item in (item for row in checked for item in row):
        if item in seen:
            raise InputError(f"{item} stands twice in the {what}s")
        seen.add(item)
    return checked


def _chains(chains: Iterable[Iterable[int]]) -> tuple[tuple[int, ...], ...]:
    return _disjoint(chains, "chain", 1)


def _cycles(cycles: Iterable[Iterable[int]]) -> tuple[tuple[int, ...], ...]:
    return _disjoint(cycles, "cycle", -MAX_VARIABLES)


@attrs.frozen
class Glide:
    """Clauses repeat when each variable moves on by `stride`, or to the next in its chain.

    With `chains`, a variable that is in none stays put.

    >>> Solver([[1, 2], [3, 4], [5, 6]], mapping=Glide(2)).setup()["repeating_share"]
    1.0
    """

    stride: int = attrs.field(default=1, converter=_stride)
    chains: tuple[tuple[int, ...], ...] = attrs.field(default=(), converter=_chains, kw_only=True)

    glides: ClassVar[bool] = True

    def __str__(self) -> str:
        return "glide:chains" if self.chains else f"glide:{self.stride}"


@attrs.frozen
class Scale:
    """Clauses repeat when each position is multiplied. Position i holds `stride` variables.

    >>> Solver([[3, 4, 5], [6, 8, 10]], mapping=Scale()).setup()["repeating_share"]
    1.0
    """

    stride: int = attrs.field(default=1, converter=_stride)

    chains: ClassVar[tuple[()]] = ()
    glides: ClassVar[bool] = False

    def __str__(self) -> str:
        return "scale" if self.stride == 1 else f"scale:{self.stride}"


def _pairs(images: Any) -> tuple[tuple[int, int], ...]:
    if not hasattr(images, "items"):
        raise InputError(f"a Map takes a dict from variables to literals, not {repr(images)[:60]}")
    pairs = sorted(
        (_variable(variable, "a Map's variable"), _variable(image, "a Map's image", -MAX_VARIABLES))
        for variable, image in images.items()
    )
    sources: dict[int, int] = {}
    for variable, image in pairs:
        if (first := sources.setdefault(abs(image), variable)) != variable:
            raise InputError(f"this Map merges {first} and {variable}; it must be one to one")
    return tuple(pairs)


@attrs.frozen(repr=False)
class Map:
    """Clauses repeat when each variable becomes its literal. One that is not listed has none.

    >>> Solver([[1, 2], [5, -7]], mapping=Map({1: 5, 2: -7})).solve()
    True
    """

    _images: tuple[tuple[int, int], ...] = attrs.field(converter=_pairs)

    stride: ClassVar[int] = 1
    chains: ClassVar[tuple[()]] = ()
    glides: ClassVar[bool] = False

    def images(self) -> dict[int, int]:
        return dict(self._images)

    def __repr__(self) -> str:
        return f"Map({self.images()})"

    def __str__(self) -> str:
        return "map"


class Several(tuple[Glide | Scale | Map | Grid, ...]):
    """Two or more mappings at once, with their inverses and compositions."""

    stride, chains, glides = 1, (), False

    def __str__(self) -> str:
        return ",".join(map(str, self))


Mapping = Glide | Scale | Map | Grid | Several


def parts_of(mapping: Any) -> tuple[Glide | Scale | Map | Grid, ...]:
    """A word or None has none."""
    if isinstance(mapping, Several):
        return tuple(mapping)
    return (mapping,) if isinstance(mapping, Glide | Scale | Map | Grid) else ()


def is_tabled(mapping: Any) -> bool:
    return isinstance(mapping, Map | Several)


def together(mappings: Iterable[Any]) -> Mapping | None:
    parts = [part for item in mappings for part in parts_of(checked_mapping(item))]
    parts = list(dict.fromkeys(parts))
    return Several(parts) if len(parts) > 1 else next(iter(parts), None)


def as_map(glide: Glide | Scale | Map | Grid, variables: int) -> Glide | Scale | Map | Grid:
    """One with chains as a map of so many variables. Any other stays as it is."""
    if not glide.chains:
        return glide
    images = {variable: variable for variable in range(1, variables + 1)}
    for chain in filter(None, glide.chains):
        images |= dict(itertools.pairwise(chain))
        images.pop(chain[-1], None)
    return Map(images)


def as_grid(mapping: Mapping | None, variables: int) -> Grid | None:
    """The grid that two glides form, if they do."""
    strides = sorted(part.stride for part in parts_of(mapping) if part.glides and not part.chains)
    if not len(strides) == len(parts_of(mapping)) == 2 or strides[1] % strides[0]:
        return None
    rows, columns = -(-variables // strides[1]), strides[1] // strides[0]
    fits = 1 < rows <= MAX_SIDE >= columns and rows * strides[1] <= MAX_VARIABLES
    return Grid.numbered(rows, columns, strides[0]) if fits else None


def parse_mapping(text: str) -> Mapping | None:
    """What a word such as `glide:3` or `grid:9x9x4` names, or a list of those; else None."""
    first, *others = text.split(",")
    name, colon, stride = first.strip().partition(":")
    if name.lower() in ("grid", "torus") and colon:
        number, by = r"\s*([0-9]{1,18})\s*", "[xX\u00d7]"
        if not (sides := re.fullmatch(f"{number}{by}{number}(?:{by}{number})?", stride)):
            raise InputError(f"expected {name}:ROWSxCOLUMNSxWIDTH, as in {name}:20x30x4: {text!r}")
        rows, columns, width = map(int, sides.groups("1"))
        return together([Grid.numbered(rows, columns, width, name.lower() == "torus"), *others])
    if name.lower() not in ("glide", "scale"):
        return None
    if colon and not (stride.isascii() and stride.isdigit() and len(stride) < 20):
        raise InputError(f"the stride in {text!r} must be a positive integer")
    return together([(Glide if name.lower() == "glide" else Scale)(int(stride or 1)), *others])


@attrs.frozen
class Symmetry:
    """A permutation of literals, in cycles. The negated cycles are implied.

    >>> Solver([[1, 3], [2, 3]], symmetry=[Symmetry([(1, 2)])]).setup()["symmetries"]
    1
    """

    cycles: tuple[tuple[int, ...], ...] = attrs.field(converter=_cycles)

    def __attrs_post_init__(self) -> None:
        self.images()

    def images(self) -> dict[int, int]:
        """The literal that each moved variable goes to."""
        images: dict[int, int] = {}
        for cycle in self.cycles:
            for source, target in zip(cycle, cycle[1:] + cycle[:1], strict=True):
                image = target if source > 0 else -target
                if images.setdefault(abs(source), image) != image:
                    raise InputError(f"the cycles move {source} and {-source} inconsistently")
        return {variable: image for variable, image in images.items() if variable != image}

    @classmethod
    def from_images(cls, images: dict[int, int]) -> "Symmetry":
        """The symmetry that sends each of these variables to its literal."""
        cycles, done = [], set[int]()
        for start in images:
            cycle, literal = list[int](), start
            while start not in done and (literal != start or not cycle):
                cycle.append(literal)
                literal = images[literal] if literal > 0 else -images[-literal]
            done.update(map(abs, cycle))
            if len(cycle) > 1:
                cycles.append(cycle)
        return cls(cycles)

    def __str__(self) -> str:
        return " ".join(f"( {' '.join(map(str, cycle))} )" for cycle in self.cycles)


def checked_mapping(mapping: Any) -> Mapping | None:
    """A formula's mapping, which may also be spelled as on the command line."""
    if isinstance(mapping, list | tuple):
        return together(mapping)
    named = parse_mapping(mapping) if isinstance(mapping, str) else mapping
    if mapping is not None and not isinstance(named, Mapping):
        kinds = "a Glide, a Scale, a Map, a Grid, a word such as 'glide:3', or a list of those"
        raise InputError(f"a mapping is {kinds}, not {repr(mapping)[:60]}")
    return named


def checked_symmetries(symmetries: Any) -> tuple[Symmetry, ...]:
    listed = [symmetries] if isinstance(symmetries, Symmetry) else symmetries
    checked = tuple(_listed(listed, "a list of Symmetry"))
    for symmetry in checked:
        if not isinstance(symmetry, Symmetry):
            raise InputError(f"expected a Symmetry(cycles), not {repr(symmetry)[:60]}")
    return checked


def chains_of(mapping: Any) -> tuple[tuple[int, ...], ...]:
    """Those that a mapping lists. A word or None has none."""
    return mapping.chains if isinstance(mapping, Mapping) else ()
